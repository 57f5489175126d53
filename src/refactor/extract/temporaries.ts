/** Gives a variable to an operand that must go on running before the extracted one. */
import type { EditBuilder } from "../../edits/builder.ts";
import { nameFor } from "../../edits/code.ts";
import { python } from "../../edits/template.ts";
import { type Obstacle, obstacleToHoisting } from "../../semantics/effects/moving.ts";
import { isImmutable, natureOf } from "../../semantics/effects/natures.ts";
import { routeWithin } from "../../semantics/effects/order.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import type { Expression, Node, Statement } from "../../syntax/ast.ts";
import { ancestors, contains, isExpression } from "../../syntax/walk.ts";
import { LocalNames } from "../call-sites/local-names.ts";
import { canSplitUpdate, splitUpdate } from "../call-sites/run-ahead.ts";
import { copyValue, replaceWithAtom } from "../call-sites/values.ts";
import { whyIrreplaceable } from "./selection.ts";

/** The expression to store, for an earlier part of the statement that holds the obstacle. */
function operandAround(edits: EditBuilder, part: Node, obstacle: Node): Expression | undefined {
  switch (part.kind) {
    case "Keyword":
    case "Starred":
    case "Parameter":
    case "Parameters":
    case "DictEntry":
      return [obstacle, ...ancestors(obstacle)]
        .filter(isExpression)
        .findLast((each) => each !== part && contains(part, each));
    case "FormattedValue":
      return part.value.kind !== "Name" || isImmutable(natureOf(edits.snapshot, part.value)) ? part.value : undefined;
    case "Attribute": {
      const isCalled = part.parent.kind === "Call" && part.parent.func === part;
      return (isCalled || part.context !== "load") && part !== obstacle ? part.value : part;
    }
    default:
      return isExpression(part) ? part : undefined;
  }
}

/** Stores the first operand that stands in the way of hoisting `selected`. False if that can't be done. */
export function storeOperand(
  edits: EditBuilder,
  statement: Statement,
  selected: Expression,
  obstacle: Obstacle,
  reserved: string,
): boolean {
  if ((obstacle.kind !== "changed" && obstacle.kind !== "reordered") || frameAround(statement).kind === "ClassDef")
    return false;
  const part = routeWithin(statement, selected).before.find((each) => contains(each, obstacle.node));
  const names = new LocalNames(edits, statement, new Set([reserved]));
  if (statement.kind === "AugAssign" && part === statement.target) {
    if (!canSplitUpdate(edits.snapshot, statement)) return false;
    splitUpdate(edits, statement, names);
    return true;
  }
  const operand = part && !contains(part, selected) ? operandAround(edits, part, obstacle.node) : undefined;
  if (!operand || whyIrreplaceable(operand)) return false;
  const earlier = obstacleToHoisting(edits.snapshot, [operand], statement);
  if (earlier) return storeOperand(edits, statement, operand, earlier, reserved);
  const held = names.temporaryFor(operand);
  edits.insertBefore(statement, python`${held} = ${copyValue(operand, [], `${held.name} = `)}`);
  replaceWithAtom(edits, operand, nameFor(held));
  return true;
}
