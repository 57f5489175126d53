/** Makes room for part of a statement to run in statements of its own, just above. */

import type { EditBuilder } from "../../edits/builder.ts";
import { concat, nameFor } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { python } from "../../edits/template.ts";
import { type Obstacle, obstacleToRepeating, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { isImmutable, natureOf } from "../../semantics/effects/natures.ts";
import { type Barrier, routeWithin } from "../../semantics/effects/order.ts";
import { isValue } from "../../semantics/matching/match.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { frameOf } from "../../semantics/scopes/variables.ts";
import type { AugAssign, Expression, Node } from "../../syntax/ast.ts";
import { children, isExpression, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { LocalNames } from "./local-names.ts";

/** What keeps `node` from running exactly once each time that a statement put above its own does. */
export function barrierAround(node: Expression): Barrier | undefined {
  const statement = statementOf(node);
  if (statement?.kind === "If" && statement.isElif && statement.parent.kind === "If")
    return { kind: "guarded", node: statement.parent.test };
  return statement && routeWithin(statement, node).barriers[0];
}

/** The values in an operand that can each be put in a variable, or undefined if it does more than evaluate them. */
function storableParts(snapshot: Snapshot, operand: Node): Expression[] | undefined {
  if (operand.kind === "Keyword") return operand.name && [operand.value];
  if (operand.kind === "DictEntry") return operand.key && [operand.key, operand.value];
  if (operand.kind === "FormattedValue")
    return isImmutable(natureOf(snapshot, operand.value)) ? [operand.value] : undefined;
  return isValue(operand) && !("context" in operand && operand.context !== "load") ? [operand] : undefined;
}

/**
 * The expressions among `earlier`, which now run first, that need a variable so that they still run before `moved`.
 * They are in the order in which they run.
 */
export function valuesToStore(
  snapshot: Snapshot,
  earlier: readonly Node[],
  moved: readonly Node[],
): Expression[] | Obstacle {
  const stored: Expression[] = [];
  const clashes = (node: Node) => [...moved, ...stored].some((other) => obstacleToSwapping(snapshot, other, node));
  for (const operand of earlier.toReversed()) {
    if (!clashes(operand)) continue;
    const parts = storableParts(snapshot, operand);
    if (!parts) return { kind: "reordered", node: operand };
    for (const part of parts.toReversed()) if (clashes(part)) stored.unshift(part);
  }
  return stored;
}

/** The parts of its statement that run before `node`. */
export function operandsBefore(node: Expression): readonly Node[] {
  return routeWithin(statementOf(node) ?? node, node).before;
}

/** A variable that is set in a class's body would become an attribute of the class. */
export function isInClassBody(node: Node): boolean {
  return frameOf(scopeOf(node)).kind === "class";
}

/** The target of `box.size += f()` can be written twice, once on each side of the value. */
export function canSplitUpdate(snapshot: Snapshot, { target, value }: AugAssign): boolean {
  return children(target)
    .filter(isExpression)
    .every((part) => !obstacleToSwapping(snapshot, value, part) && !obstacleToRepeating(snapshot, part));
}

/** An update reads its target before its value runs. That read and the write get statements of their own. */
export function splitUpdate(edits: EditBuilder, statement: AugAssign, names: LocalNames): void {
  const { target } = statement;
  const held = names.temporaryFor(target);
  const update = copy(statement, [[target, nameFor(held)]]);
  edits.replace(statement, concat(python`${held} = ${target}\n`, update, "\n", copy(target), " = ", nameFor(held)));
}
