/** A decorated function stays itself, unless its decorators plainly make it something that can't be called. */

import type { Decorator, FunctionDef } from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { findMember, kindGivenBy } from "../classes/members.ts";
import { attributeOf } from "../inference/attributes.ts";
import { type Arguments, type Context, impliedArguments, joinArguments, rootContext } from "../inference/context.ts";
import { infer, overValues } from "../inference/expressions.ts";
import { askIn } from "../inference/search.ts";
import { solve, sparingly } from "../inference/solver.ts";
import { standardInstance } from "../inference/standard.ts";
import { isInStub } from "../inference/stubs.ts";
import {
  type FunctionValue,
  filterValues,
  isNone,
  only,
  opened,
  type Type,
  UNKNOWN,
  union,
  type Value,
} from "../inference/values.ts";
import { memoized } from "../memo.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { callType, callValue, plainResult } from "./results.ts";

/** These change neither what a function is passed nor what it gives. */
const NEUTRAL =
  /^(abc\.|typing(_extensions)?\.|warnings\.deprecated$|functools\.(lru_cache|cache|wraps)$|pytest\.mark\.|unittest\.(skip|expectedFailure))/;
/** These pass on the caller's arguments, and only those. */
const PASSES_ARGUMENTS = /^contextlib\.(async)?contextmanager$/;

function nameOf(snapshot: Snapshot, { value }: Decorator): string {
  return spelledName(snapshot, uncalled(value)) ?? "";
}

/** The decorators that may change the function, the innermost first. */
const activeDecorators = memoized((snapshot, fn: FunctionDef): Decorator[] =>
  fn.decorators.toReversed().filter((each) => {
    if (isInStub(fn)) return /contextmanager$/.test(lastName(each.value) ?? "");
    return !kindGivenBy(snapshot, each.value) && !NEUTRAL.test(nameOf(snapshot, each));
  }),
);

/** Its decorators may call it with arguments of their own. */
export function isCalledByDecorators(snapshot: Snapshot, fn: FunctionDef): boolean {
  return activeDecorators(snapshot, fn).some((each) => !PASSES_ARGUMENTS.test(nameOf(snapshot, each)));
}

/** What the decorators make of a function that is defined in `context`. */
function decorated(context: Context, fn: FunctionDef): Type {
  return solve(context.table, fn.decorators, () => {
    let type = only({ kind: "function", node: fn, closure: context.invocation && context, isUndecorated: true });
    for (const { value } of activeDecorators(context.snapshot, fn)) {
      // An unknown decorator most likely wraps what it is given.
      const result = callType(infer(context, value), impliedArguments(context, type));
      type = result.isOpen ? union([result, type]) : result;
    }
    return type;
  });
}

/** The value that `def` binds. */
export function definedValue(context: Context, fn: FunctionDef): Type {
  const { snapshot } = context;
  const itself = only({ kind: "function", node: fn, closure: context.invocation && context });
  if (!isCalledByDecorators(snapshot, fn) || isInStub(fn)) return itself;
  const type = sparingly(() => decorated(context, fn), 0.2);
  const isReplaced = type.values.every(
    (each) =>
      each.kind === "instance" &&
      !isNone(each) &&
      !each.cls.hasUnknownBase &&
      !findMember(snapshot, each.cls, "__call__"),
  );
  return isReplaced && !type.isOpen && type.values.length > 0 ? type : itself;
}

export function decoratedResult(callee: FunctionValue, args: Arguments): Type {
  const { node, receiver, closure, isUndecorated } = callee;
  const { context } = args;
  if (node.kind === "Lambda" || isUndecorated || activeDecorators(context.snapshot, node).length === 0)
    return plainResult(callee, args);
  const all = receiver ? joinArguments(impliedArguments(context, only(receiver)), args) : args;
  const wrappers = sparingly(() => decorated(closure ?? context.root, node), 0.2);
  const wrapped = sparingly(() => overValues(wrappers, (each) => callValue(each, all)), 0.4);
  const isDispatched = node.decorators.some((each) => /singledispatch/.test(nameOf(context.snapshot, each)));
  if (!wrapped.isOpen && wrapped.values.length > 0 && !isDispatched) return wrapped;
  if (!isCalledByDecorators(context.snapshot, node)) return opened(wrapped);
  const own = plainResult(callee, args);
  return opened(own.values.length > 0 ? own : wrapped);
}

/** An attribute that a function has from the object that its decorators wrap it in. */
export function wrapperAttribute(context: Context, { node, closure }: FunctionValue, name: string): Type {
  if (node.kind === "Lambda") return UNKNOWN;
  return opened(overValues(wrapperObjects(closure ?? context.root, node), (each) => attributeOf(context, each, name)));
}

/** What its decorators make of it, as far as is known. */
export function wrappersOfFunction(snapshot: Snapshot, fn: FunctionDef): readonly Value[] {
  if (!isCalledByDecorators(snapshot, fn)) return [];
  const { values, isOpen } = askIn(snapshot, () => decorated(rootContext(snapshot), fn));
  return values.filter((each) => !isOpen || each.kind !== "function" || each.node !== fn);
}

/** The objects that decorators put around a function. */
function wrapperObjects(context: Context, fn: FunctionDef): Type {
  const { snapshot } = context;
  if (fn.decorators.some((each) => /^functools\.(lru_)?cache$/.test(nameOf(snapshot, each))))
    return standardInstance(snapshot, "functools._lru_cache_wrapper");
  return filterValues(decorated(context, fn), ({ kind }) => kind === "instance");
}
