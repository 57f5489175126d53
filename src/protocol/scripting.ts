import * as z from "zod";
import { method, type Of, path } from "./method.ts";
import { outcome, position, preview, values, where } from "./shapes.ts";

const change = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("contents"), path, text: z.string(), oldText: z.string().optional() }),
  z.strictObject({
    kind: z.literal("replace"),
    path,
    old: z.string(),
    new: z.string(),
    position: position.optional().describe("Where `old` starts. Without it, `old` must stand once in the file."),
  }),
  z.strictObject({ kind: z.literal("createFile"), path, text: z.string().optional() }),
  z.strictObject({ kind: z.literal("createFolder"), path }),
  z.strictObject({ kind: z.literal("move"), path, to: path }),
  z.strictObject({ kind: z.literal("remove"), path }),
]);
export type ScriptedChange = Of<typeof change>;

const step = z
  .strictObject({
    command: z.string().optional(),
    ...where,
    values: values.optional(),
    changes: z.array(change).optional().describe("Instead of a command."),
  })
  .refine(({ command, changes }) => (command === undefined) !== (changes === undefined), {
    error: "a step has either `command` or `changes`",
  });
export type Step = Of<typeof step>;

const entry = {
  description: z.string().describe("For the history."),
  preview: z.boolean().optional().describe("Gives a preview, and writes nothing."),
};

export const scriptingMethods = {
  "change/apply": method(
    "Applies changes in order, all or none, as one history entry.",
    { ...entry, changes: z.array(change) },
    z.union([outcome, preview]),
  ),
  "batch/run": method(
    "Runs steps in order, all or none, as one history entry. Each sees the project as the one before left it.",
    { ...entry, steps: z.array(step) },
    z.union([outcome, preview]),
  ),
};
