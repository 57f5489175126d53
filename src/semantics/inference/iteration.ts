/** What loops, unpacking, `await` and `with` take out of a value. */
import { callMethod } from "../calls/results.ts";
import { argumentAs, itemsOf } from "./containers.ts";
import { type Context, impliedArguments } from "./context.ts";
import { operandType, overValues } from "./expressions.ts";
import { unionOver } from "./solver.ts";
import { standardClass } from "./standard.ts";
import { instanceOf, only, type Type, UNKNOWN, type Value } from "./values.ts";

/** The classes whose first type argument is what a loop gives. */
const PLAIN = /^(builtins\.(list|set|frozenset|dict|tuple)|typing\.(Async)?(Iterable|Iterator|Generator))$/;

function call(context: Context, type: Type, name: string): Type {
  return overValues(type, (value) => callMethod(value, name, impliedArguments(context)) ?? UNKNOWN);
}

/** The type argument at `index` of `value`, if it is an instance of the standard class with that name. */
function argumentOf(context: Context, value: Value, standardName: string, index: number): Type | undefined {
  const base = value.kind === "instance" && value.cls.mro.find((each) => each.standardName === standardName);
  return base ? argumentAs(context, value, base, index) : undefined;
}

export function iterated(context: Context, type: Type, isAsync = false): Type {
  return overValues(type, (value) => {
    if (value.kind === "instance" && PLAIN.test(value.cls.standardName))
      return argumentAs(context, value, value.cls, 0);
    const iterator = callMethod(value, isAsync ? "__aiter__" : "__iter__", impliedArguments(context));
    if (!iterator) return indexedLoop(context, value);
    return isAsync ? awaited(context, call(context, iterator, "__anext__")) : call(context, iterator, "__next__");
  });
}

/** With no `__iter__`, Python indexes. */
function indexedLoop(context: Context, value: Value): Type {
  return (
    callMethod(value, "__getitem__", impliedArguments(context, instanceOf(standardClass(context.snapshot, "int")))) ??
    UNKNOWN
  );
}

export function awaited(context: Context, type: Type): Type {
  return overValues(
    type,
    (value) =>
      argumentOf(context, value, "typing.Coroutine", 2) ??
      delegatedResult(context, call(context, only(value), "__await__")),
  );
}

/** What `yield from` gives. */
export function delegatedResult(context: Context, type: Type): Type {
  return overValues(type, (value) => argumentOf(context, value, "typing.Generator", 2) ?? UNKNOWN);
}

/** What `with value as …` binds. */
export function entered(context: Context, type: Type, isAsync: boolean): Type {
  return isAsync ? awaited(context, call(context, type, "__aenter__")) : call(context, type, "__enter__");
}

/** What goes to the target at `index` of `count`, of which the one at `star`, if any, takes the rest as a list. */
export function unpacked(context: Context, type: Type, index: number, count: number, star: number): Type {
  const taken = overValues(type, (value) => {
    const items = value.kind === "instance" ? itemsOf(context, value) : undefined;
    if (!items) return iterated(context, only(value));
    if (index === star) return unionOver(items.slice(index, items.length - (count - index - 1)), operandType);
    const item = items.at(star >= 0 && index > star ? index - count : index);
    return item ? operandType(item) : UNKNOWN;
  });
  return index === star ? instanceOf(standardClass(context.snapshot, "list"), [taken]) : taken;
}
