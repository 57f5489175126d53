/** What a selected range of text is, as code. */
import { type Place, quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isSurely } from "../../semantics/effects/natures.ts";
import { isNeverEvaluated } from "../../semantics/loading/timing.ts";
import { isValue, type Run } from "../../semantics/matching/match.ts";
import type { Expression, Node, Span } from "../../syntax/ast.ts";
import { commentAt, nodeAt, nodeCovering, outerSpan } from "../../syntax/locate.ts";
import { docstringOf } from "../../syntax/strings.ts";
import { ancestors, blockOf, children, contains, isExpression, isPattern, isStatement } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";

export interface Selected {
  /** Without the white space around it, and with any comments. */
  readonly place: Place;
  /** Without the comments at its ends. */
  readonly code: Place;
  readonly expression?: Expression;
  readonly statements?: Run;
  /** It is some of the operands of a chain, as in `a and «b and c»`, and means the same in parentheses. */
  readonly isUngrouped?: boolean;
}

function trimmed({ file, start: from, end: to }: Place, withComments: boolean): Place {
  let [start, end] = [from, to];
  const skipped = (offset: number): Span | undefined => {
    const comment = commentAt(file.parsed, offset);
    if (comment) return withComments ? comment : undefined;
    const isBlank = /[\s;]/.test(file.text[offset] ?? "") || file.text.startsWith("\\\n", offset);
    return isBlank ? { start: offset, end: offset + 1 } : undefined;
  };
  for (let span = skipped(start); span && start < end; span = skipped(start)) start = Math.min(end, span.end);
  for (let span = skipped(end - 1); span && start < end; span = skipped(end - 1)) end = Math.max(start, span.start);
  return { file, start, end };
}

function isAt(span: Span, place: Span): boolean {
  return span.start === place.start && span.end === place.end;
}

/** It is `node`, with as many of its parentheses on one side as on the other. */
function spells(code: Place, node: Expression): boolean {
  const { text } = code.file;
  if (node.kind === "GeneratorExp" || (node.kind === "Tuple" && node.isParenthesized)) {
    const inner = trimmed({ file: code.file, start: node.start + 1, end: node.end - 1 }, true);
    const isList = node.kind === "Tuple" && node.elts.length > 1 && text.slice(code.end, inner.end).trim() === ",";
    if (isAt(inner, code) || (isList && inner.start === code.start)) return true;
  }
  if (!contains(code, node) || !contains(outerSpan(node), code)) return false;
  const count = (from: number, to: number) => text.slice(from, to).replace(/#.*|[^()]/g, "").length;
  return count(code.start, node.start) === count(node.end, code.end);
}

function isUngroupedRun(snapshot: Snapshot, code: Place, whole: Node): boolean {
  let operands: Expression[] = whole.kind === "BoolOp" ? [...whole.values] : [];
  if (whole.kind === "BinOp" && (whole.op === "+" || whole.op === "*")) {
    let left: Expression = whole;
    for (; left.kind === "BinOp" && left.op === whole.op && (left === whole || !left.parens); left = left.left)
      operands.unshift(left.right);
    operands.unshift(left);
    // Floats round differently when they are grouped differently.
    const exact = whole.op === "+" ? [/^int$/, /^str$/, /^list$/] : [/^int$/];
    if (!exact.some((names) => operands.every((each) => isSurely(snapshot, each, names)))) operands = [];
  }
  const spans = operands.map(outerSpan);
  return spans.some(({ start }) => start === code.start) && spans.some(({ end }) => end === code.end);
}

function statementsAt(code: Place): Run | undefined {
  const node = nodeAt(code.file.module, code.start);
  const first = [node, ...ancestors(node)].filter(isStatement).find((each) => outerSpan(each).start === code.start);
  if (!first || (first.kind === "If" && first.isElif)) return undefined;
  const rest = blockOf(first).filter((each) => each.start > first.start && each.end <= code.end);
  return (rest.at(-1) ?? first).end === code.end ? [first, ...rest] : undefined;
}

function refuseSelection(code: Place, around: Node): Refusal {
  if (around.kind === "BinOp" || around.kind === "Compare")
    return refuse(`${quote(code)} is not one operand of ${quote(around)}, which Python groups otherwise.`, code);
  const cuts = (node: Node) => node.start < code.end && code.start < node.end && !contains(code, outerSpan(node));
  const cut = children(around).filter(isStatement).find(cuts) ?? around;
  return refuse(
    `The selection holds only a part of ${quote(cut)}. Select one expression, or whole statements of one block.`,
    code,
  );
}

export function readSelection(snapshot: Snapshot, selection: Place): Selected | Refusal {
  const [place, code] = [trimmed(selection, false), trimmed(selection, true)];
  if (code.start >= code.end) return refuse("The selection holds no code.", selection);
  const around = nodeCovering(code.file.module, code);
  const expression = [around, ...children(around), ...ancestors(around)]
    .filter(isExpression)
    .find((each) => spells(code, each));
  const statements = statementsAt(code);
  if (expression || statements) return { place, code, expression, statements };
  return isUngroupedRun(snapshot, code, around) ? { place, code, isUngrouped: true } : refuseSelection(code, around);
}

export function isDocstring(node: Node): boolean {
  const owner = node.parent?.parent;
  const canHaveOne = owner?.kind === "Module" || owner?.kind === "FunctionDef" || owner?.kind === "ClassDef";
  return canHaveOne && docstringOf(owner) === node;
}

/** Why a name or a call can't stand in the place of `node`. */
export function whyIrreplaceable(node: Expression): string | undefined {
  if ("context" in node && node.context !== "load")
    return `is ${node.context === "del" ? "deleted" : "assigned"} here, not read`;
  if (!isValue(node as Node)) return "is no value by itself";
  if ([...ancestors(node)].some(isPattern)) return "is part of a pattern, where a name would capture the subject";
  if (isDocstring(node)) return "is a docstring";
  if (isNeverEvaluated(node)) return "is in an annotation that Python does not evaluate here";
  return node.kind === "Name" && node.id === "super" ? "finds its class by the place where it is written" : undefined;
}

export function refuseIrreplaceable(node: Expression): Refusal | undefined {
  const reason = whyIrreplaceable(node);
  return reason === undefined ? undefined : refuse(`${quote(node)} ${reason}.`, node);
}
