/** What `value[index]` gives. */
import type { Expression, Subscript } from "../../syntax/ast.ts";
import { callMethod } from "../calls/results.ts";
import { findMember } from "../classes/members.ts";
import { madeFields } from "../classes/synthetic.ts";
import { memberType } from "./attributes.ts";
import { argumentAs, itemsOf } from "./containers.ts";
import { type Context, impliedArguments } from "./context.ts";
import { declaredType, subscriptItems, tupleOf } from "./declared.ts";
import { infer, operandType, overValues } from "./expressions.ts";
import { substitute } from "./generics.ts";
import { type Instance, only, type Type, UNKNOWN, type Value } from "./values.ts";

export function subscriptResult(context: Context, node: Subscript): Type {
  return overValues(infer(context, node.value), (value) => itemOf(context, value, node.slice));
}

function integerOf(node: Expression | undefined): number | undefined {
  if (node?.kind === "UnaryOp" && node.op === "-") {
    const magnitude = integerOf(node.operand);
    return magnitude && -magnitude;
  }
  return node?.kind === "Constant" && node.type === "int" ? Number(node.value) : undefined;
}

/** The declared type of a typed dict's key. */
export function keyType(context: Context, dict: Instance, key: Expression | undefined): Type {
  if (key?.kind !== "Constant") return UNKNOWN;
  for (const { madeBy } of dict.cls.mro) {
    const field = madeBy && madeFields(madeBy)?.find(({ name }) => name === key.value);
    if (field) return substitute(declaredType(context.snapshot, field.annotation), () => UNKNOWN);
  }
  const member = findMember(context.snapshot, dict.cls, key.value);
  return (member && !member.cls.isStandard && memberType(context, dict, member)) || UNKNOWN;
}

function tupleItem(context: Context, tuple: Instance, index: Expression): Type | undefined {
  const items = itemsOf(context, tuple);
  if (!items) return undefined;
  if (index.kind === "Slice") {
    const [lower, upper] = [integerOf(index.lower), integerOf(index.upper)];
    const isKnown = !index.step && !index.lower === (lower === undefined) && !index.upper === (upper === undefined);
    return isKnown ? tupleOf(context.snapshot, items.slice(lower, upper).map(operandType)) : undefined;
  }
  const position = integerOf(index);
  const item = position === undefined ? undefined : items.at(position);
  return item && operandType(item);
}

function itemOf(context: Context, value: Value, index: Expression): Type {
  if (value.kind === "instance") {
    const { cls } = value;
    if (cls.isTypedDict) return keyType(context, value, index);
    const item = tupleItem(context, value, index);
    if (item) return item;
    if (cls.standardName === "builtins.dict") return argumentAs(context, value, cls, 1);
    // An index that is not written as a slice is taken to be a number.
    if (/^builtins\.(list|tuple)$/.test(cls.standardName) && index.kind !== "Slice")
      return argumentAs(context, value, cls, 0);
  }
  const result = callMethod(value, "__getitem__", impliedArguments(context, { node: index, context }));
  if (result || value.kind !== "class") return result ?? UNKNOWN;
  const args = subscriptItems(index).map((each) => substitute(declaredType(context.snapshot, each), () => UNKNOWN));
  return only({ ...value, args });
}
