/** What a call gives. */
import type { FunctionDef } from "../../syntax/ast.ts";
import { classOf } from "../classes/class.ts";
import { asInstance, classVariable, specialMethod } from "../inference/attributes.ts";
import { type Arguments, allArguments, joinArguments, rootContext } from "../inference/context.ts";
import { declaredForParameter, declaredForResult } from "../inference/declarations.ts";
import { operandType, overValues } from "../inference/expressions.ts";
import { substitute, upperBound, type VariableKey, variablesIn } from "../inference/generics.ts";
import { solve, sparingly, unionOver, within } from "../inference/solver.ts";
import { standardClass } from "../inference/standard.ts";
import { isInStub } from "../inference/stubs.ts";
import { Solution } from "../inference/unify.ts";
import {
  type FunctionValue,
  instanceOf,
  isNone,
  mapValues,
  NEVER,
  only,
  type Type,
  UNKNOWN,
  union,
  type Value,
  valueKey,
} from "../inference/values.ts";
import { owningClass } from "../scopes/variables.ts";
import { matchArguments } from "./arguments.ts";
import { bodyResult, isGenerator } from "./bodies.ts";
import { construct } from "./constructors.ts";
import { decoratedResult } from "./decorators.ts";
import { signaturesFor } from "./overloads.ts";
import { specialResult } from "./special.ts";

export function callType(callee: Type, args: Arguments): Type {
  return overValues(callee, (value) => callValue(value, args));
}

export function callValue(callee: Value, args: Arguments): Type {
  return solve(args.context.table, `${valueKey(callee)}(${args.key})`, () => {
    switch (callee.kind) {
      case "function":
        return specialResult(callee, args) ?? decoratedResult(callee, args);
      case "class":
        return construct(callee, args);
      case "callable":
        return callee.result;
      case "partial":
        return callType(callee.callee, joinArguments(callee.args, args));
      default:
        return callMethod(callee, "__call__", args) ?? (isNone(callee) ? NEVER : UNKNOWN);
    }
  });
}

/** Calls a method as Python does for an operator. Undefined when the value has no such method. */
export function callMethod(value: Value, name: string, args: Arguments): Type | undefined {
  const method = specialMethod(args.context, value, name);
  return method && callType(method, args);
}

/** What the arguments make of the `wanted` type variables of a signature. */
export function solveCall(fn: FunctionDef, args: Arguments, wanted: readonly VariableKey[], skipped = 0): Solution {
  const { context } = args;
  const solution = new Solution(context);
  const { given, unknown, extraPositional, extraKeywords } = matchArguments(fn.params, args, skipped);
  for (const parameter of fn.params.items.slice(skipped)) {
    const formal = declaredForParameter(context.snapshot, parameter);
    if (!formal || !variablesIn(formal).some((each) => wanted.includes(each))) continue;
    const { mode } = parameter;
    const operands =
      mode === "star" ? extraPositional : mode === "double_star" ? extraKeywords : [given.get(parameter) ?? []].flat();
    for (const operand of operands) solution.unify(formal, operandType(operand));
    if (unknown.has(parameter) || (mode === "star" && args.hasStar) || (mode === "double_star" && args.hasDoubleStar))
      solution.unify(formal, UNKNOWN);
  }
  return solution;
}

function declaredResult(callee: FunctionValue, fn: FunctionDef, declared: Type, args: Arguments): Type {
  const variables = variablesIn(declared);
  if (variables.length === 0) return declared;
  const { context } = args;
  const all = allArguments({ receiver: callee.receiver, args });
  const owner = owningClass(fn);
  const [first] = all.positional;
  const ofReceiver = (variable: VariableKey): Type | undefined => {
    if (!owner || !first) return undefined;
    const holders = operandType(first).values.filter((each) => each.kind === "instance" || each.kind === "class");
    const cls = classOf(context.snapshot, owner);
    if (!variable) return mapValues(operandType(first), (each) => ("cls" in each ? only(asInstance(each)) : UNKNOWN));
    const types = holders.flatMap((holder) => classVariable(context, holder, cls, variable) ?? []);
    return types.length > 0 ? union(types) : undefined;
  };
  const fromReceiver = new Map(variables.map((each) => [each, ofReceiver(each)]));
  const solution = solveCall(fn, all, variables);
  return substitute(declared, (variable) => {
    const [own, solved] = [fromReceiver.get(variable), solution.get(variable)];
    // The arguments can widen a class's own type variable, as the default of `dict.get` does.
    if (own) return solved && variable ? union([own, solved]) : own;
    return solved?.values.length || solved?.isOpen === false
      ? solved
      : union([upperBound(context.snapshot, variable), UNKNOWN]);
  });
}

/** The fuel for a first look at a function's body. */
const GLANCE = 250;

/**
 * The body is first read once for all calls, with unknown arguments. It is read again for this call only if that was
 * cheap and the arguments may matter.
 */
function resultOfBody(callee: FunctionValue, args: Arguments): Type {
  const { node, closure } = callee;
  const { context } = args;
  if (!closure && node.kind === "FunctionDef" && !node.isAsync && !isGenerator(node)) {
    const { type, isCut } = within(GLANCE, () => bodyResult(rootContext(context.snapshot, "local"), node));
    const [value, ...others] = type.values;
    const isFixed = value?.kind === "instance" && value.isExact && !value.origin && others.length === 0;
    if (type.isOpen ? isCut : isFixed) return type;
  }
  return sparingly(() => bodyResult(context.enter(callee, args), node), 0.7);
}

/** The result of a function as if it had no decorators. */
export function plainResult(callee: FunctionValue, args: Arguments): Type {
  const { node } = callee;
  const { context } = args;
  const inBody = () => resultOfBody(callee, args);
  if (node.kind === "Lambda") return inBody();
  return unionOver(signaturesFor(callee, node, args), (fn) => {
    const declared = declaredForResult(context.snapshot, fn);
    if (!declared) return isInStub(node) ? UNKNOWN : inBody();
    const result = declaredResult(callee, fn, declared, args);
    const isCoroutine = fn.isAsync && !isGenerator(node);
    const type = isCoroutine
      ? instanceOf(standardClass(context.snapshot, "typing.Coroutine"), [UNKNOWN, UNKNOWN, result])
      : result;
    return declared.isOpen && !isInStub(node) ? union([type, inBody()]) : type;
  });
}
