/** Whose contents an expression stands for. */
import type { Expression, NameToken, Node } from "../../syntax/ast.ts";
import { closureUses } from "../flow/closures.ts";
import { perObject } from "../memo.ts";
import type { Binding } from "../scopes/bindings.ts";
import type { Variable } from "../scopes/scope.ts";
import { tokensOf, variableOf, variableTokensIn } from "../scopes/variables.ts";

/** The name that a binding takes its value from: all of it, or with `orPart` also an item or an attribute of it. */
function sourceOf({ node, token }: Binding, orPart: boolean): Variable | undefined {
  if (token.parent !== node) return undefined;
  let value =
    node.kind === "Assign" || node.kind === "AnnAssign"
      ? node.value
      : orPart && node.kind === "For"
        ? node.iter
        : undefined;
  while (orPart && (value?.kind === "Subscript" || value?.kind === "Attribute")) value = value.value;
  return value?.kind === "Name" ? variableOf(value) : undefined;
}

/**
 * The variables that `node` mentions and those that they are aliases of, or with `orPart` parts of. Functions, classes
 * and `import`ed modules are left out.
 */
export function rootsOf(node: Node, orPart = false): Variable[] {
  const variables = new Set(variableTokensIn(node).flatMap((token) => variableOf(token) ?? []));
  for (const { bindings } of variables)
    for (const source of bindings.flatMap((binding) => sourceOf(binding, orPart) ?? [])) variables.add(source);
  const isCode = ({ kind, node: binder }: Binding) =>
    kind === "function" || kind === "class" || binder.parent?.kind === "Import";
  return [...variables].filter(({ bindings }) => !bindings.every(isCode));
}

const READERS = /^(all|any|bool|dict|frozenset|len|list|max|min|print|repr|set|sorted|str|sum|tuple)$/;

/** Where it stands, its value is looked at and let go: it is not stored, handed on, changed or compared by identity. */
export function isOnlyLookedAt(node: Expression): boolean {
  const { parent } = node;
  switch (parent.kind) {
    case "Compare":
      return parent.ops.every((op) => !op.startsWith("is"));
    case "Subscript":
      return parent.value === node && parent.context === "load";
    case "Call":
      return (
        parent.func.kind === "Name" && parent.func !== node && READERS.test(parent.func.id) && !variableOf(parent.func)
      );
    case "IfExp":
      return parent.test === node;
    default:
      return /^(For|ComprehensionFor|If|While|Assert|UnaryOp|BinOp|FormattedValue|Starred)$/.test(parent.kind);
  }
}

function isNewContainer(node: Expression): boolean {
  if (node.kind === "Call") return node.func.kind === "Name" && /^(dict|list|set|sorted)$/.test(node.func.id);
  return /^(List|Set|Dict)(Comp)?$/.test(node.kind);
}

function keepsItPrivate(token: NameToken): boolean {
  const { parent } = token;
  if (token.kind !== "Name") return false;
  if (parent.kind === "Assign" && token.context === "store")
    return parent.targets.length === 1 && isNewContainer(parent.value);
  if (parent.kind === "AnnAssign" && parent.target === token) return !parent.value || isNewContainer(parent.value);
  if (token.context !== "load") return parent.kind === "AugAssign";
  if (parent.kind === "Attribute") {
    // A view or a bound method would let others reach it.
    const call = parent.parent;
    if (call.kind !== "Call" || call.func !== parent) return false;
    return !/^(items|keys|values)$/.test(parent.attr.id) || isOnlyLookedAt(call);
  }
  const holder = parent.kind === "Tuple" ? parent.parent : parent;
  return holder.kind === "Return" || (parent.kind === "Subscript" && parent.value === token) || isOnlyLookedAt(token);
}

const isPrivate = perObject(
  (variable: Variable): boolean =>
    variable.scope.kind === "function" &&
    closureUses(variable).length === 0 &&
    tokensOf(variable).every(keepsItPrivate),
);

/** It names a container that its function made, and that no other name or code can reach before the function ends. */
export function isPrivateContainer(node: Expression): boolean {
  const variable = node.kind === "Name" ? variableOf(node) : undefined;
  return variable !== undefined && isPrivate(variable);
}
