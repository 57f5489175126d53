/** Docstrings, as a person should see them. */
import type { ClassDef, FunctionDef, Module, NameToken } from "../syntax/ast.ts";
import { docstringOf } from "../syntax/strings.ts";
import { blockOf, statementOf } from "../syntax/walk.ts";
import { fileOf } from "../workspace/source-file.ts";

const OPENING = /(?:[ \t\f\n]|#.*\n)*[rRuU]?("""|'''|"|')[\s\\]*(.*)/y;
const LONGEST_SUMMARY = 200;

/** The first line of the docstring that starts a body at `offset`. It is read from the text, so no body is built. */
export function summaryAt(text: string, offset: number): string | undefined {
  OPENING.lastIndex = offset;
  const [, quote, line = ""] = OPENING.exec(text) ?? [];
  if (quote === undefined || line.startsWith(quote)) return undefined;
  return line.split(quote, 1)[0]?.slice(0, LONGEST_SUMMARY).trim() || undefined;
}

/** Without its common indent, and without blank lines around it. Empty if there is none. */
export function docstring(owner: Module | ClassDef | FunctionDef): string {
  return dedent(docstringOf(owner)?.value ?? "");
}

/** The string that follows an assignment, or the `#:` comments above it, as Sphinx reads them. */
export function assignmentDoc(target: NameToken): string {
  const statement = statementOf(target);
  if (statement?.kind !== "Assign" && statement?.kind !== "AnnAssign") return "";
  const block = blockOf(statement);
  const next = block[block.indexOf(statement) + 1];
  if (next?.kind === "Expr" && next.value.kind === "Constant" && next.value.type === "str")
    return dedent(next.value.value);
  const { lines } = fileOf(target);
  const comments: string[] = [];
  for (let line = lines.lineOf(statement.start) - 1; line > 0; line--) {
    const comment = /^\s*#: ?(.*)/.exec(lines.lineText(line))?.[1];
    if (comment === undefined) break;
    comments.unshift(comment);
  }
  return comments.join("\n");
}

function dedent(text: string): string {
  const [first = "", ...rest] = text
    .split("\n")
    .map((line) => line.replace(/^\t+/, (tabs) => " ".repeat(8 * tabs.length)));
  const indents = rest.filter((line) => line.trim() !== "").map((line) => line.search(/\S/));
  const indent = indents.reduce((least, each) => Math.min(least, each), Number.POSITIVE_INFINITY);
  return [first.trim(), ...rest.map((line) => line.slice(indent).trimEnd())].join("\n").replace(/^\n+/, "").trimEnd();
}
