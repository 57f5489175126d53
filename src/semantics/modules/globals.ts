/**
 * What names mean across modules. An entity is a variable or a module. Each function here takes one step, so that a
 * re-export is an entity of its own; `definitionsOf` follows imports to their ends.
 */
import type { Alias, Expression, ImportFrom, NameToken } from "../../syntax/ast.ts";
import { isPackageFile, isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { isInStub, isRuledOut } from "../inference/stubs.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { isInAnnotation } from "../scopes/annotations.ts";
import { isUnconditional } from "../scopes/bindings.ts";
import { scopeInside, scopeOf, Variable } from "../scopes/scope.ts";
import { boundAt, frameOf, isVariableToken, storedName, variableOf } from "../scopes/variables.ts";
import { dunderAllOf, isExported } from "./dunder-all.ts";
import { moduleAt, moduleNamesIn, PyModule, submodule } from "./module.ts";
import { findModule, sourceOfImport } from "./resolution.ts";

export type Entity = Variable | PyModule;

/** A name that a star import brings in. */
export interface StarName {
  readonly statement: ImportFrom;
  readonly entities: readonly Entity[];
}

export const hasStarImport = perObject((file: SourceFile) => /\bimport[\s\\]*\*/.test(file.text));

/** Lets a search through a package's star imports pass over most modules without parsing them. */
function mayHold(file: SourceFile, name: string): boolean {
  return file.text.includes(name) || hasStarImport(file) || /[^\0-\x7f]|^_.*__/.test(name);
}

/** The star imports of `file` that give `name`, last first, back to the one that hides the rest. */
export function starSources(snapshot: Snapshot, file: SourceFile, name: string, seen = new Set([file])): StarName[] {
  const found: StarName[] = [];
  for (const statement of scopeInside(file.module).starImports.toReversed()) {
    if (isInStub(statement) && isRuledOut(snapshot, statement)) continue;
    const source = sourceOfImport(snapshot, statement);
    const entities = source ? exportedBy(snapshot, source, name, seen) : [];
    if (entities.length === 0) continue;
    found.push({ statement, entities });
    const hides = entities.some((entity) => !isImplicit(entity) && !isTakenBack(snapshot, entity, file));
    if (statement.parent.kind === "Module" && hides) break;
  }
  // A submodule is an attribute only once it is loaded, so anything that is defined counts for more.
  const defined = found.filter(({ entities }) => !entities.every(isImplicit));
  return defined.length > 0 ? defined : found.slice(0, 1);
}

function isImplicit(entity: Entity): boolean {
  return entity instanceof PyModule;
}

/** A submodule took it from the half-loaded package of `file`, or one above, and now hands the same thing back. */
function isTakenBack(snapshot: Snapshot, entity: Entity, file: SourceFile): boolean {
  return (
    entity instanceof Variable &&
    entity.bindings.every(({ node: { parent } }) => {
      const source = parent?.kind === "ImportFrom" ? sourceOfImport(snapshot, parent) : undefined;
      return (
        source !== undefined && (source.file === file || source.folders.some((folder) => isWithin(folder, file.path)))
      );
    })
  );
}

function exportedBy(snapshot: Snapshot, module: PyModule, name: string, seen: Set<SourceFile>): readonly Entity[] {
  const { file } = module;
  if (!file || seen.has(file)) return [];
  const inner = submodule(snapshot, module, name);
  if ((!inner && !mayHold(file, name)) || !isExported(snapshot, file, name)) return [];
  seen.add(file);
  const found = collectGlobals(snapshot, file, name, seen).filter((entity) => !isPrivateToStub(entity));
  seen.delete(file);
  if (found.length > 0 || !inner) return found;
  return dunderAllOf(file) || !builtinNamed(snapshot, name) ? [inner] : [];
}

/** A stub passes on only the imports that it spells `x as x`, or lists in `__all__`. */
export function isPrivateToStub(entity: Entity): boolean {
  if (!(entity instanceof Variable)) return false;
  const file = fileOf(entity.scope.node);
  if (!file.path.endsWith(".pyi") || dunderAllOf(file)?.names.has(entity.name)) return false;
  return entity.bindings.every(({ node }) => node.kind === "Alias" && node.asname?.id !== node.name[0]?.id);
}

function collectGlobals(snapshot: Snapshot, file: SourceFile, name: string, seen: Set<SourceFile>): Entity[] {
  const scope = scopeInside(file.module);
  const own = scope.variables.get(name);
  const settledAt =
    own?.bindings.findLast((each) => isUnconditional(each) && scopeOf(each.token) === scope)?.token.start ?? -1;
  if (!scope.starImports.some(({ start }) => start > settledAt)) return own ? [own] : [];
  const stars = starSources(snapshot, file, name, seen).filter(({ statement }) => statement.start > settledAt);
  const brought = stars.flatMap(({ entities }) => entities).filter((entity) => !own || !isImplicit(entity));
  return [...new Set([...(own ? [own] : []), ...brought])];
}

const globalTables = memoized((_snapshot, _file: SourceFile) => new Map<string, readonly Entity[]>());

/** What the global `name` of `file` may be once the file has run: its own variable, and what its star imports bring. */
export function globalsNamed(snapshot: Snapshot, file: SourceFile, name: string): readonly Entity[] {
  return getOrMake(globalTables(snapshot, file), name, () => collectGlobals(snapshot, file, name, new Set([file])));
}

/** What `module.name` is. */
export function moduleAttribute(snapshot: Snapshot, module: PyModule, name: string): readonly Entity[] {
  const inner = submodule(snapshot, module, name);
  const { file } = module;
  let found = file ? globalsNamed(snapshot, file, name) : [];
  if (inner && (found.length === 0 || found.every(isImplicit))) return [inner];
  for (const other of found.length === 0 ? module.files.slice(1) : []) found = globalsNamed(snapshot, other, name);
  return found;
}

/** Every name that `module.` offers, or with `exportedOnly` that `from module import *` gives. */
export function attributeNames(
  snapshot: Snapshot,
  module: PyModule,
  exportedOnly = false,
  seen = new Set<PyModule>(),
): Set<string> {
  const { file } = module;
  const names = new Set(exportedOnly ? file && dunderAllOf(file)?.names : moduleNamesIn(snapshot, module.folders));
  if (!file || seen.has(module)) return names;
  seen.add(module);
  const scope = scopeInside(file.module);
  const own = [...scope.variables.values()].filter((each) => !isPrivateToStub(each)).map(({ name }) => name);
  const sources = scope.starImports.flatMap((statement) => sourceOfImport(snapshot, statement) ?? []);
  for (const name of [...own, ...sources.flatMap((source) => [...attributeNames(snapshot, source, true, seen)])]) {
    if (!exportedOnly || isExported(snapshot, file, name)) names.add(name);
  }
  return names;
}

/** The builtin `name`, as a variable of the stub of `builtins`. */
export function builtinNamed(snapshot: Snapshot, name: string): Variable | undefined {
  const file = findModule(snapshot, ["builtins"])?.file;
  if (!file?.text.includes(name) || /^_[^_]/.test(name)) return undefined;
  const variable = scopeInside(file.module).variables.get(name);
  return variable && !isPrivateToStub(variable) && !/^(function|ellipsis)$/.test(name) ? variable : undefined;
}

/** What one name of an import gives to the variable that it binds. Empty when it does not resolve. */
export const importedBy = memoized((snapshot, alias: Alias): readonly Entity[] => {
  const dotted = alias.name.map(({ id }) => id);
  const file = fileOf(alias);
  if (alias.parent.kind !== "ImportFrom") {
    const module = findModule(snapshot, alias.asname ? dotted : dotted.slice(0, 1), file.path);
    return module ? [module] : [];
  }
  const [token] = alias.name;
  const source = sourceOfImport(snapshot, alias.parent);
  if (!source || !token) return [];
  const inner = submodule(snapshot, source, token.id);
  // In a package's `__init__`, `from . import sub` binds the very name that it looks up.
  if (inner && source.files.includes(file)) return [inner];
  const bound = variableOf(alias.asname ?? token);
  const found = moduleAttribute(snapshot, source, storedName(token)).filter((entity) => entity !== bound);
  return found.length === 0 && inner ? [inner] : found;
});

/** What a variable's token stands for in this file: its variable, or what a star import brings. Builtins give none. */
export function entitiesNamedBy(snapshot: Snapshot, token: NameToken): readonly Entity[] {
  if (!isVariableToken(token)) return [];
  const variable = variableOf(token);
  if (variable && variable.scope.kind !== "module") return [variable];
  const file = fileOf(token);
  const name = storedName(token);
  const runsAtTopLevel = token.kind === "Name" && token.context === "load" && frameOf(scopeOf(token)).kind === "module";
  if (variable && runsAtTopLevel && boundAt(variable, token) === "never" && !isInAnnotation(token)) {
    const brought = starSources(snapshot, file, name).flatMap(({ entities }) => entities);
    if (brought.length > 0 || builtinNamed(snapshot, name)) return brought;
  }
  const found = globalsNamed(snapshot, file, name);
  if (found.length > 0 || !isPackageFile(file.path)) return found;
  // Importing a submodule makes it a global of its package.
  const inner = submodule(snapshot, moduleAt(snapshot, file.path), name);
  return inner && !builtinNamed(snapshot, name) ? [inner] : [];
}

/** Where the imports behind `entities` end: at modules, and at variables that something other than an import binds. */
export function definitionsOf(snapshot: Snapshot, entities: readonly Entity[]): Entity[] {
  const seen = new Set(entities);
  const ends: Entity[] = [];
  for (const entity of seen) {
    let isEnd = entity instanceof PyModule;
    for (const { node, kind } of entity instanceof Variable ? entity.bindings : []) {
      if (node.kind === "Alias") for (const next of importedBy(snapshot, node)) seen.add(next);
      else if (kind !== "del") isEnd = true;
    }
    if (isEnd) ends.push(entity);
  }
  return ends;
}

/** The modules that `a` or `a.b.c` is, by imports alone. */
export function modulesNamedBy(snapshot: Snapshot, node: Expression): PyModule[] {
  return definitionsOf(snapshot, entitiesAt(snapshot, node)).filter((entity) => entity instanceof PyModule);
}

/** What `a` or `module.a` stands for, by imports alone. */
export function entitiesAt(snapshot: Snapshot, node: Expression): readonly Entity[] {
  if (node.kind === "Name") return entitiesNamedBy(snapshot, node);
  if (node.kind !== "Attribute") return [];
  return modulesNamedBy(snapshot, node.value).flatMap((module) =>
    moduleAttribute(snapshot, module, storedName(node.attr)),
  );
}

/** What any name in an import statement stands for: a module along a dotted name, or the thing that `from` takes. */
export function entitiesInImport(snapshot: Snapshot, token: NameToken): readonly Entity[] {
  const { parent } = token;
  const upTo = (parts: readonly NameToken[]) => parts.indexOf(token) + 1;
  let module: PyModule | undefined;
  if (parent.kind === "ImportFrom") module = sourceOfImport(snapshot, parent, upTo(parent.module));
  else if (parent.kind !== "Alias" || token === parent.asname) return [];
  else if (parent.parent.kind === "ImportFrom") return importedBy(snapshot, parent);
  else
    module = findModule(
      snapshot,
      parent.name.slice(0, upTo(parent.name)).map(({ id }) => id),
      fileOf(token).path,
    );
  return module ? [module] : [];
}
