/** What a module's `__all__` lists. */
import type { Constant, Expression, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { perObject } from "../memo.ts";
import { scopeInside } from "../scopes/scope.ts";
import { tokensOf, variableOf } from "../scopes/variables.ts";
import { moduleAt, type PyModule, submodule } from "./module.ts";
import { findModule, sourceOfImport } from "./resolution.ts";

export interface DunderAll {
  /** The strings of this file that put a name in it, or take one out. */
  readonly entries: readonly Constant[];
  readonly names: ReadonlySet<string>;
  /** The other lists that it takes in: `other.__all__`, or a name that an import binds to one. */
  readonly borrowed: readonly Expression[];
  /** False when code that can't be read adds to it. */
  readonly isExact: boolean;
}

/** Undefined when the file has no `__all__`. */
export const dunderAllOf = perObject((file: SourceFile): DunderAll | undefined => {
  const variable = file.text.includes("__all__") ? scopeInside(file.module).variables.get("__all__") : undefined;
  if (!variable) return undefined;
  const all = { entries: [] as Constant[], names: new Set<string>(), borrowed: [] as Expression[], isExact: true };
  const seen = new Set<Node>();
  const add = (value: Expression | undefined): void => {
    if (!value || seen.has(value)) return;
    seen.add(value);
    if (value.kind === "Constant" && value.type === "str") {
      all.entries.push(value);
      all.names.add(value.value);
    } else if (value.kind === "List" || value.kind === "Tuple" || value.kind === "Set") value.elts.forEach(add);
    else if (value.kind === "Starred") add(value.value);
    else if (value.kind === "BinOp" && value.op === "+") [value.left, value.right].forEach(add);
    else if (value.kind === "Call" && value.func.kind === "Name" && /^(list|tuple|sorted|set)$/.test(value.func.id))
      add(value.args[0]);
    else if (value.kind === "Attribute" && value.attr.id === "__all__") all.borrowed.push(value);
    else if (value.kind === "Name") addVariable(value);
    else all.isExact = false;
  };
  const addVariable = (name: Expression & { kind: "Name" }): void => {
    const source = variableOf(name);
    if (source === variable) return;
    for (const { node } of source?.bindings ?? []) {
      if (node.kind === "Assign" || node.kind === "AnnAssign" || node.kind === "AugAssign") add(node.value);
      else if (node.kind === "Alias" && node.name[0]?.id === "__all__") all.borrowed.push(name);
      else all.isExact = false;
    }
  };
  for (const { parent } of tokensOf(variable)) {
    if (parent.kind === "Assign" || parent.kind === "AnnAssign" || parent.kind === "AugAssign") add(parent.value);
    else if (parent.kind === "Alias") all.isExact = false;
    else if (parent.kind === "Attribute" && parent.parent.kind === "Call") {
      const argument = parent.parent.args.at(-1);
      if (/^(append|extend|insert)$/.test(parent.attr.id)) add(argument);
      else if (parent.attr.id === "remove" && argument?.kind === "Constant") {
        all.entries.push(argument);
        all.names.delete(argument.value);
      }
    }
  }
  return all;
});

/** The module whose list a `borrowed` expression is. Only imports are followed, so that this needs no inference. */
function lender(snapshot: Snapshot, file: SourceFile, list: Expression): PyModule | undefined {
  if (list.kind === "Attribute") return plainModule(snapshot, file, list.value);
  const node = list.kind === "Name" ? variableOf(list)?.bindings[0]?.node : undefined;
  return node?.parent?.kind === "ImportFrom" ? sourceOfImport(snapshot, node.parent) : undefined;
}

function plainModule(snapshot: Snapshot, file: SourceFile, node: Expression): PyModule | undefined {
  if (node.kind === "Attribute") {
    const outer = plainModule(snapshot, file, node.value);
    return outer && submodule(snapshot, outer, node.attr.id);
  }
  if (node.kind !== "Name") return undefined;
  const alias = variableOf(node)?.bindings[0]?.node;
  if (alias?.kind !== "Alias") return submodule(snapshot, moduleAt(snapshot, file.path), node.id);
  const dotted = alias.name.map(({ id }) => id);
  if (alias.parent.kind !== "ImportFrom") return findModule(snapshot, alias.asname ? dotted : [node.id], file.path);
  const source = sourceOfImport(snapshot, alias.parent);
  return source && submodule(snapshot, source, dotted.join("."));
}

/** Whether `from <file> import *` asks for `name`. */
export function isExported(snapshot: Snapshot, file: SourceFile, name: string, seen = new Set<SourceFile>()): boolean {
  const all = dunderAllOf(file);
  if (all?.names.has(name)) return true;
  if (!all?.isExact) return !name.startsWith("_");
  seen.add(file);
  return all.borrowed.some((list) => {
    const other = lender(snapshot, file, list)?.file;
    return other ? !seen.has(other) && isExported(snapshot, other, name, seen) : !name.startsWith("_");
  });
}
