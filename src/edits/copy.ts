/** Takes code from a file as it was written, with its comments and quoting. */
import type { Node, Span, Statement } from "../syntax/ast.ts";
import { nodeCovering, outerSpan } from "../syntax/locate.ts";
import { contains, isExpression, walk } from "../syntax/walk.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";
import { BREAK, Code, hanging, type Piece, verbatim } from "./code.ts";
import { fittedInFString, selfDocumentingFields, spellOut } from "./f-strings.ts";
import { fitted } from "./fit.ts";
import { endWithComments, indentAt, lineMates, startsItsLine, startWithComments } from "./layout.ts";
import { type Place, placeOf } from "./refusal.ts";

/** Code to write in the place of a node, with parentheses as needed, or of a range. Those inside another are dropped. */
export type Substitution = readonly [where: Node | Span, code: Code];

function stringsIn(file: SourceFile, span: Span): Span[] {
  const strings: Span[] = [];
  walk(nodeCovering(file.module, span), (node) => {
    const { start, end } = outerSpan(node);
    if (end <= span.start || start >= span.end) return node.kind === "Module";
    if ("parts" in node) strings.push(...node.parts);
    return !("parts" in node);
  });
  return strings;
}

/** The text of `where`, less the indent of the line on which it starts. The contents of strings stay as they are. */
export function copy(where: Node | Place, substitutions: readonly Substitution[] = []): Code {
  const place = placeOf(where);
  const { file } = place;
  const { text } = file;
  const base = indentAt(text, place.start);
  const strings = text.slice(place.start, place.end).includes("\n") ? stringsIn(file, place) : [];
  const pieces: Piece[] = [];
  const take = (start: number, end: number) => {
    if (end > start) pieces.push({ text: text.slice(start, end), origin: { kind: "copy", file, start } });
  };
  const takeLines = (from: number, to: number) => {
    let start = from;
    for (let at = text.indexOf("\n", from); at >= 0 && at < to; at = text.indexOf("\n", at + 1)) {
      if (strings.some((string) => string.start <= at && at < string.end)) continue;
      take(start, at);
      pieces.push(BREAK);
      const indent = indentAt(text, at + 1);
      const isBlank = text[at + 1 + indent.length] === "\n";
      start = Math.min(to, at + 1 + (isBlank ? indent.length : Math.min(indent.length, base.length)));
    }
    take(start, to);
  };
  let done = place.start;
  for (const [span, code] of withRepairs(place, substitutions)) {
    if (span.start < done) continue;
    takeLines(done, span.start);
    const deeper = indentAt(text, span.start).slice(base.length);
    for (const piece of (deeper ? hanging(code, [{ text: deeper }]) : code).pieces) pieces.push(piece);
    done = span.end;
  }
  takeLines(done, place.end);
  return new Code(pieces);
}

function withRepairs(place: Place, substitutions: readonly Substitution[]): Substitution[] {
  const inside = substitutions.filter(([where]) => contains(place, where));
  const fields = new Set(inside.flatMap(([where]) => ("kind" in where ? selfDocumentingFields(where) : [])));
  const repairs = [...fields].filter((field) => contains(place, field)).flatMap(spellOut);
  const fit = ([where, code]: Substitution): Substitution => {
    // What takes the place of the whole copy is fitted where the copy lands.
    if (!("kind" in where) || !isExpression(where) || contains(where, place)) return [where, code];
    return [where, fitted(fittedInFString(code, where) ?? code, where)];
  };
  return [...repairs.map((edit): Substitution => [edit, verbatim(edit.text)]), ...inside.map(fit)].sort(
    ([a], [b]) => a.start - b.start || Number(b.end === b.start) - Number(a.end === a.start) || b.end - a.end,
  );
}

/** The range of statements that stand in a row, with their decorators and the comment that ends their last line. */
export function placeOfStatements(statements: readonly Statement[], { withCommentsAbove = false } = {}): Place {
  const [first, last] = [statements[0], statements.at(-1)];
  if (!first || !last) throw new Error("There are no statements to place.");
  const file = fileOf(first);
  const { text } = file;
  let { start } = outerSpan(first);
  if (withCommentsAbove && startsItsLine(text, start)) start = startWithComments(first) + indentAt(text, start).length;
  const tail = lineMates(last).at(-1) === last ? text.slice(last.end, endWithComments(last)) : "";
  return { file, start, end: last.end + (tail.includes("#") ? tail.trimEnd().length : 0) };
}
