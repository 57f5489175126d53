/** The shapes that several methods share. */
import * as z from "zod";
import { type Of, path } from "./method.ts";

export const position = z
  .strictObject({ line: z.int().min(1), column: z.int().min(1) })
  .describe("Both start at 1. Columns count Unicode code points.");

export const location = z.object({
  path: z.string(),
  line: z.int(),
  column: z.int(),
  text: z.string().optional().describe("The text of the line."),
  unsure: z.boolean().optional(),
});

export const warning = z.object({ message: z.string(), location: location.optional() });

export const empty = z.object({});

export const where = {
  path: path.optional().describe("Absolute, or relative to the root."),
  position: position.optional(),
  end: position.optional().describe("Just past the selection."),
};

const whereObject = z.object(where);
export type Where = Of<typeof whereObject>;

export const values = z
  .record(z.string(), z.union([z.string(), z.boolean(), z.number()], "expected a string or a boolean"))
  .describe("Answers and options by name, as a person would type them.");
export type Values = Of<typeof values>;

export const outcome = z.object({
  description: z.string(),
  changed: z.array(z.string()),
  created: z.array(z.string()),
  removed: z.array(z.string()),
  moved: z.array(z.object({ from: z.string(), to: z.string() })),
  warnings: z.array(warning),
  location: location.optional().describe("Where the cursor should go."),
});
export type Outcome = Of<typeof outcome>;

export const preview = z.object({
  description: z.string(),
  diff: z.string().describe("A patch for `git apply`."),
  warnings: z.array(warning),
});
export type Preview = Of<typeof preview>;

export const found = z.object({ locations: z.array(location) });
export type Found = Of<typeof found>;
