import type { Parsed, TextEdit } from "./ast.ts";
import { parse } from "./parse.ts";

/** Gives what `parse(text)` would. `edits` turn `previousText` into `text`. */
export function reparse(previous: Parsed, previousText: string, text: string, _edits?: readonly TextEdit[]): Parsed {
  return text === previousText ? previous : parse(text);
}
