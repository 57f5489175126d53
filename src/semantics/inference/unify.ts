/** Matches the types of arguments against declared ones: whether they fit, and what they make of type variables. */
import type { Snapshot } from "../../workspace/snapshot.ts";
import { callMethod, callValue } from "../calls/results.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { getOrMake, memoized } from "../memo.ts";
import { scopeInside } from "../scopes/scope.ts";
import { argumentAs, itemsOf } from "./containers.ts";
import { type Context, impliedArguments, unknownArguments } from "./context.ts";
import { declaredType } from "./declared.ts";
import { operandType } from "./expressions.ts";
import { asBase, substitute, typeParametersOf, upperBound, type VariableKey, variablesIn } from "./generics.ts";
import { type Instance, isNone, only, type Type, UNKNOWN, union, type Value } from "./values.ts";

const DEEPEST = 6;

/** The methods that a protocol asks for. */
const protocolMethods = memoized((_snapshot, protocol: PyClass) =>
  protocol.mro.flatMap((cls) =>
    [...scopeInside(cls.node).variables.values()].flatMap(({ name, bindings: [first] }) =>
      first?.node.kind === "FunctionDef" && !/^__(init|new|class_getitem)__$/.test(name)
        ? { cls, name, fn: first.node }
        : [],
    ),
  ),
);

/** `value` is an instance of `cls`, by inheritance or, for a protocol, by having its methods. */
export function conforms(snapshot: Snapshot, value: Value, cls: PyClass): boolean {
  if (value.kind === "class" && cls.standardName === "builtins.type") return true;
  const own = value.kind === "instance" ? value.cls : value.kind === "class" ? value.cls.metaclass : undefined;
  if (!own) return false;
  if (own.isSubclassOf(cls)) return true;
  if (!cls.isProtocol) return false;
  return protocolMethods(snapshot, cls).every(
    ({ name, fn }) =>
      findMember(snapshot, own, name) ||
      (cls.isStandard && fn.decorators.length === 0 && cls.standardName.startsWith("typing.")),
  );
}

const PROMOTED: Readonly<Record<string, RegExp>> = {
  "builtins.float": /^builtins\.(int|bool)$/,
  "builtins.complex": /^builtins\.(int|bool|float)$/,
};

export function fits(snapshot: Snapshot, formal: Value, actual: Value): boolean {
  switch (formal.kind) {
    case "variable": {
      if (formal.isClass) return actual.kind === "class";
      const bound = upperBound(snapshot, formal.node);
      return bound.isOpen || bound.values.some((each) => fits(snapshot, each, actual));
    }
    case "callable":
      return actual.kind !== "instance" || findMember(snapshot, actual.cls, "__call__") !== undefined;
    case "class":
      return actual.kind === "class" && actual.cls.isSubclassOf(formal.cls);
    case "instance":
      if (conforms(snapshot, actual, formal.cls)) return true;
      if (actual.kind !== "instance") return formal.cls.isProtocol;
      return actual.cls.hasUnknownBase || (PROMOTED[formal.cls.standardName]?.test(actual.cls.standardName) ?? false);
    default:
      return false;
  }
}

/** What the arguments of one call make of the type variables in its signature. */
export class Solution {
  readonly #found = new Map<VariableKey, Type[]>();
  #depth = 0;

  constructor(private readonly context: Context) {}

  get(variable: VariableKey): Type | undefined {
    const found = this.#found.get(variable);
    return found && union(found);
  }

  unify(formal: Type, actual: Type): void {
    if (variablesIn(formal).length === 0) return;
    if (actual.isOpen || this.#depth > DEEPEST) this.#giveUp(formal);
    else for (const variable of actual.values.length === 0 ? variablesIn(formal) : []) this.#add(variable, actual);
    if (this.#depth > DEEPEST) return;
    this.#depth++;
    for (const value of actual.values) this.#unifyValue(formal, value);
    this.#depth--;
  }

  #add(variable: VariableKey, type: Type): void {
    getOrMake(this.#found, variable, () => []).push(type);
  }

  #giveUp(formal: Type): void {
    for (const variable of variablesIn(formal)) this.#add(variable, UNKNOWN);
  }

  #unifyValue(formal: Type, actual: Value): void {
    const { snapshot } = this.context;
    const fitting = (each: Value) => each.kind !== "variable" && fits(snapshot, each, actual);
    const match = formal.values.find(fitting) ?? formal.values.find((each) => each.kind === "variable");
    if (!match) {
      if (!isNone(actual)) this.#giveUp(formal);
    } else if (match.kind === "variable") {
      const instance = actual.kind === "class" ? only({ ...actual, kind: "instance", isExact: false }) : UNKNOWN;
      this.#add(match.node, match.isClass ? instance : only(actual));
    } else if (variablesIn(only(match)).length === 0) return;
    else if (match.kind === "callable") this.unify(match.result, callValue(actual, unknownArguments(this.context)));
    else if (match.kind === "instance") this.#unifyInstance(match, actual);
    else this.#giveUp(only(match));
  }

  #unifyInstance(formal: Instance, actual: Value): void {
    const { context } = this;
    if (actual.kind !== "instance" || !actual.cls.mro.includes(formal.cls)) {
      this.#unifyByMethods(formal, actual);
      return;
    }
    const items = formal.items && itemsOf(context, actual)?.map(operandType);
    for (const [index, each] of (formal.items ?? formal.args ?? []).entries()) {
      if (variablesIn(each).length === 0) continue;
      this.unify(
        each,
        items ? (items[index] ?? UNKNOWN) : argumentAs(context, actual, formal.cls, formal.items ? 0 : index),
      );
    }
  }

  #unifyByMethods(formal: Instance, actual: Value): void {
    const { snapshot } = this.context;
    const parameters = typeParametersOf(snapshot, formal.cls);
    for (const { cls, name, fn } of formal.cls.isProtocol ? protocolMethods(snapshot, formal.cls) : []) {
      const [own, inherited] = [typeParametersOf(snapshot, cls), asBase(snapshot, formal.cls, cls)];
      const inProtocol = substitute(
        declaredType(snapshot, fn.returns),
        (each) => inherited[own.indexOf(each)] ?? UNKNOWN,
      );
      const result = substitute(inProtocol, (each) => formal.args?.[parameters.indexOf(each)] ?? UNKNOWN);
      // An iterator's `__iter__` gives itself, which says nothing new.
      if (variablesIn(result).length === 0 || result.values.some((each) => "cls" in each && each.cls === formal.cls))
        continue;
      const args = fn.params.items.length > 1 ? unknownArguments(this.context) : impliedArguments(this.context);
      this.unify(result, callMethod(actual, name, args) ?? UNKNOWN);
    }
    for (const variable of variablesIn(only(formal))) if (!this.#found.has(variable)) this.#add(variable, UNKNOWN);
  }
}
