/** Finds the declared type of a variable, a parameter or a result: in an annotation, a stub or a `# type:` comment. */
import type { Attribute, FunctionDef, NameToken, Parameter } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { Member } from "../classes/members.ts";
import { memoized } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, type Variable } from "../scopes/scope.ts";
import { declaredType } from "./declared.ts";
import { commentedParameter, commentedResult, commentedTarget } from "./hints.ts";
import { isInStub, liveBindings, twinOf, twinVariable } from "./stubs.ts";
import { type Type, union } from "./values.ts";

/** The type that the statement which assigns to `target` declares for it. */
export function declaredForTarget(snapshot: Snapshot, target: NameToken | Attribute): Type | undefined {
  const { parent } = target;
  if (parent.kind !== "AnnAssign") return isInStub(target) ? undefined : commentedTarget(snapshot, target);
  // These say nothing of the type, which is then the value's.
  const isBare = /^(Final|ClassVar|TypeAlias)$/.test(lastName(parent.annotation) ?? "");
  return isBare && parent.value ? undefined : declaredType(snapshot, parent.annotation);
}

export const declaredForVariable = memoized((snapshot, variable: Variable): Type | undefined => {
  const declared = liveBindings(snapshot, variable).flatMap(({ token, kind }) =>
    token.kind === "Name" && kind !== "del" ? (declaredForTarget(snapshot, token) ?? []) : [],
  );
  if (declared.length > 0) return union(declared);
  const twin = isInStub(variable.scope.node) ? undefined : twinVariable(snapshot, variable);
  return twin && declaredForVariable(snapshot, twin);
});

export const declaredForMember = memoized(
  (snapshot, { cls, name, variable, assignments }: Member): Type | undefined => {
    const inBody = variable && declaredForVariable(snapshot, variable);
    if (inBody) return inBody;
    const declared = assignments.flatMap((target) => declaredForTarget(snapshot, target) ?? []);
    if (declared.length > 0) return union(declared);
    const twin = isInStub(cls.node) ? undefined : twinOf(snapshot, cls.node);
    const described = twin && scopeInside(twin).variables.get(name);
    return described && declaredForVariable(snapshot, described);
  },
);

/** The function in the project's stub that describes this one. */
export function stubOfFunction(snapshot: Snapshot, fn: FunctionDef): FunctionDef | undefined {
  const twin = isInStub(fn) ? undefined : twinOf(snapshot, fn);
  return twin?.kind === "FunctionDef" ? twin : undefined;
}

/** For `*args` and `**kwargs`, the type of each item. */
export const declaredForParameter = memoized((snapshot, parameter: Parameter): Type | undefined => {
  if (parameter.annotation) return declaredType(snapshot, parameter.annotation);
  const fn = parameter.parent.parent;
  if (fn?.kind !== "FunctionDef" || isInStub(fn)) return undefined;
  const stub = stubOfFunction(snapshot, fn);
  const described = stub?.params.items.find(({ name }) => name.id === parameter.name.id)?.annotation;
  if (!stub || !described) return commentedParameter(snapshot, fn, parameter);
  return stub.decorators.some(({ value }) => lastName(value) === "overload")
    ? undefined
    : declaredType(snapshot, described);
});

export const declaredForResult = memoized((snapshot, fn: FunctionDef): Type | undefined => {
  const returns = fn.returns ?? stubOfFunction(snapshot, fn)?.returns;
  if (returns) return declaredType(snapshot, returns);
  return isInStub(fn) ? undefined : commentedResult(snapshot, fn);
});
