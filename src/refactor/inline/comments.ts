/** Keeps the comments of code that is rewritten. */

import type { EditBuilder } from "../../edits/builder.ts";
import { joined } from "../../edits/code.ts";
import { lineStart, nextLineStart, startsItsLine } from "../../edits/layout.ts";
import type { Span, Statement } from "../../syntax/ast.ts";
import { commentAt, outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

/** The comments in `outer` that lie in none of `kept`. */
export function commentsIn(file: SourceFile, outer: Span, kept: readonly Span[]): string[] {
  return file.parsed.comments
    .filter((comment) => contains(outer, comment) && !kept.some((each) => contains(each, comment)))
    .map(({ start, end }) => file.text.slice(start, end));
}

export function writeCommentsAbove(edits: EditBuilder, statement: Statement, comments: readonly string[]): void {
  const { text } = fileOf(statement);
  const { start } = outerSpan(statement);
  if (comments.length === 0 || !startsItsLine(text, start)) return;
  if (statement.kind === "If" && statement.isElif) edits.insert(fileOf(statement), start, `${comments.join("\n")}\n`);
  else edits.insertBefore(statement, joined(comments, "\n"));
}

/** The comment lines and blank lines directly above a statement, without their indent. */
export function linesAbove(statement: Statement): string[] {
  const file = fileOf(statement);
  const { text } = file;
  const lines: string[] = [];
  const { start } = outerSpan(statement);
  for (let end = startsItsLine(text, start) ? lineStart(text, start) : 0; end > 0; end = lineStart(text, end - 1)) {
    const line = text.slice(lineStart(text, end - 1), end).trim();
    if (line && !(line.startsWith("#") && commentAt(file.parsed, end - 2))) break;
    lines.unshift(line);
  }
  return lines;
}

/** The comment that follows `offset` on its line, with the space before it, if nothing else does. */
export function remarkAfter(file: SourceFile, offset: number): string {
  return /^[ \t]*#.*/.exec(file.text.slice(offset, nextLineStart(file.text, offset)))?.[0] ?? "";
}

/** It speaks to a person. One that speaks to a tool holds only for its own line. */
export function isProse(comment: string): boolean {
  return !/^#\s*(type:|noqa|pylint|pyright|pragma|fmt:)/.test(comment);
}
