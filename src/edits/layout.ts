/** How a file is laid out: its indents, blank lines, and the lines that statements share. */
import { perObject } from "../semantics/memo.ts";
import type { Span, Statement } from "../syntax/ast.ts";
import { commentAt, outerSpan } from "../syntax/locate.ts";
import { blockOf } from "../syntax/walk.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";

/** New code is wrapped at the width of Black and ruff. */
export const LINE_WIDTH = 88;

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** Just past the line break that ends the line, or the end of the text. */
export function nextLineStart(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1 || text.length;
}

/** The white space that starts the line of `offset`. */
export function indentAt(text: string, offset: number): string {
  const pattern = /\f*([ \t]*)/y;
  pattern.lastIndex = lineStart(text, offset);
  return pattern.exec(text)?.[1] ?? "";
}

export function startsItsLine(text: string, offset: number): boolean {
  return text.slice(lineStart(text, offset), offset).trim() === "";
}

const ownIndentUnit = perObject((file: SourceFile): string | undefined => {
  for (const statement of file.module.body) {
    const first = "body" in statement ? statement.body[0] : undefined;
    if (first && startsItsLine(file.text, outerSpan(first).start)) return indentAt(file.text, first.start) || undefined;
  }
  return undefined;
});

/** One level of indent: the file's own, or `size` spaces where it shows none. */
export function indentUnit(file: SourceFile | undefined, size: number): string {
  return (file && ownIndentUnit(file)) ?? " ".repeat(size);
}

/** The statements that share a logical line with this one, by semicolons. */
export function lineMates(statement: Statement): readonly Statement[] {
  const { text } = fileOf(statement);
  const siblings = blockOf(statement);
  const joinsNext = (index: number) => {
    const [one, next] = [siblings[index], siblings[index + 1]];
    return one && next && /^(?:[ \t]|\\\n)*;(?:[ \t]|\\\n)*$/.test(text.slice(one.end, outerSpan(next).start));
  };
  let first = siblings.indexOf(statement);
  let last = first;
  while (joinsNext(first - 1)) first--;
  while (joinsNext(last)) last++;
  return siblings.slice(first, last + 1);
}

/** For a block on the line of its header, as in `if done: return`, the gap after the colon. */
export function gapAfterHeader(block: readonly Statement[]): Span | undefined {
  const [first] = block;
  if (!first || first.parent.kind === "Module") return undefined;
  const { text } = fileOf(first);
  const { start } = outerSpan(first);
  let gap = start;
  while (text[gap - 1] === " " || text[gap - 1] === "\t" || text.startsWith("\\\n", gap - 2))
    gap -= text[gap - 1] === "\n" ? 2 : 1;
  return text[gap - 1] === ":" ? { start: gap, end: start } : undefined;
}

/** The indent that the statement has, or would have on a line of its own. */
export function indentOf(statement: Statement, unit: string): string {
  const { text } = fileOf(statement);
  if (gapAfterHeader(blockOf(statement))) return indentAt(text, statement.parent.start) + unit;
  return indentAt(text, (lineMates(statement)[0] ?? statement).start);
}

/** The start of the comment lines that stand directly above a statement, or else of its own line. */
export function startWithComments(statement: Statement): number {
  const file = fileOf(statement);
  const { text } = file;
  const indent = indentAt(text, statement.start);
  let start = lineStart(text, outerSpan(statement).start);
  while (start > 0) {
    const above = lineStart(text, start - 1);
    if (!text.startsWith(`${indent}#`, above) || !commentAt(file.parsed, above + indent.length)) break;
    // These speak of the file, not of its first statement.
    if (/^#!|coding[:=]|copyright|licen[cs]e/i.test(text.slice(above, start)) && file.module.body[0] === statement)
      break;
    start = above;
  }
  return start;
}

/** Just past the statement's last line, and past any comment lines that are indented into its body. */
export function endWithComments(statement: Statement): number {
  const { text } = fileOf(statement);
  let end = nextLineStart(text, statement.end);
  if (!("body" in statement || statement.kind === "Match")) return end;
  const deeper = new RegExp(`(?:[ \\t]*\\n)*${indentAt(text, statement.start)}[ \\t]+#.*\\n?`, "y");
  for (deeper.lastIndex = end; deeper.test(text); ) end = deeper.lastIndex;
  return end;
}

/** The run of blank lines that ends at the line start `offset`. */
export function blankLinesBefore(text: string, offset: number): Span & { count: number } {
  let start = offset;
  let count = 0;
  for (; start > 0 && text.slice(lineStart(text, start - 1), start).trim() === ""; count++)
    start = lineStart(text, start - 1);
  return { start, end: offset, count };
}

/** The run of blank lines that starts at the line start `offset`. */
export function blankLinesAfter(text: string, offset: number): Span & { count: number } {
  let end = offset;
  let count = 0;
  for (; end < text.length && text.slice(end, nextLineStart(text, end)).trim() === ""; count++)
    end = nextLineStart(text, end);
  return { start: offset, end, count };
}

export function isDefinition(statement: Statement | undefined): boolean {
  return statement?.kind === "FunctionDef" || statement?.kind === "ClassDef";
}

/** How many blank lines this block puts around its definitions; where it shows none, what PEP 8 says. */
export function definitionSpacing(block: readonly Statement[]): number {
  const counts = block.flatMap((statement, index) => {
    const isBoundary =
      index > 0 && (isDefinition(block[index - 1]) || (isDefinition(statement) && statement.parent.kind === "Module"));
    return isBoundary ? blankLinesBefore(fileOf(statement).text, startWithComments(statement)).count : [];
  });
  const usual = counts.filter((count) => count > 0).sort((a, b) => a - b);
  return usual[usual.length >> 1] ?? (block[0] && block[0].parent.kind !== "Module" ? 1 : 2);
}
