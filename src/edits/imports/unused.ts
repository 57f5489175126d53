/** Which imports can go, once the names that they bind are not needed. An import also loads modules. */

import { isActingLibrary, loadEffectOf } from "../../semantics/loading/effects.ts";
import { keepsEffects, loadOrder } from "../../semantics/loading/order.ts";
import { importsAtLoad, modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { chainFrom, implicitUsesOf } from "../../semantics/loading/submodules.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { importedBy } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule } from "../../semantics/modules/module.ts";
import { findModule, moduleName } from "../../semantics/modules/resolution.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import type { Alias, NameToken } from "../../syntax/ast.ts";
import { contains } from "../../syntax/walk.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { specOf } from "./spec.ts";

/** `import a.b`, which binds `a`. */
export function bindsPackage({ parent, asname }: Alias): boolean {
  return parent.kind === "Import" && !asname;
}

export function importsOf(variable: Variable): Alias[] {
  return variable.bindings.flatMap(({ node }) => (node.kind === "Alias" ? node : []));
}

/** How many parts of `import a.b.c` a use such as `a.b.f` spells. */
export function partsSpelled(alias: Alias, token: NameToken): number {
  const names = chainFrom(token).map((each) => (each.kind === "Attribute" ? each.attr.id : token.id));
  const differs = alias.name.findIndex(({ id }, index) => id !== names[index]);
  return differs < 0 ? alias.name.length : differs;
}

/** Of several imports that bind one package, the one that a use relies on. One that always runs comes first. */
export function closestImport(aliases: readonly Alias[], token: NameToken): Alias | undefined {
  const score = (alias: Alias) =>
    100 * partsSpelled(alias, token) - alias.name.length + (alias.parent.parent?.kind === "Module" ? 50 : 0);
  return aliases.toSorted((a, b) => score(b) - score(a))[0];
}

/** The imports of the variable that `uses` rely on. */
export function importsUsedBy(variable: Variable, uses: readonly NameToken[]): Set<Alias> {
  const aliases = importsOf(variable);
  if (uses.length === 0) return new Set();
  if (!aliases.every(bindsPackage)) return new Set(aliases);
  const used = new Set<Alias>();
  for (const token of uses) {
    const { length } = chainFrom(token);
    // A package that is handed on whole may have any of its submodules read.
    const deeper = aliases.filter((alias) => partsSpelled(alias, token) === length && alias.name.length > length);
    for (const alias of deeper) used.add(alias);
    const earlier = aliases.filter((alias) => alias.start < token.start);
    const sure = earlier.filter((alias) => alias.parent.parent === variable.scope.node);
    for (const group of deeper.some((alias) => sure.includes(alias)) ? [] : [aliases, earlier, sure]) {
      const closest = closestImport(group, token);
      if (closest) used.add(closest);
    }
  }
  return used;
}

/** The file has an import, other than those in `without`, that names the module or something in it. */
export function importsItself(
  snapshot: Snapshot,
  file: SourceFile,
  module: PyModule,
  without: ReadonlySet<Alias> = new Set(),
): boolean {
  return tokensSpelled(file, module.name).some(({ parent }) => {
    const aliases = parent.kind === "ImportFrom" ? parent.names : parent.kind === "Alias" ? [parent] : [];
    const loadsIt = (alias: Alias) => namedBy(snapshot, alias).some((each) => isWithin(module.stem, each.stem));
    return aliases.some((alias) => !without.has(alias) && !isUnderTypeChecking(alias) && loadsIt(alias));
  });
}

/** A library's module and the packages above it, but for the top one, which is nobody's attribute. */
function withPackages(snapshot: Snapshot, module: PyModule, importer: SourceFile): PyModule[] {
  const parts = moduleName(snapshot, module).split(".");
  return parts.slice(1).flatMap((_, index) => findModule(snapshot, parts.slice(0, index + 2), importer.path) ?? []);
}

function namedBy(snapshot: Snapshot, alias: Alias): PyModule[] {
  const taken = alias.parent.kind === "ImportFrom" ? importedBy(snapshot, alias) : [];
  return [...modulesLoadedBy(snapshot, alias), ...taken.filter((each) => each instanceof PyModule)];
}

/**
 * Whether the program needs what `alias` loads, once the imports in `removed` are gone too: for an effect, or because
 * some code reaches a submodule through its package. The tokens in `gone` are going away.
 */
export function isNeededForLoading(
  snapshot: Snapshot,
  alias: Alias,
  removed: ReadonlySet<Alias>,
  gone: ReadonlySet<NameToken> = new Set(),
): boolean {
  const file = fileOf(alias);
  const { from, name } = specOf(alias);
  if (isUnderTypeChecking(alias) || file.path.endsWith(".pyi")) return false;
  if ([from ?? name, `${from}.${name}`].some(isActingLibrary)) return true;
  const entry = moduleAt(snapshot, file.path);
  const without = new Set([...removed, alias]);
  const atLoad = importsAtLoad(file.module);
  const rest = atLoad.filter((each) => !without.has(each));
  const named = namedBy(snapshot, alias);
  const isOwn = named.some(({ origin }) => origin === "project");
  if (isOwn && atLoad.includes(alias) && !keepsEffects(snapshot, entry, rest)) return true;
  const stays = new Set(isOwn ? loadOrder(snapshot, entry, rest).modules : []);
  const lost = named
    .flatMap((module) =>
      module.origin === "project" ? loadOrder(snapshot, module).modules : withPackages(snapshot, module, file),
    )
    .filter((module) => !stays.has(module));
  if (!atLoad.includes(alias) && lost.some((module) => loadEffectOf(snapshot, module))) return true;
  const leaving = [...gone].filter((token) => fileOf(token) === file).flatMap((token) => chainFrom(token).slice(-1));
  return [...new Set(lost)].some((module) =>
    snapshot.filesMentioning(module.name).some((path) => {
      const user = snapshot.file(path);
      const isNear = module.origin === "project" || user === file;
      const spelled = isNear ? `.${module.name}` : moduleName(snapshot, module);
      if (!user?.text.includes(spelled) && !(isNear && path.endsWith("__init__.py"))) return false;
      const uses = user ? implicitUsesOf(snapshot, module, user) : [];
      const remains = uses.some((use) => user !== file || !leaving.some((each) => contains(each, use)));
      return user !== undefined && remains && !importsItself(snapshot, user, module, without);
    }),
  );
}
