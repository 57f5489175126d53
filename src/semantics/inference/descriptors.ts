/** What becomes of a value in a class's body when it is read through the class or an instance. */
import { callMethod, callType, callValue } from "../calls/results.ts";
import { findMember, methodKind } from "../classes/members.ts";
import { lastName } from "../scopes/annotations.ts";
import { asInstance, type Holder } from "./attributes.ts";
import { type Context, impliedArguments } from "./context.ts";
import { classesOf } from "./declared.ts";
import { operandType, overValues } from "./expressions.ts";
import { noneType, standardInstance } from "./standard.ts";
import { type FunctionValue, type Instance, mapValues, only, type Type, UNKNOWN, type Value } from "./values.ts";

/** Where the value stands: in the class's body, in an annotation there, or in the body of the metaclass. */
export type Source = "body" | "declaration" | "metaclass";

function classOfHolder({ cls, isExact, args }: Holder): Value {
  return { kind: "class", cls, isExact, args };
}

function bindFunction(context: Context, fn: FunctionValue, holder: Holder, source: Source): Type {
  if (fn.receiver) return only(fn);
  const isOnObject = holder.kind === "instance" || source === "metaclass";
  switch (methodKind(context.snapshot, fn.node)) {
    case "static":
      return only(fn);
    case "class":
      return only({ ...fn, receiver: classOfHolder(holder) });
    case "property": {
      const decorators = fn.node.kind === "FunctionDef" ? fn.node.decorators : [];
      const isOfClass = decorators.some(({ value }) => /class_?(property|method)/i.test(lastName(value) ?? ""));
      if (!isOnObject && !isOfClass) return standardInstance(context.snapshot, "property");
      return callValue({ ...fn, receiver: isOfClass ? classOfHolder(holder) : holder }, impliedArguments(context));
    }
    default:
      return only(isOnObject ? { ...fn, receiver: holder } : fn);
  }
}

/** `property(get)`, `staticmethod(f)` and their kin, called rather than used as decorators. */
function unwrap(context: Context, { cls, origin }: Instance, holder: Holder): Type | undefined {
  const kind = /^(?:builtins|functools)\.(?:cached_)?(property|staticmethod|classmethod)$/.exec(cls.standardName)?.[1];
  if (!kind || !origin?.args) return undefined;
  const argument = origin.args.positional[0] ?? origin.args.keywords.get("fget");
  const wrapped = argument ? operandType(argument) : UNKNOWN;
  if (kind === "property")
    return holder.kind === "class" ? undefined : callType(wrapped, impliedArguments(context, only(holder)));
  const receiver = kind === "classmethod" ? classOfHolder(holder) : undefined;
  return mapValues(wrapped, (each) => only(each.kind === "function" && receiver ? { ...each, receiver } : each));
}

export function bindTo(context: Context, type: Type, holder: Holder, source: Source = "body"): Type {
  const { snapshot } = context;
  return overValues(type, (value) => {
    if (value.kind === "function")
      return source === "declaration" ? only(value) : bindFunction(context, value, holder, source);
    if (value.kind !== "instance" || !findMember(snapshot, value.cls, "__get__")) return only(value);
    if (source === "declaration" && value.cls.isStandard) return only(value);
    const object = holder.kind === "instance" ? only(holder) : noneType(snapshot);
    const args = impliedArguments(context, object, classesOf(only(asInstance(holder))));
    return unwrap(context, value, holder) ?? callMethod(value, "__get__", args) ?? UNKNOWN;
  });
}
