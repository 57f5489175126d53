/** The functions that a call runs. */
import type { Call, Expression, FunctionDef, Lambda } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { hasGeneratedConstructor } from "../classes/records.ts";
import { attributeOf } from "../inference/attributes.ts";
import { type Context, rootContext } from "../inference/context.ts";
import { infer, overValues } from "../inference/expressions.ts";
import { askIn } from "../inference/search.ts";
import { isInStub } from "../inference/stubs.ts";
import { isNever, isNone, type Type, type Value } from "../inference/values.ts";
import { storedName } from "../scopes/variables.ts";
import { constructorOf } from "./constructors.ts";
import { overloadsOf } from "./overloads.ts";

export interface CallTarget {
  readonly function: FunctionDef | Lambda;
  /** The number of leading parameters that the call's own arguments don't fill, such as `self`. */
  readonly skipped: number;
  /** The class that is called, when this is its `__new__` or `__init__`. */
  readonly constructs?: PyClass;
}

export interface CallTargets {
  readonly targets: readonly CallTarget[];
  /** The call may also run something that could not be told. Overrides in subclasses don't count. */
  readonly isOpen: boolean;
}

/** The type of what is called. A method is the one of the receiver's own class. */
export function calleeType(context: Context, callee: Expression): Type {
  if (callee.kind !== "Attribute") return infer(context, callee);
  return overValues(infer(context, callee.value), (value) =>
    attributeOf(context, value, storedName(callee.attr), true),
  );
}

/** An overloaded function gives its implementation, or in a stub each overload. */
export function targetsOf(context: Context, callee: Type): CallTargets {
  const { snapshot } = context;
  const targets: CallTarget[] = [];
  let isOpen = isNever(callee);
  const add = (fn: FunctionDef | Lambda, skipped: number, constructs?: PyClass) => {
    const overloads = fn.kind === "FunctionDef" && isInStub(fn) ? overloadsOf(snapshot, fn) : [];
    for (const each of overloads.length > 0 ? overloads : [fn]) {
      const isKnown = targets.some(
        (other) => other.function === each && other.skipped === skipped && other.constructs === constructs,
      );
      if (!isKnown) targets.push({ function: each, skipped, constructs });
    }
  };
  const visit = (type: Type, skipped: number, depth: number) => {
    isOpen ||= type.isOpen;
    for (const value of type.values) visitValue(value, skipped, depth);
  };
  const visitValue = (value: Value, skipped: number, depth: number): void => {
    if (value.kind === "function") add(value.node, skipped + (value.receiver ? 1 : 0));
    else if (value.kind === "class") {
      const isGenerated = hasGeneratedConstructor(snapshot, value.cls);
      const found = ["__new__", "__init__"].flatMap((name) => constructorOf(snapshot, value.cls, name)?.fn ?? []);
      for (const fn of found)
        if (!isGenerated || (fn.name.id === "__new__" && !isInStub(fn))) add(fn, skipped + 1, value.cls);
      isOpen ||= value.cls.hasUnknownBase && found.length === 0 && !isGenerated;
    } else if (value.kind === "partial" && !value.args.hasStar)
      visit(value.callee, skipped + value.args.positional.length, depth + 1);
    else if (value.kind === "instance" && depth < 3)
      visit(attributeOf(context, value, "__call__", true), skipped, depth + 1);
    else isOpen ||= !isNone(value);
  };
  visit(callee, 0, 0);
  return { targets, isOpen };
}

export function targetsIn(context: Context, call: Call): CallTargets {
  return targetsOf(context, calleeType(context, call.func));
}

export function callTargets(snapshot: Snapshot, call: Call): CallTargets {
  return askIn(snapshot, () => targetsIn(rootContext(snapshot), call));
}
