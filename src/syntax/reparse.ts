import type { Parsed, TextEdit } from "./ast.ts";
import { FlatParsed } from "./codec.ts";
import { parse } from "./parse.ts";
import { spliceStatements } from "./reparse-statements.ts";
import { swapWords } from "./reparse-words.ts";

const CHUNK = 256;

/** The one edit that covers all that differs. */
function difference(before: string, after: string): TextEdit {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start + CHUNK <= shorter && before.slice(start, start + CHUNK) === after.slice(start, start + CHUNK))
    start += CHUNK;
  while (start < shorter && before[start] === after[start]) start++;
  let kept = 0;
  const tail = (text: string, length: number) => text.slice(text.length - kept - length, text.length - kept);
  for (const step of [CHUNK, 1])
    while (start + kept + step <= shorter && tail(before, step) === tail(after, step)) kept += step;
  return { start, end: before.length - kept, text: after.slice(start, after.length - kept) };
}

/** Gives what `parse(text)` would, for less. `edits` are those that turn `previousText` into `text`. */
export function reparse(previous: Parsed, previousText: string, text: string, edits?: readonly TextEdit[]): Parsed {
  if (text === previousText) return previous;
  // How a broken line was mended may depend on text far from it, so nothing of such a tree is used again.
  if (!(previous instanceof FlatParsed) || !previous.isWhole) return parse(text);
  return (
    (edits && swapWords(previous, text, edits)) ??
    spliceStatements(previous, text, difference(previousText, text)) ??
    parse(text)
  );
}
