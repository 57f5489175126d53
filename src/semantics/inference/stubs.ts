/** What is special about `.pyi` files: branches on the version and platform, and the source that a stub describes. */
import type { ClassDef, Expression, FunctionDef, Module, Node } from "../../syntax/ast.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Binding } from "../scopes/bindings.ts";
import { scopeInside, scopeOf, type Variable } from "../scopes/scope.ts";

export function isInStub(node: Node): boolean {
  return fileOf(node).path.endsWith(".pyi");
}

function compareVersion(snapshot: Snapshot, wanted: readonly Expression[]): number {
  const { version } = snapshot.environment;
  for (const [index, part] of wanted.entries()) {
    // The micro version is taken to be the latest.
    const difference = (version[index] ?? 99) - (part.kind === "Constant" ? Number(part.value) : 0);
    if (difference !== 0) return difference;
  }
  return 1;
}

function staticTruth(snapshot: Snapshot, test: Expression): boolean | undefined {
  if (test.kind === "BoolOp") {
    const truths = test.values.map((each) => staticTruth(snapshot, each));
    const decisive = test.op === "or";
    return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
  }
  if (test.kind !== "Compare") return undefined;
  const [[op], [right], subject] = [test.ops, test.comparators, lastName(test.left)];
  if (subject === "platform" && right?.kind === "Constant") return (right.value === process.platform) === (op === "==");
  if (subject !== "version_info" || right?.kind !== "Tuple" || (op !== ">=" && op !== "<")) return undefined;
  return compareVersion(snapshot, right.elts) > 0 === (op === ">=");
}

/** It is in a branch for another version of Python or another platform. */
export function isRuledOut(snapshot: Snapshot, node: Node): boolean {
  for (let child = node; child.parent; child = child.parent) {
    const { parent } = child;
    if (parent.kind !== "If") continue;
    const isElse = parent.orelse.some((statement) => contains(statement, child));
    if (staticTruth(snapshot, parent.test) === isElse) return true;
  }
  return false;
}

/**
 * The bindings that hold for the project's Python. Source keeps every branch, since it may run on any, and so does a
 * stub's name that only another version or platform has.
 */
export function liveBindings(snapshot: Snapshot, { bindings, scope }: Variable): readonly Binding[] {
  if (bindings.length === 1 || !isInStub(scope.node)) return bindings;
  const live = bindings.filter(({ node }) => !isRuledOut(snapshot, node));
  return live.length > 0 ? live : bindings;
}

type Definition = Module | ClassDef | FunctionDef;

/** The same module, class or function in the other one of `x.py` and `x.pyi`. */
export const twinOf = memoized((snapshot, node: Definition): Definition | undefined => {
  if (node.kind === "Module") {
    const { path } = fileOf(node);
    const other = path.endsWith(".pyi") ? path.slice(0, -1) : `${path}i`;
    return snapshot.isProject(path) && snapshot.kind(other) === "file" ? snapshot.file(other)?.module : undefined;
  }
  const variable = scopeOf(node).lookupOwn(node.name.id);
  const twin =
    variable && twinVariable(snapshot, variable)?.bindings.find((each) => each.node.kind === node.kind)?.node;
  return twin?.kind === "ClassDef" || twin?.kind === "FunctionDef" ? twin : undefined;
});

export function twinVariable(snapshot: Snapshot, { scope, name }: Variable): Variable | undefined {
  const owner =
    scope.node.kind === "Module" || scope.node.kind === "ClassDef" ? twinOf(snapshot, scope.node) : undefined;
  return owner && scopeInside(owner).variables.get(name);
}
