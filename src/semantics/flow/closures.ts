/** Code that shares a variable with the frame that made it, and so may see or change it at some other time. */
import type { FunctionDef, GeneratorExp, Lambda, NameToken, Node } from "../../syntax/ast.ts";
import { perObject } from "../memo.ts";
import { isInAnnotation } from "../scopes/annotations.ts";
import { type Scope, scopeOf, type Variable } from "../scopes/scope.ts";
import { frameOf, tokensOf } from "../scopes/variables.ts";
import { flowGraphOf, frameAround, type Step } from "./graph.ts";

export type Closure = FunctionDef | Lambda | GeneratorExp;

/** These are done with a generator or a `key` function by the time that they return. */
const CONSUMERS = /^(all|any|dict|frozenset|list|max|min|next|set|sorted|sum|tuple)$/;
const CONSUMING_METHODS = /^(extend|join|sort|update|writelines)$/;

/** It is handed straight to something that runs it and lets it go, as in `sum(n for n in row)`. */
export function isUsedUpAtOnce(closure: Closure): boolean {
  const { parent } = closure;
  if (closure.kind === "FunctionDef") return false;
  if (closure.kind === "GeneratorExp" && parent.kind === "Starred") return true;
  const isKey = parent.kind === "Keyword" && parent.name?.id === "key";
  const call = isKey ? parent.parent : parent;
  if (call.kind !== "Call" || (closure.kind === "Lambda" && !isKey)) return false;
  const { func } = call;
  if (func.kind === "Attribute") return CONSUMING_METHODS.test(func.attr.id);
  return func.kind === "Name" && CONSUMERS.test(func.id) && !scopeOf(func).lookup(func.id);
}

/** The outermost function, lambda or generator around `node`, within `frame`, that may run after it is made. */
export function closureAround(node: Node, frame: Scope): Closure | undefined {
  let found: Closure | undefined;
  for (let scope: Scope | undefined = scopeOf(node); scope && scope !== frame; scope = scope.parent) {
    const owner = scope.node;
    const isLazy = owner.kind === "FunctionDef" || owner.kind === "Lambda" || owner.kind === "GeneratorExp";
    if (isLazy && scope.kind !== "type_params" && !isUsedUpAtOnce(owner)) found = owner;
  }
  return found;
}

/** The tokens of `variable` that stand in the functions, lambdas, classes and generators inside its own frame. */
export const closureUses = perObject((variable: Variable): readonly NameToken[] => {
  const frame = frameOf(variable.scope);
  return tokensOf(variable).filter(
    (token) => frameOf(scopeOf(token)) !== frame || (closureAround(token, frame) && !isInAnnotation(token)),
  );
});

/** Something other than its own frame binds it, through `global` or `nonlocal`. */
export function isBoundElsewhere(variable: Variable): boolean {
  const frame = frameOf(variable.scope);
  return variable.bindings.some(({ token }) => frameOf(scopeOf(token)) !== frame);
}

/** `later`, a name or a statement of the same frame, may run after `closure` has been made. */
export function mayFollow(closure: Closure, later: Node): boolean {
  const graph = flowGraphOf(frameAround(later));
  const pending = new Set<Step>(graph.steps.get(later));
  for (const { event, predecessors } of pending) {
    if (event.kind === "closure" && event.node.start <= closure.start && closure.end <= event.node.end) return true;
    for (const step of predecessors) pending.add(step);
  }
  return false;
}
