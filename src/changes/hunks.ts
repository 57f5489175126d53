/** The hunks of a unified diff. Only the lines that edits touch are compared, so the cost follows the edits. */
import type { TextEdit } from "../syntax/ast.ts";
import { isPlainFormat, normalizeEdits } from "../syntax/encoding.ts";
import { restoreLineEnds } from "../syntax/line-ends.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Revision } from "./plan.ts";

/** A range of the old text, and the range of the new text that stands for it. */
interface Swap {
  readonly start: number;
  readonly end: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** Whole lines that differ, at an offset of the old text. */
interface Block {
  readonly start: number;
  readonly end: number;
  readonly removed: readonly string[];
  readonly added: readonly string[];
}

const CONTEXT = 3;
/** Matching lines takes time that is quadratic in those that differ. Past this many, a range is replaced whole. */
const MOST_DIFFERENCES = 1000;

/** The text with its byte-order mark and line ends, which `git apply` compares too. */
export function rawText({ text, format }: SourceFile): string {
  return (format.byteOrderMark ? "\ufeff" : "") + restoreLineEnds(text, format.lineEnds);
}

export function hunksOfRevisions(revisions: readonly Revision[]): string {
  const [first, last] = [revisions[0], revisions.at(-1)];
  if (!first || !last) return "";
  const old = rawText(first.before);
  // Where the edits are of the raw text itself, the new text need not be made.
  const isRaw = first === last && isPlainFormat(first.before.format);
  const edits = isRaw ? normalizeEdits(first.edits) : rawEdits(revisions, first.before, old, last.after);
  return format(
    old,
    wholeLines(edits, old).flatMap((edit) => blocksOf(edit, old)),
  );
}

/** The edits of the raw text that do what all the revisions do. */
function rawEdits(revisions: readonly Revision[], before: SourceFile, old: string, after: SourceFile): TextEdit[] {
  const fresh = rawText(after);
  const [inOld, inFresh] = [rawOffsets(before, old), rawOffsets(after, fresh)];
  const swaps = revisions.map(swapsOf).reduce(compose);
  return swaps.map((swap, index) => {
    // An edit can change the end of the empty line that follows it: see `restoreLineEnds`.
    const reach = Number(before.text[swap.end] === "\n" && swaps[index + 1]?.start !== swap.end);
    const [start, end] = [inOld(swap.start), inOld(swap.end + reach)];
    return { start, end, text: fresh.slice(inFresh(swap.newStart), inFresh(swap.newEnd + reach)) };
  });
}

/** For a file that is made or removed: one of the texts is empty. */
export function hunksOfWhole(old: string, fresh: string): string {
  return old === fresh
    ? ""
    : format(old, [{ start: 0, end: old.length, removed: linesOf(old), added: linesOf(fresh) }]);
}

function swapsOf({ edits }: Revision): Swap[] {
  let growth = 0;
  return edits.map(({ start, end, text }) => {
    const newStart = start + growth;
    const length = text.includes("\r\n") ? text.replaceAll("\r\n", "\n").length : text.length;
    growth += length - (end - start);
    return { start, end, newStart, newEnd: newStart + length };
  });
}

/** The swaps that do what `first` and then `second` do. They meet in the text between the two. */
function compose(first: Swap[], second: Swap[]): Swap[] {
  const ranges = [
    ...first.map((swap) => ({ from: swap.newStart, to: swap.newEnd, back: swap.end - swap.newEnd, on: undefined })),
    ...second.map((swap) => ({ from: swap.start, to: swap.end, back: undefined, on: swap.newEnd - swap.end })),
  ].sort((one, other) => one.from - other.from);
  const swaps: Swap[] = [];
  let [back, on, reach] = [0, 0, -1];
  for (const range of ranges) {
    const joined = range.from <= reach ? swaps.pop() : undefined;
    const { start, newStart } = joined ?? { start: range.from + back, newStart: range.from + on };
    [back, on, reach] = [range.back ?? back, range.on ?? on, Math.max(reach, range.to)];
    swaps.push({ start, end: reach + back, newStart, newEnd: reach + on });
  }
  return swaps;
}

/** Turns offsets of a file's normalised text into those of its raw text. They must be asked for in order. */
function rawOffsets({ text, format }: SourceFile, raw: string): (offset: number) => number {
  let extra = Number(format.byteOrderMark);
  if (raw.length === text.length + extra) return (offset) => offset + extra;
  let next = text.indexOf("\n");
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf("\n", next + 1)) {
      if (raw.startsWith("\r\n", next + extra)) extra++;
    }
    return offset + extra;
  };
}

/** Widens the edits to git's lines, which only `\n` ends, and joins those that then meet. */
function wholeLines(edits: readonly TextEdit[], old: string): TextEdit[] {
  const runs: { start: number; end: number; text: string; lineEnd: number }[] = [];
  for (const { start, end, text } of edits) {
    const last = runs.at(-1);
    const lineStart = last && start < last.lineEnd ? last.lineEnd : startOfLine(old, start);
    const joined = last && (lineStart <= last.lineEnd || last.lineEnd === old.length) ? runs.pop() : undefined;
    const head = joined ?? { start: lineStart, end: lineStart, text: "" };
    const lineEnd = last && end < last.lineEnd ? last.lineEnd : endOfLine(old, end);
    runs.push({ start: head.start, end, text: head.text + old.slice(head.end, start) + text, lineEnd });
  }
  return runs.map(({ start, end, text, lineEnd }) => ({ start, end: lineEnd, text: text + old.slice(end, lineEnd) }));
}

function blocksOf(edit: TextEdit, old: string): Block[] {
  const removed = linesOf(old.slice(edit.start, edit.end));
  const added = linesOf(edit.text);
  const blocks: Block[] = [];
  let [start, oldAt, newAt] = [edit.start, 0, 0];
  for (const [removing, adding, same] of runsOf(removed, added)) {
    const lines = removed.slice(oldAt, oldAt + removing);
    const end = start + lengthOf(lines);
    if (removing + adding > 0) blocks.push({ start, end, removed: lines, added: added.slice(newAt, newAt + adding) });
    start = end + lengthOf(removed.slice(oldAt + removing, oldAt + removing + same));
    oldAt += removing + same;
    newAt += adding + same;
  }
  return blocks;
}

type Run = [removed: number, added: number, same: number];

function runsOf(old: readonly string[], fresh: readonly string[]): Run[] {
  const shortest = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shortest && old[head] === fresh[head]) head++;
  while (head + tail < shortest && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  const [removed, added] = [old.slice(head, old.length - tail), fresh.slice(head, fresh.length - tail)];
  const runs: Run[] = [[0, 0, head]];
  const kept = new Set(added);
  if (removed.some((line) => kept.has(line))) {
    const { diffArrays }: typeof import("diff") = require("diff");
    const parts = diffArrays(removed, added, { maxEditLength: MOST_DIFFERENCES });
    for (const part of parts ?? []) {
      const run = runs.at(-1);
      const column = part.removed ? 0 : part.added ? 1 : 2;
      if (run && (column === 2 || (run[2] === 0 && runs.length > 1))) run[column] += part.count;
      else runs.push(column === 0 ? [part.count, 0, 0] : [0, part.count, 0]);
    }
    if (parts) return runs;
  }
  return [...runs, [removed.length, added.length, 0]];
}

function format(old: string, blocks: readonly Block[]): string {
  let [output, body] = ["", ""];
  let [line, counted, growth] = [1, 0, 0];
  let [oldCount, newCount] = [0, 0];
  const keep = (start: number, end: number): void => {
    const lines = linesOf(old.slice(start, end));
    body += marked(" ", lines);
    oldCount += lines.length;
    newCount += lines.length;
  };
  for (const [index, block] of blocks.entries()) {
    if (body === "") {
      let start = block.start;
      for (let left = CONTEXT; left > 0 && start > 0; left--) start = startOfLine(old, start - 1);
      for (; counted < start; counted = endOfLine(old, counted)) line++;
      keep(start, block.start);
    }
    body += marked("-", block.removed) + marked("+", block.added);
    oldCount += block.removed.length;
    newCount += block.added.length;
    const next = blocks[index + 1];
    if (next && next.start <= linesOn(old, block.end, 2 * CONTEXT)) {
      keep(block.end, next.start);
      continue;
    }
    keep(block.end, linesOn(old, block.end, CONTEXT));
    output += `@@ -${range(line, oldCount)} +${range(line + growth, newCount)} @@\n${body}`;
    growth += newCount - oldCount;
    [body, oldCount, newCount] = ["", 0, 0];
  }
  return output;
}

function range(line: number, count: number): string {
  return count === 1 ? `${line}` : `${count === 0 ? line - 1 : line},${count}`;
}

function marked(mark: string, lines: readonly string[]): string {
  let text = "";
  for (const line of lines)
    text += line.endsWith("\n") ? mark + line : `${mark}${line}\n\\ No newline at end of file\n`;
  return text;
}

function linesOf(text: string): string[] {
  const lines: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = endOfLine(text, start);
    lines.push(text.slice(start, end));
  }
  return lines;
}

function lengthOf(lines: readonly string[]): number {
  return lines.reduce((sum, line) => sum + line.length, 0);
}

function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

function endOfLine(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1 || text.length;
}

function linesOn(text: string, offset: number, count: number): number {
  return count === 0 ? offset : linesOn(text, endOfLine(text, offset), count - 1);
}
