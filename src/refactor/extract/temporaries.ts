/** Gives a variable to an operand that must go on running before the extracted one. */
import type { EditBuilder } from "../../edits/builder.ts";
import { concat, NewBinding, nameFor } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { FreshNames } from "../../edits/fresh-names.ts";
import { python } from "../../edits/template.ts";
import { type Obstacle, obstacleToHoisting, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { isImmutable, natureOf } from "../../semantics/effects/natures.ts";
import { routeWithin } from "../../semantics/effects/order.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { AugAssign, Expression, Node, Statement } from "../../syntax/ast.ts";
import { ancestors, contains, isExpression } from "../../syntax/walk.ts";
import { copyValue, replaceWithAtom } from "../call-sites/values.ts";
import { whyIrreplaceable } from "./selection.ts";

function nameSuitedTo(node: Expression): string {
  if (node.parent.kind === "Keyword" && node.parent.name) return node.parent.name.id;
  if (node.kind === "Await") return nameSuitedTo(node.value);
  if (node.kind === "Name") return `old_${node.id.replace(/^_+/, "")}`;
  const name = lastName(node.kind === "Call" ? node.func : node)?.replace(/^_+|_+$/g, "");
  if (!name || !/^[A-Za-z]/.test(name)) return node.kind === "Subscript" ? "item" : "value";
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1_$2").toLowerCase();
  if (node.kind !== "Call" || /^[A-Z][a-z]/.test(name)) return words;
  return /^(?:get|make|build|create|compute|read|load|find)_([a-z].*)/.exec(words)?.[1] ?? `${words}_result`;
}

function temporary(edits: EditBuilder, statement: Statement, node: Expression, reserved: string): NewBinding {
  const names = new FreshNames(edits.snapshot, statement);
  names.reserve(reserved);
  return new NewBinding(names.take(nameSuitedTo(node)));
}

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

/** `a.b += f()` reads `a.b` first, so that is done apart. */
function splitAugmented(edits: EditBuilder, statement: AugAssign, reserved: string): boolean {
  const { target } = statement;
  const isPlain = (node: Expression): boolean => node.kind === "Name" || node.kind === "Constant";
  const parts =
    target.kind === "Attribute" ? [target.value] : target.kind === "Subscript" ? [target.value, target.slice] : [];
  if (parts.some((part) => !isPlain(part) || obstacleToSwapping(edits.snapshot, statement.value, part))) return false;
  const held = temporary(edits, statement, target, reserved);
  edits.replace(
    statement,
    concat(
      python`${held} = ${target}\n`,
      copy(statement, [[target, nameFor(held)]]),
      "\n",
      copy(target),
      " = ",
      nameFor(held),
    ),
  );
  return true;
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
  if (statement.kind === "AugAssign" && part === statement.target) return splitAugmented(edits, statement, reserved);
  const operand = part && !contains(part, selected) ? operandAround(edits, part, obstacle.node) : undefined;
  if (!operand || whyIrreplaceable(operand)) return false;
  const earlier = obstacleToHoisting(edits.snapshot, [operand], statement);
  if (earlier) return storeOperand(edits, statement, operand, earlier, reserved);
  const held = temporary(edits, statement, operand, reserved);
  edits.insertBefore(statement, python`${held} = ${copyValue(operand, [], `${held.name} = `)}`);
  replaceWithAtom(edits, operand, nameFor(held));
  return true;
}
