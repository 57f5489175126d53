/** Chooses how a function's body takes the place of one call, and writes it where it can be one expression. */

import { type Code, plain } from "../../edits/code.ts";
import { copy, placeOfStatements } from "../../edits/copy.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import type { Refusal } from "../../protocol/errors.ts";
import type { Barrier } from "../../semantics/effects/order.ts";
import type { Expression, Node, Span } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { ancestors, contains, enclosing, statementOf } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { barrierAround, isInClassBody } from "../call-sites/run-ahead.ts";
import { copyValue } from "../call-sites/values.ts";
import type { Result } from "./callee.ts";
import { commentsIn, isProse, writeCommentsAbove } from "./comments.ts";
import { InputPlanner } from "./handling.ts";
import { callComments, type Inlining, type Step } from "./inlining.ts";
import { Spelling } from "./spelling.ts";
import { writeStatements } from "./statements.ts";
import { unfolding, unfoldingOfUpdate } from "./unfolding.ts";

export function stepFor(inlining: Inlining): Step | Refusal {
  const { imports, whole, callee, names } = inlining;
  const { parent } = whole;
  const shape = callee.asExpression;
  const isBare = shape?.shorthands.length === 0;
  const isWholeValue = /^(Return|Assign|AnnAssign)$/.test(parent.kind);
  const barrier = barrierAround(whole);
  const hasRoom = !barrier && !isInClassBody(whole);
  const prefersExpression = parent.kind !== "Expr" && isBare && (shape.result.kind === "value" || !isWholeValue);
  const inPlace = prefersExpression || !hasRoom ? asExpression(inlining, hasRoom ? "stored" : "named") : undefined;
  if (inPlace) return inPlace;
  if (hasRoom)
    return (
      unfoldingOfUpdate(imports.edits, whole, names) ?? {
        claims: whole,
        isExclusive: true,
        finishes: true,
        take: () => writeStatements(inlining),
      }
    );
  if (!barrier)
    return refuse(`The variables of \`${callee.fn.name.id}\` would become attributes of this class.`, whole);
  return (
    unfolding(imports.edits, whole, names) ??
    refuse(
      `\`${callee.fn.name.id}\` needs statements of its own, and none can go ${placeOfCall(whole, barrier)}.`,
      whole,
    )
  );
}

function asExpression(inlining: Inlining, fallback: "stored" | "named"): Step | undefined {
  const { imports, callee, site, whole, statement, inputs, names } = inlining;
  const shape = callee.asExpression;
  const planner = new InputPlanner(imports.edits.snapshot, callee, shape?.shorthands);
  if (!shape || !planner.canFold) return undefined;
  const handling = planner.plan(inputs, isInClassBody(whole) || isInIterable(whole) ? "stored" : fallback);
  if ([...handling.values()].includes("stored")) return undefined;
  const take = () => {
    const spelling = new Spelling(imports, callee, site, names);
    const refusal = spelling.spell(handling, planner);
    if (refusal) return refusal;
    const code = (result: Result): Code => {
      if (result.kind === "value")
        return result.value ? copyValue(result.value, spelling.substitutions) : plain("None");
      return python`${code(result.yes)} if ${copy(result.test, spelling.substitutions)} else ${code(result.no)}`;
    };
    const values = (result: Result): Span[] =>
      result.kind === "value"
        ? [result.value ?? []].flat().map(outerSpan)
        : [result.test, ...values(result.yes), ...values(result.no)];
    const body = { start: callee.fn.headerEnd, end: placeOfStatements([callee.fn]).end };
    const kept = [...values(shape.result), ...shape.shorthands.map(({ value }) => value)];
    writeCommentsAbove(imports.edits, statement, [
      ...callComments(inlining),
      ...commentsIn(fileOf(callee.fn), body, kept).filter(isProse),
    ]);
    imports.edits.replace(whole, code(shape.result));
    return undefined;
  };
  return { claims: whole, isExclusive: false, finishes: true, take };
}

/** Python allows no `:=` in the iterable of a comprehension. */
function isInIterable(node: Node): boolean {
  return [...ancestors(node)].some((each) => each.kind === "ComprehensionFor" && contains(each.iter, node));
}

function placeOfCall(call: Expression, { node }: Barrier): string {
  const holder = enclosing(call, "Lambda", "GeneratorExp");
  if (holder && contains(statementOf(call) ?? call, holder))
    return `inside the ${holder.kind === "Lambda" ? "lambda" : "generator expression"} around this call`;
  return `where ${quote(node)} decides whether, or how often, this call runs`;
}
