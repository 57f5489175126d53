/** When a piece of code runs: while its module loads, later, or never. */
import type { Expression, Module, Node, Statement } from "../../syntax/ast.ts";
import { ancestors, contains, isStatement, moduleOf } from "../../syntax/walk.ts";
import { hasLazyAnnotations, isInAnnotation, lastName } from "../scopes/annotations.ts";
import { scopeOf } from "../scopes/scope.ts";

export function isTypeCheckingBlock(node: Node): boolean {
  return node.kind === "If" && lastName(node.test) === "TYPE_CHECKING";
}

/** `if __name__ == "__main__":` */
export function isMainBlock(node: Node): boolean {
  if (node.kind !== "If" || node.test.kind !== "Compare" || node.test.ops[0] !== "==") return false;
  const sides = [node.test.left, ...node.test.comparators];
  return (
    sides.some((side) => lastName(side) === "__name__") &&
    sides.some((side) => side.kind === "Constant" && side.value === "__main__")
  );
}

export function isInBlock(block: readonly Statement[], node: Node): boolean {
  const [first, last] = [block[0], block.at(-1)];
  if (!first || !last) return false;
  const start = "decorators" in first ? (first.decorators[0] ?? first).start : first.start;
  return contains({ start, end: last.end }, node);
}

export function isUnderTypeChecking(node: Node): boolean {
  return [...ancestors(node)].some(
    (each) => each.kind === "If" && isTypeCheckingBlock(each) && isInBlock(each.body, node),
  );
}

/** It is in the body of a `try` that has handlers, which may be waiting for it to fail. */
export function isTried(node: Node): boolean {
  for (const each of ancestors(node)) {
    if (each.kind === "FunctionDef") break;
    if (each.kind === "Try" && each.handlers.length > 0 && isInBlock(each.body, node)) return true;
    const suppresses = (value: Expression) =>
      value.kind === "Call" && /^(suppress|raises)$/.test(lastName(value.func) ?? "");
    if (each.kind === "With" && each.items.some(({ value }) => suppresses(value))) return true;
  }
  return false;
}

/** Only a type checker reads it. */
export function isNeverEvaluated(node: Node): boolean {
  if (isUnderTypeChecking(node)) return true;
  if (!isInAnnotation(node)) return false;
  const outer = [...ancestors(node)];
  const isOfLocal = outer.find(isStatement)?.kind === "AnnAssign" && scopeOf(node).kind === "function";
  return isOfLocal || hasLazyAnnotations(moduleOf(node)) || outer.some(({ kind }) => kind === "Constant");
}

/** It is in the body of a function or a lambda, or in the value of a `type` statement. */
export function isDeferred(node: Node): boolean {
  for (let scope = scopeOf(node); scope.parent; scope = scope.parent) if (scope.kind === "function") return true;
  return [...ancestors(node)].some(({ kind }) => kind === "TypeAlias" || kind === "TypeParam");
}

export function runsAtLoad(node: Node): boolean {
  return !isDeferred(node) && !isNeverEvaluated(node);
}

/** The statement of the module's own body that holds `node`. */
export function topStatementOf(node: Exclude<Node, Module>): Statement {
  let top: Node = node;
  for (const each of ancestors(node)) if (each.kind !== "Module") top = each;
  return top as Statement;
}
