import type { TextEdit } from "./ast.ts";
import { editBetween } from "./text-edits.ts";

export type LineEnd = "\n" | "\r\n" | "\r";

export interface LineEnds {
  /** The most common one, which new lines get. */
  readonly usual: LineEnd;
  /** The end of each line, if they are not all the same. */
  readonly each?: readonly LineEnd[];
}

export const UNIX_LINE_ENDS: LineEnds = { usual: "\n" };

export function normalizeLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function lineEndsOf(raw: string): LineEnds {
  if (!raw.includes("\r")) return UNIX_LINE_ENDS;
  const each = (raw.match(/\r\n?|\n/g) ?? []) as LineEnd[];
  const counts = new Map<LineEnd, number>();
  for (const end of each) counts.set(end, (counts.get(end) ?? 0) + 1);
  const [usual] = [...counts].reduce((best, next) => (next[1] > best[1] ? next : best));
  return counts.size === 1 ? { usual } : { usual, each };
}

export function restoreLineEnds(text: string, { usual, each }: LineEnds): string {
  if (!each) return usual === "\n" ? text : text.replaceAll("\n", usual);
  let line = 0;
  let afterBareReturn = -1;
  return text.replace(/\n/g, (_, offset: number) => {
    const wanted = each[line++] ?? usual;
    // A bare CR and then an empty line that ends in LF would be read back as one CRLF.
    const end = wanted === "\n" && offset === afterBareReturn ? "\r\n" : wanted;
    if (end === "\r") afterBareReturn = offset + 1;
    return end;
  });
}

/** A line that an edit replaces with the same text keeps its end too. */
export function lineEndsAfter(text: string, ends: LineEnds, edits: readonly TextEdit[]): LineEnds {
  const { usual, each } = ends;
  if (!each) return ends;
  const result: LineEnd[] = [];
  let line = 0;
  let next = text.indexOf("\n");
  const passTo = (offset: number, visit: (end: LineEnd, lineEnd: number) => void): void => {
    for (; next >= 0 && next < offset; next = text.indexOf("\n", next + 1)) visit(each[line++] ?? usual, next);
  };
  const keep = (end: LineEnd): void => void result.push(end);
  for (const edit of edits) {
    const core = editBetween(text.slice(edit.start, edit.end), edit.text);
    let lineStart = edit.start + core.start;
    passTo(lineStart, keep);
    const replaced = new Map<string, LineEnd[]>();
    passTo(edit.start + core.end, (end, lineEnd) => {
      const content = text.slice(lineStart, lineEnd);
      if (!replaced.get(content)?.push(end)) replaced.set(content, [end]);
      lineStart = lineEnd + 1;
    });
    for (const content of core.text.split("\n").slice(0, -1)) keep(replaced.get(content)?.shift() ?? usual);
  }
  passTo(text.length, keep);
  return { usual, each: result };
}
