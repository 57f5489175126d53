/** Type variables: which ones a class or a type has, and putting types in their place. */
import type { Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { memoized, perObject } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { classesOf, declaredType, subscriptItems } from "./declared.ts";
import { mapValues, only, shallow, type Type, UNKNOWN, union, type Value } from "./values.ts";

/** The node of a type variable. `Self` has none. */
export type VariableKey = Node | undefined;

function innerTypes(value: Value): readonly Type[] {
  if (value.kind === "callable") return [value.result];
  if (value.kind === "instance") return value.items ?? value.args ?? [];
  return value.kind === "class" ? (value.args ?? []) : [];
}

/** In the order of their first appearance. */
export const variablesIn = perObject((type: Type): readonly VariableKey[] => [
  ...new Set(
    type.values.flatMap((value) =>
      value.kind === "variable" ? [value.node] : innerTypes(value).flatMap((each) => variablesIn(each)),
    ),
  ),
]);

export function substitute(type: Type, lookup: (variable: VariableKey) => Type): Type {
  if (variablesIn(type).length === 0) return type;
  const inner = (each: Type) => shallow(substitute(each, lookup));
  return mapValues(type, (value) => {
    switch (value.kind) {
      case "variable":
        return value.isClass ? classesOf(lookup(value.node)) : lookup(value.node);
      case "instance":
        return only({ ...value, args: value.args?.map(inner), items: value.items?.map(inner) });
      case "class":
        return only({ ...value, args: value.args?.map(inner) });
      case "callable":
        return only({ kind: "callable", result: inner(value.result) });
      default:
        return only(value);
    }
  });
}

/** What a type variable may be, by its bound or its constraints. */
export function upperBound(snapshot: Snapshot, variable: VariableKey): Type {
  let bounds = variable?.kind === "TypeParam" && variable.bound ? subscriptItems(variable.bound) : [];
  if (variable?.kind === "Call") {
    const bound = variable.keywords.find(({ name }) => name?.id === "bound");
    bounds = bound ? [bound.value] : variable.args.slice(1);
  }
  return bounds.length > 0
    ? substitute(union(bounds.map((each) => declaredType(snapshot, each))), () => UNKNOWN)
    : UNKNOWN;
}

export const typeParametersOf = memoized((snapshot, { node }: PyClass): readonly VariableKey[] => {
  if (node.typeParams.length > 0) return node.typeParams;
  const generic = node.bases.filter((base) => base.kind === "Subscript");
  const listing = generic.find(({ value }) => /^(Generic|Protocol)$/.test(lastName(value) ?? ""));
  const items = (listing ? [listing] : generic).flatMap(({ slice }) => subscriptItems(slice));
  return [...new Set(items.flatMap((each) => variablesIn(declaredType(snapshot, each))))];
});

/** `base` as a type in terms of the type parameters of `cls`, which inherits from it. */
export function asBase(snapshot: Snapshot, cls: PyClass, base: PyClass): readonly Type[] {
  if (cls === base) return typeParametersOf(snapshot, cls).map((node) => only({ kind: "variable", node }));
  const next = cls.bases.find((each) => each.mro.includes(base));
  const expression = next && cls.baseExpression(next);
  const [given] = expression ? declaredType(snapshot, expression).values : [];
  if (!next) return [];
  const args = given?.kind !== "instance" ? [] : given.items ? [union(given.items)] : (given.args ?? []);
  const parameters = typeParametersOf(snapshot, next);
  return asBase(snapshot, next, base).map((each) =>
    substitute(each, (variable) => args[parameters.indexOf(variable)] ?? UNKNOWN),
  );
}
