/** Takes an expression out of its place, and puts a name or a call there. */
import type { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { startsItsLine } from "../../edits/layout.ts";
import { python } from "../../edits/template.ts";
import type { Expression, Span } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

export function hasComment(file: SourceFile, span: Span): boolean {
  return (
    file.text.slice(span.start, span.end).includes("#") && file.parsed.comments.some((each) => contains(span, each))
  );
}

/** The expression as it can stand after `=` or `return`. */
export function copyValue(node: Expression, substitutions: readonly Substitution[] = []): Code {
  const file = fileOf(node);
  const code = copy(node, substitutions);
  const hasOwnLines = node.parens && (code.isMultiline || hasComment(file, node.parens));
  if (hasOwnLines) return copy({ file, ...outerSpan(node) }, substitutions);
  const needsBrackets = code.isMultiline && python`_ = ${code}`.text.length > code.text.length + "_ = ".length;
  if (!needsBrackets) return code;
  return startsItsLine(file.text, node.start) ? concat(block("(", code), "\n)") : concat("(", code, ")");
}

/** Writes a name or a call in the place of `node`, and of the parentheses that only `node` needed. */
export function replaceWithAtom(edits: EditBuilder, node: Expression, atom: Code): void {
  const file = fileOf(node);
  const ownsCallBrackets =
    node.kind === "GeneratorExp" && node.parent.kind === "Call" && node.parent.open === node.start;
  if (ownsCallBrackets || enclosing(node, "FormattedValue")) {
    edits.replace(node, atom);
    return;
  }
  const { start, end } = outerSpan(node);
  const gap = (offset: number) => (/\p{XID_Continue}/u.test(file.text[offset] ?? "") ? " " : "");
  edits.replace({ file, start, end }, concat(gap(start - 1), atom, gap(end)));
}
