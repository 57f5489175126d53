/** What operators give, through the methods that Python calls for them. */
import type { AugAssign, BinaryOperator, BinOp, Compare, UnaryOp } from "../../syntax/ast.ts";
import { OPERATOR_METHODS } from "../../syntax/operators.ts";
import { mayAccept } from "../calls/overloads.ts";
import { callMethod } from "../calls/results.ts";
import { specialMethod } from "./attributes.ts";
import { type Context, impliedArguments, type Operand } from "./context.ts";
import { infer, operandType, overValues } from "./expressions.ts";
import { sparingly, spend } from "./solver.ts";
import { standardInstance } from "./standard.ts";
import { filterValues, NEVER, only, opened, type Type, typeKey, UNKNOWN, union, type Value } from "./values.ts";

const MOST_OPERANDS = 6;

const UNARY = { "+": "__pos__", "-": "__neg__", "~": "__invert__" };

const COMPARISONS: Partial<Record<string, string>> = {
  "==": "__eq__",
  "!=": "__ne__",
  "<": "__lt__",
  "<=": "__le__",
  ">": "__gt__",
  ">=": "__ge__",
};

function isStandard(value: Value): boolean {
  return value.kind === "instance" && value.cls.isStandard;
}

function isImplemented(value: Value): boolean {
  return !(value.kind === "instance" && value.cls.isStandard && value.cls.name.endsWith("NotImplementedType"));
}

/** The result of `value.<name>(other)`, or undefined if it has no such method or that does not take `other`. */
function attempt(context: Context, value: Value, name: string, other: Type): Type | undefined {
  if (!spend(1)) return UNKNOWN;
  const args = impliedArguments(context, other);
  const method = specialMethod(context, value, name);
  const isRefused = method?.values.every((each) => each.kind === "function" && !mayAccept(each, args));
  return !method || (isRefused && !method.isOpen) ? undefined : callMethod(value, name, args);
}

function combine(context: Context, left: Value, op: BinaryOperator, right: Operand): Type {
  const name = OPERATOR_METHODS[op];
  if (op === "%" && left.kind === "instance" && left.cls.standardName === "builtins.str")
    return standardInstance(context.snapshot, "str");
  const other = sparingly(() => operandType(right));
  // Each pair of classes is a call of its own, so a large union counts as unknown.
  if (other.values.length > MOST_OPERANDS) return combine(context, left, op, UNKNOWN);
  const reflected = (value: Value) => attempt(context, value, `__r${name}__`, only(left));
  const ofPair = (value: Value): Type => {
    const direct = attempt(context, left, `__${name}__`, only(value));
    if (direct?.values.every(isImplemented)) return direct;
    const fallback = reflected(value);
    return direct ? union([direct, fallback ?? NEVER]) : (fallback ?? UNKNOWN);
  };
  const ofUnknown = other.isOpen ? (attempt(context, left, `__${name}__`, UNKNOWN) ?? UNKNOWN) : NEVER;
  // An unknown right operand has the last word wherever the left one may decline.
  const mayDecline = other.isOpen && (isStandard(left) || !ofUnknown.values.every(isImplemented));
  const known = overValues({ values: other.values, isOpen: mayDecline }, ofPair);
  return filterValues(union([known, ofUnknown]), isImplemented);
}

/** Goes along the left operands in a loop, since a sum may have thousands of terms. */
export function binaryResult(context: Context, node: BinOp): Type {
  const chain = [node];
  let first = node.left;
  for (; first.kind === "BinOp"; first = first.left) chain.push(first);
  let type = infer(context, first);
  const steps = new Map<string, Type>();
  for (const { op, right } of chain.reverse()) {
    const left = type;
    const operand = { node: right, context };
    const key =
      right.kind === "Constant" || right.kind === "Name"
        ? `${typeKey(left)}${op}${right.kind === "Name" ? right.id : `.${right.type}`}`
        : "";
    type = steps.get(key) ?? overValues(left, (value) => combine(context, value, op, operand));
    if (key) steps.set(key, type);
  }
  return type;
}

/** The value that `target op= value` stores. */
export function augmentedResult(context: Context, before: Type, { op, value }: AugAssign): Type {
  const operand = { node: value, context };
  return overValues(before, (left) => {
    const name = `__i${OPERATOR_METHODS[op]}__`;
    if (!specialMethod(context, left, name)) return combine(context, left, op, operand);
    return isStandard(left) ? only(left) : (callMethod(left, name, impliedArguments(context, operand)) ?? UNKNOWN);
  });
}

export function unaryResult(context: Context, { op, operand }: UnaryOp): Type {
  if (op === "not") return standardInstance(context.snapshot, "bool");
  return overValues(
    infer(context, operand),
    (value) => callMethod(value, UNARY[op], impliedArguments(context)) ?? UNKNOWN,
  );
}

export function comparisonResult(context: Context, { left, ops, comparators: [right] }: Compare): Type {
  const bool = standardInstance(context.snapshot, "bool");
  const name = COMPARISONS[ops[0] ?? ""];
  if (!name || !right) return bool;
  const operands = [infer(context, left), infer(context, right)];
  const overloaded = operands.flatMap(({ values }) => values.filter((value) => !isStandard(value)));
  const results = overloaded.map((value) => callMethod(value, name, impliedArguments(context, UNKNOWN)) ?? NEVER);
  return opened(
    filterValues(union([bool, ...results]), isImplemented),
    operands.some(({ isOpen }) => isOpen),
  );
}
