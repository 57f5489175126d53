import * as z from "zod";
import { method, type Of } from "./method.ts";
import { outcome } from "./shapes.ts";

const id = z.int().optional().describe("This entry goes, with the later ones that touch its files.");
const entry = z.object({
  id: z.int(),
  description: z.string(),
  time: z.string().describe("When it was first performed, in ISO 8601."),
});
export type HistoryEntry = Of<typeof entry>;

export const historyMethods = {
  "history/undo": method("Undoes the last change, or a chosen one.", { id }, outcome),
  "history/redo": method("Does again the change that was undone last, or a chosen one.", { id }, outcome),
  "history/list": method(
    "Lists what can be undone and redone, the next first.",
    {},
    z.object({ undo: z.array(entry), redo: z.array(entry) }),
  ),
};
