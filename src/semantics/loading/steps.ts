/** What a module's body, or a function's, does that bears on loading: its imports, reads of names, and calls. */

import { dirname } from "node:path";
import type { Alias, Expression, FunctionDef, Module, Name, Node, Statement } from "../../syntax/ast.ts";
import { children, walk } from "../../syntax/walk.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classReceivedAs } from "../classes/members.ts";
import { memoized, perObject } from "../memo.ts";
import { dunderAllOf } from "../modules/dunder-all.ts";
import { definitionsOf, entitiesAt, importedBy } from "../modules/globals.ts";
import { isRegularPackage, moduleAt, PyModule, submodule } from "../modules/module.ts";
import { findModule, sourceFolderOf, sourceOfImport } from "../modules/resolution.ts";
import { hasLazyAnnotations } from "../scopes/annotations.ts";
import { scopeInside } from "../scopes/scope.ts";
import { isMainBlock, isTypeCheckingBlock } from "./timing.ts";

export type Step =
  | { readonly kind: "import"; readonly node: Alias }
  | { readonly kind: "read"; readonly node: Name }
  /** `node` is the call, or the decorator. */
  | { readonly kind: "call"; readonly node: Node; readonly callee: Expression };

function isSkipped(node: Node): boolean {
  return isTypeCheckingBlock(node) || isMainBlock(node);
}

/** Visits, in source order, the code that runs when these statements of `owner` do. A module is taken to be imported, not run. */
export function walkRunning(
  owner: Module | FunctionDef,
  statements: readonly Statement[],
  visit: (node: Node) => void,
): void {
  const isLazy = hasLazyAnnotations(fileOf(owner).module);
  const only = (parts: readonly (Node | undefined)[]): false => {
    for (const part of parts) if (part) walk(part, enter);
    return false;
  };
  const enter = (node: Node): boolean => {
    visit(node);
    if (isSkipped(node)) return only(node.kind === "If" ? node.orelse : []);
    switch (node.kind) {
      case "FunctionDef":
        return only([...node.decorators, node.params, isLazy ? undefined : node.returns]);
      case "Lambda":
        return only([node.params]);
      case "Parameter":
        return only([isLazy ? undefined : node.annotation, node.default]);
      case "AnnAssign":
        return only([node.value, node.target, isLazy || owner.kind !== "Module" ? undefined : node.annotation]);
      case "TypeAlias":
      case "TypeParam":
        return false;
      default:
        return true;
    }
  };
  only(statements);
}

export const stepsOf = perObject((owner: Module | FunctionDef): readonly Step[] => {
  const steps: Step[] = [];
  walkRunning(owner, owner.body, (node) => {
    if (node.kind === "Alias") steps.push({ kind: "import", node });
    else if (node.kind === "Name" && node.context === "load") steps.push({ kind: "read", node });
    else if (node.kind === "Call") steps.push({ kind: "call", node, callee: node.func });
    else if (node.kind === "Decorator") steps.push({ kind: "call", node, callee: node.value });
  });
  return steps;
});

/** The imports that run when the module loads. Only statements are looked at, so this is cheaper than `stepsOf`. */
export const importsAtLoad = perObject((module: Module): readonly Alias[] => {
  const found: Alias[] = [];
  const visit = (node: Node): void => {
    if (node.kind === "Import" || node.kind === "ImportFrom") found.push(...node.names);
    else if (node.kind === "If" && isSkipped(node)) node.orelse.forEach(visit);
    else if (/^(Module|If|Try|ExceptHandler|With|For|While|Match|MatchCase)$/.test(node.kind))
      children(node).forEach(visit);
  };
  visit(module);
  return found;
});

/** The package that Python loads before this module of the project. */
export const parentOf = memoized((snapshot, module: PyModule): PyModule | undefined => {
  for (let folder = dirname(module.stem); isWithin(snapshot.root, folder); folder = dirname(folder)) {
    if (folder === sourceFolderOf(snapshot, module.stem)) break;
    if (isRegularPackage(snapshot, folder)) return moduleAt(snapshot, folder);
  }
  return undefined;
});

/** The module that the import names last: `a.b` in `import a.b`, and in `from a.b import c`. */
export const moduleOfImport = memoized((snapshot, alias: Alias): PyModule | undefined =>
  alias.parent.kind === "ImportFrom"
    ? sourceOfImport(snapshot, alias.parent)
    : findModule(
        snapshot,
        alias.name.map(({ id }) => id),
        fileOf(alias).path,
      ),
);

/** The modules that one name of an import asks for: that of the statement, then the submodules that `from` takes. */
export const modulesLoadedBy = memoized((snapshot, alias: Alias): readonly PyModule[] => {
  const source = moduleOfImport(snapshot, alias);
  if (!source || alias.parent.kind !== "ImportFrom" || !source.isPackage || source.origin !== "project")
    return source ? [source] : [];
  if (alias.name.length > 0) return [source, ...importedBy(snapshot, alias).filter((each) => each instanceof PyModule)];
  const listed = (source.file && dunderAllOf(source.file)?.names) ?? [];
  const own = source.file && scopeInside(source.file.module).variables;
  return [source, ...[...listed].flatMap((name) => (own?.has(name) ? [] : (submodule(snapshot, source, name) ?? [])))];
});

/** The project's functions that a call of `callee` runs first, by scopes and imports alone. */
export const functionsRunBy = memoized((snapshot: Snapshot, callee: Expression): readonly FunctionDef[] => {
  const definitions = (node: Expression): Node[] =>
    definitionsOf(snapshot, entitiesAt(snapshot, node)).flatMap((entity) =>
      entity instanceof PyModule || !snapshot.isProject(fileOf(entity.scope.node).path)
        ? []
        : entity.bindings.map((each) => each.node),
    );
  const methods = (owner: Node, names: readonly string[], depth = 0): Node[] => {
    if (owner.kind !== "ClassDef" || depth > 8) return [];
    const own = names.flatMap(
      (name) =>
        scopeInside(owner)
          .lookupOwn(name)
          ?.bindings.map(({ node }) => node) ?? [],
    );
    return own.length > 0 ? own : owner.bases.flatMap(definitions).flatMap((base) => methods(base, names, depth + 1));
  };
  const received = callee.kind === "Attribute" ? classReceivedAs(callee.value) : undefined;
  if (received && callee.kind === "Attribute")
    return methods(received, [callee.attr.id]).filter((node) => node.kind === "FunctionDef");
  const classesOf = (node: Node): Node[] =>
    node.kind === "Call"
      ? definitions(node.func)
      : node.kind === "Assign" && node.value.kind === "Call"
        ? classesOf(node.value)
        : [node];
  const direct = definitions(callee).flatMap((node) => [node, ...methods(node, ["__new__", "__init__"])]);
  const owners = callee.kind === "Attribute" && direct.length === 0 ? [callee.value, ...definitions(callee.value)] : [];
  const name = callee.kind === "Attribute" ? callee.attr.id : "";
  return [...direct, ...owners.flatMap(classesOf).flatMap((owner) => methods(owner, [name]))].filter(
    (node) => node.kind === "FunctionDef",
  );
});
