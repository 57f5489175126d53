/** The questions that other layers ask of inference. */
import type { Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { Variable } from "../scopes/scope.ts";
import { argumentAs } from "./containers.ts";
import { rootContext } from "./context.ts";
import { infer } from "./expressions.ts";
import { typeParametersOf } from "./generics.ts";
import { askIn } from "./search.ts";
import { ask } from "./solver.ts";
import { generalized, type Instance, isNever, isNone, only, type Type, UNKNOWN, union, type Value } from "./values.ts";
import { variableType } from "./variables.ts";

function answer(snapshot: Snapshot, question: () => Type): Type {
  return tidied(askIn(snapshot, question));
}

/** Code assist asks one question at a time, so each can have a second try. */
function answerAlone(question: () => Type): Type {
  return tidied(ask(question, () => true));
}

/** Code that seems never to give a value is unknown, and each class of object is listed once. */
function tidied(type: Type): Type {
  if (isNever(type)) return UNKNOWN;
  const { values, isOpen } = type;
  const hasTwin = (value: Value) =>
    value.kind === "instance" &&
    values.some((other) => other !== value && other.kind === "instance" && other.cls === value.cls);
  if (!values.some(hasTwin)) return type;
  const isExact = ({ cls }: Instance) =>
    values.every((each) => each.kind !== "instance" || each.cls !== cls || each.isExact);
  const merged = values.map((each) =>
    each.kind === "instance" && hasTwin(each) ? generalized({ ...each, isExact: isExact(each) }) : each,
  );
  return { values: union(merged.map(only)).values, isOpen };
}

export function typeOf(snapshot: Snapshot, node: Expression): Type {
  return answer(snapshot, () => infer(rootContext(snapshot), node));
}

/**
 * For completion and the like, which want values fast and don't mind whether they are all. It searches the project
 * only where the code at hand tells nothing.
 */
export function likelyTypeOf(snapshot: Snapshot, node: Expression): Type {
  const quick = answerAlone(() => infer(rootContext(snapshot, "quick"), node));
  return !quick.isOpen || quick.values.some((value) => !isNone(value))
    ? quick
    : answerAlone(() => infer(rootContext(snapshot), node));
}

/** All that a variable may hold, at any point. */
export function typeOfVariable(snapshot: Snapshot, variable: Variable): Type {
  return answer(snapshot, () => variableType(rootContext(snapshot), variable));
}

/** One type for each type parameter of the instance's class: what a list holds, or a dict's keys and values. */
export function typeArgumentsOf(snapshot: Snapshot, value: Instance): Type[] {
  return typeParametersOf(snapshot, value.cls).map((_, index) =>
    answer(snapshot, () => argumentAs(rootContext(snapshot), value, value.cls, index)),
  );
}
