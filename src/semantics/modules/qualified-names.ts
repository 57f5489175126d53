/** Full dotted names, such as `shop.cart.Cart.total`. */
import type { Alias, ClassDef, Expression, FunctionDef } from "../../syntax/ast.ts";
import { ancestors } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { scopeInside } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";
import { definitionsOf, type Entity, moduleAttribute, starSources } from "./globals.ts";
import { PyModule } from "./module.ts";
import { findModule, moduleName } from "./resolution.ts";

export function qualifiedName(snapshot: Snapshot, definition: FunctionDef | ClassDef): string {
  const owners = [definition, ...ancestors(definition)].filter(
    (each) => each.kind === "FunctionDef" || each.kind === "ClassDef",
  );
  return [moduleName(snapshot, fileOf(definition).path), ...owners.reverse().map(({ name }) => name.id)].join(".");
}

/** What a dotted name is from the module down, through modules, classes and functions. Inherited names are not found. */
export function entitiesAtPath(snapshot: Snapshot, dotted: readonly string[], importer?: string): readonly Entity[] {
  const top = findModule(snapshot, dotted.slice(0, 1), importer);
  let found: readonly Entity[] = top ? [top] : [];
  for (const [index, name] of dotted.entries()) {
    if (index === 0) continue;
    // A submodule that a function of the same name hides can still be named on the way to something inside it.
    const module = index < dotted.length - 1 ? findModule(snapshot, dotted.slice(0, index + 1), importer) : undefined;
    found = module ? [module] : definitionsOf(snapshot, found).flatMap((entity) => inside(snapshot, entity, name));
  }
  return found;
}

function inside(snapshot: Snapshot, entity: Entity, name: string): readonly Entity[] {
  if (entity instanceof PyModule) return moduleAttribute(snapshot, entity, name);
  return entity.bindings.flatMap(({ node, kind }) =>
    (kind === "class" || kind === "function") && (node.kind === "ClassDef" || node.kind === "FunctionDef")
      ? (scopeInside(node).lookupOwn(name) ?? [])
      : [],
  );
}

/** The dotted name that an import spells: `os.path.join` for the `join` of `from os.path import join`. */
export function spelledImport(alias: Alias): string {
  const { parent } = alias;
  if (parent.kind !== "ImportFrom")
    return (alias.asname ? alias.name : alias.name.slice(0, 1)).map(({ id }) => id).join(".");
  return ".".repeat(parent.level) + [...parent.module, ...alias.name].map(({ id }) => id).join(".");
}

/**
 * The dotted name of `a` or `a.b` as this file's imports spell it, whether or not they resolve: `mock.patch`,
 * `functools.partial`, or `builtins.getattr` for a name that the file does not bind.
 */
export function spelledName(snapshot: Snapshot, node: Expression): string | undefined {
  if (node.kind === "Attribute") {
    const outer = spelledName(snapshot, node.value);
    return outer && `${outer}.${node.attr.id}`;
  }
  if (node.kind !== "Name") return undefined;
  const variable = variableOf(node);
  if (variable) {
    const alias = variable.bindings.find(({ kind }) => kind === "import")?.node;
    return alias?.kind === "Alias" ? spelledImport(alias) : undefined;
  }
  const star = starSources(snapshot, fileOf(node), node.id)[0]?.statement;
  return [star ? ".".repeat(star.level) + star.module.map(({ id }) => id).join(".") : "builtins", node.id].join(".");
}
