import * as z from "zod";
import { method, type Of, path } from "./method.ts";
import { found, location, position } from "./shapes.ts";

export const text = z.string().optional().describe("The unsaved buffer, which may have syntax errors.");

const place = { path, position, text };

/** In order of rank. */
export const SCOPES = [
  "parameter_keyword",
  "local",
  "global",
  "imported",
  "attribute",
  "builtin",
  "keyword",
  "template",
  "autoimport",
] as const;

/** In order of rank. */
export const KINDS = ["class", "function", "variable", "parameter", "module"] as const;

const proposal = z.object({
  name: z.string().describe("That of a keyword parameter ends in `=`."),
  scope: z.enum(SCOPES),
  kind: z.enum(KINDS).optional(),
  detail: z
    .enum(["class", "function", "method", "property", "instance", "parameter", "module", "keyword", "template"])
    .describe("A finer kind, for menus."),
  doc: z.string().optional().describe("The first line of the docstring."),
  default: z.string().optional().describe("A keyword parameter that has none is required."),
  module: z.string().optional().describe("The name needs an import from there: see autoimport/edit."),
  text: z.string().optional().describe("What a template inserts."),
  unsure: z.boolean().optional().describe("A guess, for a receiver whose type is not known."),
});
export type Proposal = Of<typeof proposal>;

const completion = z.object({
  start: position.describe("Where the typed part of the name begins."),
  proposals: z.array(proposal),
  isIncomplete: z.boolean().describe("Typing more may bring names that need an import and are not listed here."),
});
export type Completion = Of<typeof completion>;

const calltip = z.object({
  text: z.string().nullable(),
  parameters: z.array(z.string()).optional().describe("Each is a part of `text`, in order."),
  activeParameter: z.int().optional().describe("The index of the one that takes the argument at the cursor."),
});
export type Calltip = Of<typeof calltip>;

export interface TypeNode {
  readonly name: string;
  readonly location: Of<typeof location>;
  readonly bases: readonly TypeNode[];
  readonly subclasses: readonly TypeNode[];
}

const typeNode: z.ZodType<TypeNode> = z.object({
  name: z.string(),
  location,
  bases: z.array(z.lazy(() => typeNode)),
  subclasses: z.array(z.lazy(() => typeNode)),
});

export const assistMethods = {
  "assist/complete": method(
    "Proposes the names that start with what is typed, best first.",
    { ...place, autoimport: z.boolean().optional().describe("If false, names that need an import are left out.") },
    completion,
  ),
  "assist/definition": method("Finds where a name is defined.", place, found),
  "assist/doc": method("Gives a name's signature and docstring.", place, z.object({ text: z.string().nullable() })),
  "assist/calltip": method("Gives the signature of the name at the cursor, or of the call around it.", place, calltip),
  "hierarchy/types": method("Follows a class's bases upward, and its subclasses downward.", place, typeNode),
};
