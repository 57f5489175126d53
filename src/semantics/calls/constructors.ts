/** What calling a class makes. */
import type { FunctionDef, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember, type Member } from "../classes/members.ts";
import { hasGeneratedConstructor, recordFields } from "../classes/records.ts";
import { argumentAs } from "../inference/containers.ts";
import { type Arguments, type Context, impliedArguments, joinArguments } from "../inference/context.ts";
import { declaredForMember, declaredForParameter, declaredForResult } from "../inference/declarations.ts";
import { operandType } from "../inference/expressions.ts";
import { asBase, substitute, typeParametersOf, variablesIn } from "../inference/generics.ts";
import { sparingly, unionOver } from "../inference/solver.ts";
import { isInStub } from "../inference/stubs.ts";
import { Solution } from "../inference/unify.ts";
import {
  type ClassValue,
  generalized,
  type Instance,
  mapValues,
  NEVER,
  only,
  opened,
  type Type,
  UNKNOWN,
  union,
} from "../inference/values.ts";
import { overloadsOf, signaturesFor } from "./overloads.ts";
import { callValue, solveCall } from "./results.ts";
import { specialObject } from "./special.ts";

/** The method `__new__` or `__init__` that the class has from anything but `object`. */
export function constructorOf(
  snapshot: Snapshot,
  cls: PyClass,
  name: string,
): { fn: FunctionDef; owner: PyClass } | undefined {
  for (const owner of cls.mro) {
    const member = findMember(snapshot, owner, name);
    const fn = member?.cls === owner ? member.variable?.bindings.at(-1)?.node : undefined;
    if (fn?.kind === "FunctionDef") return { fn, owner };
  }
  return undefined;
}

export function construct(value: ClassValue, args: Arguments): Type {
  const special = specialObject(value, args);
  if (special) return special;
  const { cls, isExact } = value;
  const { context, call } = args;
  const { snapshot } = context;
  const isTelling = cls.isStandard || args.positional.length + args.keywords.size > 0;
  const origin = isTelling && !value.args ? { node: call ?? cls.node, context, args } : undefined;
  const instance = only({ kind: "instance", cls, isExact, args: value.args, origin });
  if (cls.isStandard) return instance;
  const interceptor = cls.metaclass && constructorOf(snapshot, cls.metaclass, "__call__");
  const maker = constructorOf(snapshot, cls, "__new__")?.fn;
  const made =
    maker && !isInStub(maker)
      ? sparingly(
          () =>
            callValue({ kind: "function", node: maker }, joinArguments(impliedArguments(context, only(value)), args)),
          0.3,
        )
      : NEVER;
  const others = mapValues(made, (each) => (each.kind === "instance" && each.cls === cls ? NEVER : only(each)));
  return opened(union([instance, others]), interceptor !== undefined && !isInStub(interceptor.fn));
}

/** The context in which `frame` ran when this object was made, if `frame` is its `__init__`. */
export function constructorContext(instance: Instance, frame: Node): Context | undefined {
  const args = frame.kind === "FunctionDef" && frame.name.id === "__init__" ? instance.origin?.args : undefined;
  const fn = args && constructorOf(args.context.snapshot, instance.cls, "__init__")?.fn;
  return fn === frame ? args?.context.enter({ kind: "function", node: fn, receiver: instance }, args) : undefined;
}

/** What was passed for a field when this record was made. */
export function fieldArgument(instance: Instance, field: Member): Type | undefined {
  const args = instance.origin?.args;
  if (!args || !hasGeneratedConstructor(args.context.snapshot, instance.cls)) return undefined;
  const operand =
    args.keywords.get(field.name) ?? args.positional[recordFields(args.context.snapshot, instance.cls).indexOf(field)];
  return operand && operandType(operand);
}

/** The type argument at `index` that the call of a generic class gives its instance. */
export function constructedArgument(instance: Instance, args: Arguments, index: number): Type {
  const { context } = args;
  const { snapshot } = context;
  const { cls } = instance;
  const variable = typeParametersOf(snapshot, cls)[index];
  if (!cls.isStandard && hasGeneratedConstructor(snapshot, cls)) {
    const solution = new Solution(context);
    for (const field of recordFields(snapshot, cls)) {
      const formal = declaredForMember(snapshot, field);
      if (formal && variablesIn(formal).includes(variable))
        solution.unify(formal, fieldArgument(instance, field) ?? UNKNOWN);
    }
    return solution.get(variable) ?? UNKNOWN;
  }
  const found = ["__init__", "__new__"].flatMap((name) => constructorOf(snapshot, cls, name) ?? []);
  const [nearest] = found.sort((a, b) => cls.mro.indexOf(a.owner) - cls.mro.indexOf(b.owner));
  if (!nearest) return UNKNOWN;

  const isNew = nearest.fn.name.id === "__new__";
  const receiver = isNew ? ({ kind: "class", cls, isExact: true } as const) : generalized(instance);
  const leader = overloadsOf(snapshot, nearest.fn)[0] ?? nearest.fn;
  return unionOver(signaturesFor({ kind: "function", node: leader, receiver }, leader, args), (fn) => {
    const [self] = fn.params.items;
    const [declared] =
      (isNew ? declaredForResult(snapshot, fn) : self && declaredForParameter(snapshot, self))?.values ?? [];
    const inherited = asBase(snapshot, cls, nearest.owner).findIndex((each) => variablesIn(each).includes(variable));
    const formal =
      declared?.kind === "instance" && declared.cls === cls && declared.args
        ? argumentAs(context, declared, cls, index)
        : inherited < 0
          ? UNKNOWN
          : only({ kind: "variable", node: typeParametersOf(snapshot, nearest.owner)[inherited] });
    const solution = solveCall(fn, args, variablesIn(formal), 1);
    // A container that is made empty holds only what is added later.
    const isEmpty = /^(builtins|collections|queue|asyncio\.queues)\./.test(cls.standardName);
    return substitute(formal, (each) => solution.get(each) ?? (isEmpty ? NEVER : UNKNOWN));
  });
}
