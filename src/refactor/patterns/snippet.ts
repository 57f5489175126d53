/** A pattern or a goal: Python with `${wildcards}`. */
import type { Expression, NameToken, Statement } from "../../syntax/ast.ts";
import { nameAt } from "../../syntax/locate.ts";
import { parseFragment } from "../../syntax/parse.ts";
import { SourceFile } from "../../workspace/source-file.ts";
import { BadValue } from "../fields.ts";

export interface Snippet {
  /** The text, with a name of the same length for each wildcard. It is no file of the project. */
  readonly file: SourceFile;
  readonly statements: readonly Statement[];
  /** Set when the snippet is one expression. */
  readonly expression: Expression | undefined;
  readonly wildcards: ReadonlyMap<NameToken, string>;
  /** A message that shows the line of `offset` as it was typed, with a mark under that place. */
  pointAt(offset: number, message: string): string;
}

const WILDCARD = /\$\{\??([\p{L}\p{N}_]+)\}/gu;

function dedented(text: string): string {
  const lines = text.replace(/^\s*\n|\s+$/g, "").split("\n");
  const indent = /^[ \t]*/.exec(lines[0] ?? "")?.[0] ?? "";
  return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)).join("\n");
}

/** The message on one line, since editors show no more, with `‸` at the place. */
export function pointInto(text: string, offset: number, message: string): string {
  const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const rest = text.slice(offset).split("\n")[0];
  const line = text.slice(0, start).split("\n").length;
  return `${message.replace(/\.$/, "")}, at line ${line}, column ${offset - start + 1}: \`${text.slice(start, offset)}‸${rest}\``;
}

export function readSnippet(typed: string): Snippet | BadValue {
  const text = dedented(typed);
  const pointAt = (offset: number, message: string) => pointInto(text, Math.min(offset, text.length), message);
  const withNames = (isCode: (offset: number) => boolean) =>
    text.replace(WILDCARD, (whole, _name, offset: number) =>
      isCode(offset) ? whole.replace(/^\$|[{}?]/g, (mark) => (mark === "$" ? "W" : "_")) : whole,
    );
  // In a string or a comment, a wildcard is plain text. A first parse tells which those are.
  const first = parseFragment(withNames(() => true));
  const source = withNames((offset) => first.errors.length > 0 || nameAt(first.module, offset)?.start === offset);
  const [error] = parseFragment(source).errors;
  if (error) return new BadValue(pointAt(error.offset, `It is not Python: ${error.message}`));

  const file = SourceFile.fromText("", source);
  const wildcards = new Map<NameToken, string>();
  for (const { index, 1: name } of text.matchAll(WILDCARD)) {
    const token = source[index] === "$" ? undefined : nameAt(file.module, index);
    if (!token || name === undefined) continue;
    if (token.kind === "Identifier" && token.parent.kind === "Attribute") {
      return new BadValue(pointAt(index, "A wildcard can't follow a dot. Put it before the dot, and give it a check"));
    }
    wildcards.set(token, name);
  }
  const statements = file.module.body;
  const [only, ...others] = statements;
  if (!only) return new BadValue("It holds no code.");
  return {
    file,
    statements,
    expression: only.kind === "Expr" && others.length === 0 ? only.value : undefined,
    wildcards,
    pointAt,
  };
}
