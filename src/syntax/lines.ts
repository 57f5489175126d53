import type { Position } from "../protocol/places.ts";

/** Converts between offsets (UTF-16 units) and positions (code points) in a text whose line ends are all `\n`. */
export class LineMap {
  /** The empty line after a final `\n` counts, so that the end of the text has a position. */
  readonly count: number;
  private readonly starts: Uint32Array;

  constructor(private readonly text: string) {
    const starts = [0];
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
    this.starts = Uint32Array.from(starts);
    this.count = starts.length;
  }

  position(offset: number): Position {
    const end = Math.min(offset, this.text.length);
    const line = this.lineOf(end);
    let column = 1;
    for (let at = this.lineStart(line); at < end; at += this.widthAt(at)) column++;
    return { line, column };
  }

  /** Undefined for a line that the text lacks, or a column past the one after the line's last character. */
  offset({ line, column }: Position): number | undefined {
    if (!Number.isInteger(line) || !Number.isInteger(column) || line < 1 || line > this.count || column < 1) {
      return undefined;
    }
    const end = this.lineEnd(line);
    let at = this.lineStart(line);
    for (let left = column - 1; left > 0; left--) {
      if (at >= end) return undefined;
      at += this.widthAt(at);
    }
    return at;
  }

  lineOf(offset: number): number {
    let low = 0;
    let high = this.count - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  /** A line past the last starts at the end of the text. */
  lineStart(line: number): number {
    return line < 1 ? 0 : (this.starts[line - 1] ?? this.text.length);
  }

  /** The offset of the line's `\n`, or the end of the text. */
  lineEnd(line: number): number {
    return line < this.count ? Math.max(0, this.lineStart(line + 1) - 1) : this.text.length;
  }

  lineText(line: number): string {
    return this.text.slice(this.lineStart(line), this.lineEnd(line));
  }

  private widthAt(offset: number): number {
    return (this.text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  }
}
