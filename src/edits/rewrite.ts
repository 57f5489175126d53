/** One file's edits, and for each part of its new text, where that came from. */
import type { Span, TextEdit } from "../syntax/ast.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Origin } from "./code.ts";
import type { PieceEdit } from "./statement-edits.ts";

interface Segment extends Span {
  readonly origin: Origin;
}

export class Rewrite {
  readonly edits: TextEdit[] = [];
  /** Where the text of each edit lies in the new text. */
  readonly written: Span[] = [];
  readonly #segments: Segment[] = [];

  constructor(
    /** Undefined for a new file. */
    readonly before: SourceFile | undefined,
    edits: readonly PieceEdit[],
  ) {
    let [done, length] = [0, 0];
    const append = (size: number, origin: Origin | undefined) => {
      if (origin && size > 0) this.#segments.push({ start: length, end: length + size, origin });
      length += size;
    };
    const keep = (end: number) => append(end - done, before && { kind: "copy", file: before, start: done });
    const isInsertion = ({ start, end }: Span) => Number(start === end);
    const sorted = edits.toSorted(
      (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || a.rank - b.rank || b.end - a.end,
    );
    for (const edit of sorted) {
      const text = edit.pieces.map((piece) => piece.text).join("");
      // Removals may reach over one another's blank lines, and what is added among removed lines stays.
      const isAbsorbed = text === "" || (edit.start === edit.end && text.includes("\n"));
      if (edit.start < done && !isAbsorbed)
        throw new Error(`Two edits overlap in ${before?.path}, at offset ${edit.start}.`);
      const start = Math.max(edit.start, done);
      keep(start);
      const from = length;
      for (const piece of edit.pieces) append(piece.text.length, piece.origin);
      done = Math.max(edit.end, done);
      if (text === (before?.text.slice(start, done) ?? "")) continue;
      this.edits.push({ start, end: done, text });
      this.written.push({ start: from, end: length });
    }
    keep(before?.text.length ?? 0);
  }

  /** Where a range of the new text came from, if all of it came from one place. */
  originOf({ start, end }: Span): Origin | undefined {
    let [low, high] = [0, this.#segments.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#segments[middle]?.end ?? 0) <= start) low = middle + 1;
      else high = middle;
    }
    const segment = this.#segments[low];
    if (!segment || segment.start > start || segment.end < end) return undefined;
    const { origin } = segment;
    return origin.kind === "copy" ? { ...origin, start: origin.start + start - segment.start } : origin;
  }

  /** The offset in the old text that `offset` in the new text stands at. */
  oldOffset(offset: number): number {
    const index = this.written.findLastIndex(({ start }) => start <= offset);
    const [edit, written] = [this.edits[index], this.written[index]];
    if (!edit || !written) return offset;
    return offset < written.end ? edit.start : edit.end + offset - written.end;
  }

  /** Where the first name written for `meaning` lies in the new text. */
  offsetOfName(meaning: unknown): number | undefined {
    return this.#segments.find(({ origin }) => origin.kind === "name" && origin.meaning === meaning)?.start;
  }
}
