import type { Parsed, TextEdit } from "./ast.ts";
import { FlatParsed } from "./codec.ts";
import { parse } from "./parse.ts";
import { spliceStatements } from "./reparse-statements.ts";
import { swapWords } from "./reparse-words.ts";
import { editBetween } from "./text-edits.ts";

/** Gives what `parse(text)` would, for less. `edits` are those that turn `previousText` into `text`. */
export function reparse(previous: Parsed, previousText: string, text: string, edits?: readonly TextEdit[]): Parsed {
  if (text === previousText) return previous;
  // How a broken line was mended may depend on text far from it, so nothing of such a tree is used again.
  if (!(previous instanceof FlatParsed) || !previous.isWhole) return parse(text);
  return (
    (edits && swapWords(previous, text, edits)) ??
    spliceStatements(previous, text, editBetween(previousText, text)) ??
    parse(text)
  );
}
