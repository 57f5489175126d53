/** Puts a body of statements above the statement that calls it, or in its place. */

import { type Code, nameFor, plain } from "../../edits/code.ts";
import { lineMates } from "../../edits/layout.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { argumentValue } from "../../semantics/calls/arguments.ts";
import { endsWithItsFrame } from "../../semantics/effects/lifetimes.ts";
import { obstacleToDropping } from "../../semantics/effects/moving.ts";
import { loopAround } from "../../semantics/effects/order.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { fallsThrough } from "../../semantics/flow/range.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression } from "../../syntax/ast.ts";
import { contains } from "../../syntax/walk.ts";
import { operandsBefore, valuesToStore } from "../call-sites/run-ahead.ts";
import { copyGrouped, copyValue } from "../call-sites/values.ts";
import { refuseMoving } from "../obstacles.ts";
import { writeCommentsAbove } from "./comments.ts";
import { redeclare } from "./declarations.ts";
import { type Handling, InputPlanner } from "./handling.ts";
import { callComments, type Inlining } from "./inlining.ts";
import type { Input } from "./inputs.ts";
import { directTarget, mergedVariable } from "./result-target.ts";
import { assembled, BodyWriter, type Finish } from "./returns.ts";
import { Spelling } from "./spelling.ts";

export function writeStatements(inlining: Inlining): Refusal | undefined {
  const { imports, callee, site, whole, statement, inputs, names } = inlining;
  const { edits } = imports;
  const { snapshot } = edits;
  const planner = new InputPlanner(snapshot, callee);
  const handling = planner.plan(inputs, "stored");
  const target = directTarget(inlining);
  const spelling = new Spelling(imports, callee, site, names, mergedVariable(inlining, target));
  const refusal =
    refuseSharedCell(inlining, handling) ?? spelling.spell(handling, planner) ?? redeclare(edits, callee, statement);
  if (refusal) return refusal;
  const { substitutions, preamble, merged } = spelling;
  const written = (value: Expression | undefined) => (value ? copyValue(value, substitutions) : plain("None"));
  const isReturned = whole.parent.kind === "Return";
  const last = callee.body.at(-1);
  const endsOnce = callee.returns.every((each) => each === last);
  let finish: Finish = () => undefined;
  let result: Code | undefined;
  if (whole.parent.kind === "Expr") {
    const needed = inputs
      .filter(
        (input) =>
          handling.get(input) === "substituted" &&
          input.given.some((each) => obstacleToDropping(snapshot, argumentValue(each))),
      )
      .flatMap(({ reads }) => reads);
    const isNeeded = (value: Expression) =>
      obstacleToDropping(snapshot, value) || needed.some((read) => contains(value, read));
    finish = (value) => (value && isNeeded(value) ? python`${written(value)}` : undefined);
  } else if (target && (merged || !endsOnce)) {
    const isMerged = (value: Expression | undefined) =>
      merged && value?.kind === "Name" && variableOf(value) === merged.own;
    finish = (value) => (isMerged(value) ? undefined : python`${copyGrouped(target)} = ${written(value)}`);
  } else if (endsOnce && !isReturned) result = written(last?.kind === "Return" ? last.value : undefined);
  else if (!isReturned) {
    const variable = spelling.temporary("result");
    finish = (value) => python`${variable} = ${written(value)}`;
    result = nameFor(variable);
  }
  const writer = new BodyWriter(substitutions, finish);
  const lines = isReturned ? writer.copied(callee.body) : writer.tail(callee.body);
  if (writer.stuck)
    return refuse(
      `This \`return\` leaves \`${callee.fn.name.id}\` in a way that plain statements in the caller can't follow.`,
      writer.stuck,
    );
  if (isReturned && fallsThrough(callee.body)) lines.push({ above: [], code: plain("return None") });
  const ahead = result ? storeEarlierOperands(inlining, spelling) : [];
  if (ahead instanceof Refusal) return ahead;
  const all = [
    { above: callComments(inlining), code: undefined },
    ...[...ahead, ...preamble].map((code) => ({ above: [], code })),
    ...lines,
    ...(isReturned ? [] : releases(inlining, spelling, endsOnce && !result)).map((code) => ({ above: [], code })),
  ];
  const code = all.some((line) => line.code) ? assembled(all) : undefined;
  if (!code) writeCommentsAbove(edits, statement, all.flatMap(({ above }) => above).filter(Boolean));
  if (code && (result || lineMates(statement).length > 1)) edits.insertBefore(statement, code);
  if (result) edits.replace(whole, result);
  else if (code && lineMates(statement).length === 1) edits.replace(statement, code);
  else edits.remove(statement);
  return undefined;
}

/** A file that only a local holds is closed when the function ends. `del` does that, or else the user is told. */
function releases({ imports: { edits }, callee, whole }: Inlining, spelling: Spelling, isDone: boolean): Code[] {
  const { scope, body } = callee;
  return [...scope.variables.values()].flatMap((variable) => {
    const name = endsWithItsFrame(edits.snapshot, variable) && spelling.nameOf(variable);
    if (!name) return [];
    const isSet = variable.bindings.some(({ node }) => body.some((each) => each === node));
    if (isDone && isSet && closureUses(variable).length === 0) return python`del ${name}`;
    edits.warn(`\`${name.text}\` is no longer cleaned up as soon as this call is done.`, whole);
    return [];
  });
}

/** What the statement works out before the call must still come before the body. */
function storeEarlierOperands({ imports: { edits }, whole }: Inlining, spelling: Spelling): Code[] | Refusal {
  const stored = valuesToStore(edits.snapshot, operandsBefore(whole), [whole]);
  if (!Array.isArray(stored)) return refuseMoving(whole, stored, "earlier");
  return stored.map((value) => {
    const variable = spelling.temporaryFor(value);
    edits.replace(value, nameFor(variable));
    return python`${variable} = ${value}`;
  });
}

/** Each call has variables of its own, while the passes of a loop share theirs. */
function refuseSharedCell(
  { callee, whole, inputs }: Inlining,
  handling: ReadonlyMap<Input, Handling>,
): Refusal | undefined {
  if (!loopAround(whole)) return undefined;
  const substituted = inputs.filter((input) => handling.get(input) === "substituted").map(({ variable }) => variable);
  const [use] = [...callee.scope.variables.values()].filter((each) => !substituted.includes(each)).flatMap(closureUses);
  return (
    use &&
    refuse(
      `This \`${use.id}\` is read later, and would be shared by every pass of the loop around ${quote(whole)}.`,
      use,
    )
  );
}
