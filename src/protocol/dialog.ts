import * as z from "zod";
import { method, type Of } from "./method.ts";
import { empty, found, outcome, preview, values, where } from "./shapes.ts";

const field = z.object({
  name: z.string(),
  prompt: z.string(),
  kind: z.enum(["text", "lines", "boolean", "choice"]),
  value: z.string().optional().describe("As a person would type it: a boolean is yes or no."),
  choices: z.array(z.string()).optional(),
});
export type DialogField = Of<typeof field>;

const dialogId = z.int();

const dialog = z.object({
  dialogId,
  title: z.string(),
  questions: z.array(field).describe("Essential: ask these first."),
  options: z.array(field),
  actions: z
    .array(z.enum(["perform", "search", "preview", "cancel"]))
    .describe("The first is the default. `search` is sent as dialog/perform."),
});
export type DialogView = Of<typeof dialog>;

const command = z.object({
  name: z.string(),
  title: z.string(),
  summary: z.string(),
  needs: z.enum(["nothing", "path", "position", "range"]),
  kind: z.enum(["refactoring", "search"]),
});

export const dialogMethods = {
  "command/list": method(
    "Lists all commands, or those that can start at a place.",
    where,
    z.object({ commands: z.array(command) }),
  ),
  "dialog/start": method("Starts a command at a place, or refuses.", { command: z.string(), ...where }, dialog),
  "dialog/set": method("Sets answers and options. One bad value sets none.", { dialogId, values }, dialog),
  "dialog/batchset": method(
    "Sets values from text: `name value` on a line, or `name` and then indented lines.",
    { dialogId, text: z.string() },
    dialog,
  ),
  "dialog/preview": method("Shows what perform would do, and writes nothing.", { dialogId }, preview),
  "dialog/perform": method(
    "Does the refactoring or the search, and ends the dialog. A failure leaves it open.",
    { dialogId },
    z.union([outcome, found]),
  ),
  "dialog/cancel": method("Ends a dialog.", { dialogId }, empty),
};
