/** Whether evaluating an expression twice gives two objects that can be told apart. */
import type { Expression, FunctionDef, Lambda } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { jumpsOutOf } from "../flow/range.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import { calleeOf, propertiesAt } from "./callees.ts";
import { isImmutable, natureOf } from "./natures.ts";

const DEEPEST_CALL = 3;

/**
 * The part of `node` that makes a new mutable object which is, or is held by, its value. Operands of unknown type are
 * taken for numbers, unless the value `isChanged` somewhere.
 */
export function newObjectIn(
  snapshot: Snapshot,
  node: Expression,
  isChanged = false,
  depth = 0,
): Expression | undefined {
  const among = (parts: readonly Expression[]) =>
    parts.map((part) => newObjectIn(snapshot, part, isChanged, depth)).find(Boolean);
  const isMutable = (value: Expression) => {
    const nature = natureOf(snapshot, value);
    return nature === "unknown" ? isChanged : !isImmutable(nature);
  };
  const through = (functions: readonly (FunctionDef | Lambda)[]) =>
    functions.some((each) => mayReturnNew(snapshot, each, isChanged, depth + 1)) &&
    !/number|constant/.test(natureOf(snapshot, node))
      ? node
      : undefined;
  switch (node.kind) {
    case "List":
    case "Set":
    case "Dict":
    case "ListComp":
    case "SetComp":
    case "DictComp":
    case "GeneratorExp":
    case "Lambda":
      return node;
    case "Tuple":
      return among(node.elts);
    case "BoolOp":
      return among(node.values);
    case "IfExp":
      return among([node.body, node.orelse]);
    case "NamedExpr":
    case "Starred":
      return among([node.value]);
    case "UnaryOp":
      return node.op !== "not" && isMutable(node.operand) ? node : undefined;
    case "BinOp":
      if (node.op === "%" && natureOf(snapshot, node.left) === "constant") return undefined;
      return isMutable(node.left) || isMutable(node.right) ? node : among([node.left, node.right]);
    case "Subscript":
      if (/number|constant/.test(natureOf(snapshot, node))) return undefined;
      return node.slice.kind === "Slice" && !isImmutable(natureOf(snapshot, node.value)) ? node : among([node.value]);
    case "Attribute":
      return (
        through(propertiesAt(snapshot, node.value, node.attr.id).filter((each) => !isCached(each))) ??
        (isImmutable(natureOf(snapshot, node)) ? undefined : among([node.value]))
      );
    case "Call": {
      const callee = calleeOf(snapshot, node);
      if (callee.kind === "unknown") return node;
      if (callee.kind === "project") return callee.constructs ? node : through(callee.functions);
      if (callee.habit.makesNew) return node;
      // As in `options.get("tags", [])`, an argument may come back.
      return isImmutable(natureOf(snapshot, node))
        ? undefined
        : among(node.args.filter(({ kind }) => kind !== "GeneratorExp"));
    }
    default:
      return undefined;
  }
}

function isCached({ decorators }: FunctionDef): boolean {
  return decorators.some(({ value }) => lastName(value) === "cached_property");
}

function mayReturnNew(snapshot: Snapshot, node: FunctionDef | Lambda, isChanged: boolean, depth: number): boolean {
  if (depth > DEEPEST_CALL) return true;
  const results =
    node.kind === "Lambda"
      ? [node.body]
      : jumpsOutOf(node.body).flatMap((jump) => (jump.kind === "Return" && jump.value) || []);
  const isNew = (value: Expression): boolean => {
    if (value.kind === "Tuple") return value.elts.some(isNew);
    if (value.kind === "IfExp") return isNew(value.body) || isNew(value.orelse);
    if (value.kind === "BoolOp") return value.values.some(isNew);
    const variable = value.kind === "Name" ? variableOf(value) : undefined;
    if (variable?.scope.node !== node) return newObjectIn(snapshot, value, isChanged, depth) !== undefined;
    return (
      variable.bindings.some(({ kind }) => kind !== "parameter") && !/number|constant/.test(natureOf(snapshot, value))
    );
  };
  return results.some(isNew);
}
