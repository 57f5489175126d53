import type { TextEdit } from "./ast.ts";

/** Throws unless the edits are sorted, lie in the text and don't overlap. */
export function checkEdits(text: string, edits: readonly TextEdit[]): void {
  let at = 0;
  for (const { start, end } of edits) {
    if (start < at || end < start || end > text.length) {
      throw new RangeError(`The edit of ${start}-${end} overlaps another, or lies outside the text.`);
    }
    at = end;
  }
}

/** Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  checkEdits(text, edits);
  const pieces: string[] = [];
  let at = 0;
  for (const edit of edits) {
    pieces.push(text.slice(at, edit.start), edit.text);
    at = edit.end;
  }
  pieces.push(text.slice(at));
  return pieces.join("");
}

/** Comparing long pieces is much quicker than comparing their characters. */
const STEPS = [1024, 32, 1];

/** The one edit that turns `before` into `after` and leaves their common start and end alone. */
export function editBetween(before: string, after: string): TextEdit {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  const ahead = (text: string, length: number) => text.slice(start, start + length);
  for (const step of STEPS) while (start + step <= shorter && ahead(before, step) === ahead(after, step)) start += step;
  if (isLowSurrogate(before, start) && start > 0) start--;
  let tail = 0;
  const behind = (text: string, length: number) => text.slice(text.length - tail - length, text.length - tail);
  for (const step of STEPS)
    while (start + tail + step <= shorter && behind(before, step) === behind(after, step)) tail += step;
  if (tail > 0 && isLowSurrogate(before, before.length - tail)) tail--;
  return { start, end: before.length - tail, text: after.slice(start, after.length - tail) };
}

export function isLowSurrogate(text: string, offset: number): boolean {
  return (text.charCodeAt(offset) & 0xfc00) === 0xdc00;
}
