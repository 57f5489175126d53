/** When the body can assign the variable that the caller gives the result to. */

import { protectionBy } from "../../semantics/effects/order.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, Node } from "../../syntax/ast.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import type { Inlining } from "./inlining.ts";

/** The caller's `name = …`, if the body can assign that itself. */
export function directTarget(inlining: Inlining): Expression | undefined {
  const { statement, whole, callee } = inlining;
  if (statement.kind !== "Assign" || statement.value !== whole || statement.targets.length > 1) return undefined;
  const [target] = statement.targets;
  // A handler could catch a failed assignment, and a clean-up could see one that is done or raise after it.
  const interferes = (node: Node) =>
    node.kind === "With" || (node.kind === "Try" && (target?.kind !== "Name" || node.finalbody.length > 0));
  const isProtected = callee.returns.some((each) =>
    [...ancestors(each)].some((node) => contains(callee.fn, node) && interferes(node)),
  );
  if (!isProtected) return target;
  const variable = target?.kind === "Name" ? variableOf(target) : undefined;
  return variable && isPrivate(inlining, variable) && !isPassed(inlining, variable) ? target : undefined;
}

/** Nothing but the statements that follow can see it, even after an exception. */
function isPrivate({ whole }: Inlining, variable: Variable): boolean {
  const guard = [...ancestors(whole)].find((each) =>
    protectionBy(each).some(({ kind }) => kind === "caught" || each.kind === "Try"),
  );
  return (
    variable.scope === scopeOf(whole) &&
    closureUses(variable).length === 0 &&
    !(guard && contains(frameAround(whole), guard))
  );
}

function isPassed({ inputs }: Inlining, variable: Variable, but?: Variable): boolean {
  return inputs
    .filter((input) => !but || input.variable !== but)
    .some(({ given }) => given.flatMap(variableTokensIn).some((token) => variableOf(token) === variable));
}

/** In `total = f()`, a `total` of the body can be the caller's own. */
export function mergedVariable(
  inlining: Inlining,
  target: Expression | undefined,
): { own: Variable; callers: Variable } | undefined {
  const callers = target?.kind === "Name" ? variableOf(target) : undefined;
  const own = callers && inlining.callee.scope.lookupOwn(callers.name);
  if (
    !callers ||
    !own ||
    own.bindings.every(({ kind }) => kind === "parameter") ||
    own.bindings.some(({ kind }) => /import|except|del/.test(kind))
  )
    return undefined;
  return isPrivate(inlining, callers) && closureUses(own).length === 0 && !isPassed(inlining, callers, own)
    ? { own, callers }
    : undefined;
}
