/** Edits that only put words in the place of words leave a tree's shape as it is. */
import type { TextEdit } from "./ast.ts";
import type { FlatParsed } from "./codec.ts";
import { KEYWORDS } from "./names.ts";
import { finish } from "./parse.ts";
import { Records } from "./records.ts";

const ASCII_WORD = /^[A-Za-z_]\w*$/;
const SOFT_KEYWORDS = new Set(["match", "case", "type", "_"]);
const STRING_PREFIX = /^[rubft]{1,2}$/i;
/** What makes the next word part of something else: a longer word, an escape, a conversion, or a number as in `1.e5`. */
const BINDS_NEXT = /(?:[\w\\!\x80-\uffff]|\d\.)$/;
const BINDS_PREVIOUS = /[\w\x80-\uffff]/;

/** The lexer takes it for a plain name, or for text, whichever word it is. */
export function isPlainWordAt(text: string, start: number, end: number): boolean {
  const word = text.slice(start, end);
  const next = text.charAt(end);
  if (!ASCII_WORD.test(word) || KEYWORDS.has(word) || SOFT_KEYWORDS.has(word)) return false;
  if ((next === '"' || next === "'") && STRING_PREFIX.test(word)) return false;
  return !BINDS_PREVIOUS.test(next) && !BINDS_NEXT.test(text.slice(Math.max(0, start - 2), start));
}

/** The old tree with its offsets moved, or undefined if the edits do more than swap words. */
export function swapWords(previous: FlatParsed, text: string, edits: readonly TextEdit[]): FlatParsed | undefined {
  const ends: number[] = [];
  /** How far the text has moved after each number of edits. */
  const distances = [0];
  let distance = 0;
  let kept = 0;
  const isKept = (end: number) => previous.text.slice(kept, end) === text.slice(kept + distance, end + distance);
  for (const { start, end, text: word } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start < kept || !isKept(start) || !isPlainWordAt(previous.text, start, end)) return undefined;
    if (!isPlainWordAt(text, start + distance, start + distance + word.length)) return undefined;
    distance += word.length - (end - start);
    kept = end;
    ends.push(end);
    distances.push(distance);
  }
  if (text.length !== previous.text.length + distance || !isKept(previous.text.length)) return undefined;

  // Offsets come nearly in order, so the search starts where the last one ended.
  let passed = 0;
  const moved = (offset: number) => {
    while (passed < ends.length && (ends[passed] as number) <= offset) passed++;
    while (passed > 0 && (ends[passed - 1] as number) > offset) passed--;
    return offset + (distances[passed] as number);
  };
  const { count, data } = previous.records;
  const records = new Records(data.slice(0, count * 4), count);
  for (let record = 0; record < count; record++) {
    records.setExtent(record, moved(records.start(record)), moved(records.end(record)));
  }
  return finish(text, records, previous.commentOffsets.map(moved), []);
}
