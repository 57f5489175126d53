import type { ClassDef, FunctionDef, Name, NameToken, Node } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { perObject } from "../memo.ts";
import { isInAnnotation, tokensIn, tokensSpelled } from "./annotations.ts";
import { bindingAt, givesValue, isUnconditional, takesEffectAt } from "./bindings.ts";
import { type Scope, scopeOf, type Variable } from "./scope.ts";

/** The token reads, binds or declares a variable. Attributes, keywords and the inner parts of imports don't. */
export function isVariableToken(token: NameToken): boolean {
  const { kind } = token.parent;
  return token.kind === "Name" || kind === "Global" || kind === "Nonlocal" || bindingAt(token) !== undefined;
}

/** The name as Python stores it: `_Shop__stock` for `__stock` inside `class Shop`. */
export function storedName(token: NameToken): string {
  return token.id.startsWith("__") ? mangle(token.id, scopeOf(token).className) : token.id;
}

/** The variable of this file that `token` names. There is none for a builtin, or a name that only a star import gives. */
export function variableOf(token: NameToken): Variable | undefined {
  if (!isVariableToken(token)) return undefined;
  const scope = scopeOf(token);
  const variable = scope.lookup(token.id);
  if (variable?.scope.kind !== "class" || token.kind !== "Name" || token.context !== "load") return variable;
  if (boundAt(variable, token) !== "never") return variable;
  if (isInAnnotation(token) && variable.bindings.some(({ kind }) => kind === "class")) return variable;
  // A class body that reads one of its own names before binding it gets the global, skipping any function between.
  return scope.module.variables.get(variable.name);
}

/** Whether a variable of a class or module has been bound by the time that the same body reaches `use`. */
export function boundAt(variable: Variable, use: Node): "always" | "maybe" | "never" {
  const bindings = variable.bindings.filter(givesValue);
  const earlier = bindings.filter((binding) => takesEffectAt(binding) <= use.start);
  if (earlier.some(isUnconditional)) return "always";
  if (earlier.length > 0 || bindings.some(({ token }) => scopeOf(token) !== variable.scope)) return "maybe";
  for (const loop of ancestors(use)) {
    if (loop === variable.scope.node) break;
    const repeats = loop.kind === "While" || (loop.kind === "For" && !contains(loop.iter, use));
    if (repeats && bindings.some(({ token }) => contains(loop, token))) return "maybe";
  }
  return "never";
}

/** Every token of `variable` in its own file, in order: bindings, reads, declarations and quoted annotations. */
export const tokensOf = perObject((variable: Variable): readonly NameToken[] => {
  const { node } = variable.scope;
  const spellings = new Set([variable.name, ...variable.bindings.map(({ token }) => token.id)]);
  return [...spellings]
    .flatMap((spelling) => tokensSpelled(fileOf(node), spelling, node))
    .filter((token) => variableOf(token) === variable)
    .sort((a, b) => a.start - b.start);
});

/** It takes the variable's value, as `x += 1` does too. */
export function isRead(token: NameToken): token is Name {
  return token.kind === "Name" && (token.context === "load" || token.parent.kind === "AugAssign");
}

/** Every token under `root` that names a variable, in order, with those of inner scopes and quoted annotations. */
export function variableTokensIn(root: Node): NameToken[] {
  return tokensIn(root).filter(isVariableToken);
}

/** The module, class or function whose frame runs the code of `scope`. Comprehensions count as part of it. */
export function frameOf(scope: Scope): Scope {
  return scope.parent && (scope.kind === "comprehension" || scope.kind === "type_params")
    ? frameOf(scope.parent)
    : scope;
}

/** The class whose body defines `definition`, also under an `if` or a `try`. */
export function owningClass(definition: FunctionDef | ClassDef): ClassDef | undefined {
  const { node } = scopeOf(definition);
  return node.kind === "ClassDef" ? node : undefined;
}
