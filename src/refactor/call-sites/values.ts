/** Writes an expression in another place, and a name or a call in its own. */
import type { EditBuilder } from "../../edits/builder.ts";
import { BREAK, block, Code, concat, type Piece } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { indentAt, lineStart, startsItsLine } from "../../edits/layout.ts";
import { type Place, placeOf } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import type { CompareOperator, Expression, Node, Span } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

export function hasComment(file: SourceFile, span: Span): boolean {
  return (
    file.text.slice(span.start, span.end).includes("#") && file.parsed.comments.some((each) => contains(span, each))
  );
}

/** Lines that were lined up under the start of `place` stay so, when it comes to stand after `lead`. */
function realigned(code: Code, { file, start }: Place, lead: string | undefined): Code {
  const { pieces } = code;
  const column = start - lineStart(file.text, start) - indentAt(file.text, start).length;
  const startsLine = (index: number) => pieces[index - 1] === BREAK && pieces[index] !== BREAK;
  const least = " ".repeat(Math.max(column, 1));
  if (lead === undefined || !pieces.every(({ text }, index) => !startsLine(index) || text.startsWith(least)))
    return code;
  return new Code(
    pieces.flatMap((piece, index): Piece[] => {
      if (!startsLine(index)) return [piece];
      const { text, origin } = piece;
      const moved = origin?.kind === "copy" ? { ...origin, start: origin.start + column } : origin;
      return [{ text: " ".repeat(lead.length) }, { text: text.slice(column), origin: moved }];
    }),
  );
}

/** With the parentheses that are written around it. */
export function copyGrouped(node: Node, substitutions: readonly Substitution[] = []): Code {
  return copy({ file: fileOf(node), ...outerSpan(node) }, substitutions);
}

/** The expression as it can stand after `=` or `return`. `lead` is what comes before it on its new line. */
export function copyValue(node: Expression, substitutions: readonly Substitution[] = [], lead?: string): Code {
  const file = fileOf(node);
  const code = copy(node, substitutions);
  if (node.parens && (code.isMultiline || hasComment(file, node.parens))) {
    const place = { file, ...node.parens };
    return realigned(copy(place, substitutions), place, lead);
  }
  const needsBrackets = code.isMultiline && python`_ = ${code}`.text.length > code.text.length + "_ = ".length;
  if (!needsBrackets) return realigned(code, placeOf(node), lead);
  if (startsItsLine(file.text, node.start)) return concat(block("(", code), "\n)");
  return concat("(", realigned(code, placeOf(node), lead && `${lead}(`), ")");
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

const OPPOSITES: Partial<Record<CompareOperator, string>> = {
  is: "is not",
  "is not": "is",
  in: "not in",
  "not in": "in",
};

/** A test that passes when this one fails. `<` and `==` are not turned round, since a class or a NaN may not agree. */
export function negated(test: Expression, substitutions: readonly Substitution[] = []): Code {
  const part = (node: Expression) => copyGrouped(node, substitutions);
  if (test.kind === "UnaryOp" && test.op === "not") return python`${copyValue(test.operand, substitutions)}`;
  const [op, ...others] = test.kind === "Compare" ? test.ops : [];
  const opposite = op && others.length === 0 ? OPPOSITES[op] : undefined;
  const right = test.kind === "Compare" ? test.comparators[0] : undefined;
  if (opposite && right && test.kind === "Compare") return python`${part(test.left)} ${opposite} ${part(right)}`;
  return python`not ${copyValue(test, substitutions)}`;
}
