/** Rewrites the imports in and of a module that moves, and the dotted names that reach it. Each keeps its form. */

import { entriesNamed, isRemovable, removeEntry } from "../../edits/dunder-all.ts";
import { siteAt } from "../../edits/imports/sites.ts";
import {
  absoluteName,
  dotted,
  fromOf,
  type ImportSpec,
  importText,
  moduleImport,
  packageOf,
  relativeName,
  specOf,
  usedName,
} from "../../edits/imports/spec.ts";
import { bindsPackage, closestImport, importsOf, partsSpelled } from "../../edits/imports/unused.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote } from "../../edits/refusal.ts";
import { rootName } from "../../semantics/loading/effects.ts";
import { allImports } from "../../semantics/loading/programs.ts";
import { moduleOfImport, parentOf } from "../../semantics/loading/steps.ts";
import { chainFrom, implicitUsesOf, isReachableByDots } from "../../semantics/loading/submodules.ts";
import { isDeferred } from "../../semantics/loading/timing.ts";
import { definitionsOf, entitiesAt, importedBy } from "../../semantics/modules/globals.ts";
import type { PyModule } from "../../semantics/modules/module.ts";
import { findModule, sourceOfImport } from "../../semantics/modules/resolution.ts";
import type { Occurrence } from "../../semantics/references/search.ts";
import { receiverOfString } from "../../semantics/references/strings.ts";
import { scopeInside, type Variable } from "../../semantics/scopes/scope.ts";
import type { Alias, Expression, ImportFrom } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import type { Lessons } from "./attempts.ts";
import { type Lateness, usesThatCanWait } from "./late-imports.ts";
import type { LateImport } from "./load-effects.ts";
import { respellPath } from "./strings.ts";

export interface Way extends Lateness {
  /** `from a import b` finds a module whose package is still loading, which `a.b` does not. */
  readonly prefersFrom?: boolean;
  /** New imports go inside the functions that need them. */
  readonly defers?: boolean;
}

/** One attempt at moving a module: what its steps share. */
export interface ModuleMove {
  readonly imports: ImportWriter;
  readonly module: PyModule;
  readonly oldName: string;
  readonly newName: string;
  newPath(path: string): string;
  readonly way: Way;
  readonly lessons: Lessons;
  readonly late: LateImport[];
}

/** The package in which the file's relative imports start afterwards. */
function newPackageOf({ imports, module, oldName, newName, newPath }: ModuleMove, file: SourceFile): string[] {
  const old = packageOf(imports.edits.snapshot, file.path);
  if (newPath(file.path) === file.path) return old;
  const parts = newName.split(".");
  if (module.isPackage) return [...parts, ...old.slice(oldName.split(".").length)];
  return newName === oldName ? parts : parts.slice(0, -1);
}

export function redirectImporter(move: ModuleMove, file: SourceFile): void {
  const { imports, module } = move;
  const { snapshot } = imports.edits;
  const variables = new Set<Variable>();
  for (const statement of allImports(file)) {
    for (const alias of statement.names) {
      const depth = depthOfModule(move, alias);
      const variable = variableBoundBy(alias);
      if (statement.kind === "ImportFrom") redirectFrom(move, statement, alias);
      else if (depth > 0 && alias.asname)
        replace(move, alias, [{ ...specOf(alias), name: renamed(move, alias, depth) }]);
      else if (depth > 0 && variable) variables.add(variable);
    }
  }
  if (move.newName === move.oldName) return;
  const done = new Set([...variables].flatMap((variable) => redirectDotted(move, variable)));
  for (const use of implicitUsesOf(snapshot, module, file).filter((each) => !done.has(each))) {
    const forms = formsOf(move, file);
    const spec = imports.need(use.kind === "Name" ? [moduleImport(move.newName)] : forms, siteAt(use));
    imports.edits.replace(use, usedName(spec));
    imports.removeIfUnused([rootName(use) ?? []].flat());
  }
  if (parentOf(snapshot, module)?.files.includes(file) && !scopeInside(file.module).variables.has(module.name))
    for (const entry of entriesNamed(file, module.name).filter(isRemovable)) removeEntry(imports.edits, entry);
}

function formsOf({ imports, newName, way }: ModuleMove, file: SourceFile): [ImportSpec, ImportSpec] {
  const isReachable = isReachableByDots(imports.edits.snapshot, newName.split(".").slice(0, -1), file.path);
  return way.prefersFrom || !isReachable
    ? [moduleImport(newName), { name: newName }]
    : [{ name: newName }, moduleImport(newName)];
}

/** How many parts of a plain import's dotted name lead to the moved module. Zero if it is not on the way. */
function depthOfModule({ imports, module, oldName, newName }: ModuleMove, alias: Alias): number {
  if (alias.parent.kind !== "Import" || oldName === newName) return 0;
  const parts = alias.name.map(({ id }) => id);
  return (
    1 +
    parts.findIndex(
      (_, index) => findModule(imports.edits.snapshot, parts.slice(0, index + 1), fileOf(alias).path) === module,
    )
  );
}

function renamed({ newName }: ModuleMove, alias: Alias, depth: number): string {
  return [newName, ...alias.name.slice(depth).map(({ id }) => id)].join(".");
}

/** The old package goes on being imported where its effects would be lost. */
function replace(move: ModuleMove, alias: Alias, specs: readonly ImportSpec[]): void {
  const { imports, module, oldName } = move;
  const file = fileOf(alias);
  const path = module.sourcePath ?? module.stem;
  if (isDeferred(alias)) move.late.push({ file, was: module, is: move.newPath(path) });
  const name = oldName.split(".").slice(0, -1).join(".");
  const keeps =
    name && move.lessons.stillLoading.has(file) && !specs.some((spec) => spec.from === undefined && spec.name === name);
  const isLink =
    specs.length === 1 && move.lessons.isOnCycle(file, move.newPath(module.isPackage ? module.stem : path));
  const uses = isLink ? usesThatCanWait(imports, alias, move.way) : undefined;
  imports.replace(alias, [...(keeps ? [imports.reserve([{ name }], [siteAt(alias)])] : []), ...(uses ? [] : specs)]);
  for (const spec of specs) for (const use of uses ?? []) imports.need([spec], siteAt(use));
}

function redirectFrom(move: ModuleMove, statement: ImportFrom, alias: Alias): void {
  const { imports, module, oldName, newName } = move;
  const { snapshot } = imports.edits;
  const file = fileOf(alias);
  const spec = specOf(alias);
  const within = statement.level > 0 ? newPackageOf(move, file) : [];
  const taken = importedBy(snapshot, alias);
  const isFromParent = moduleOfImport(snapshot, alias)?.folders.some(
    (folder) => module.stem === `${folder}/${spec.name}`,
  );
  const ends = isFromParent ? definitionsOf(snapshot, taken) : taken;
  if (ends.length === 1 && ends[0] === module && spec.name === module.name) {
    const now = { ...moduleImport(newName, undefined, within), as: spec.as };
    if (importText(now) !== importText(spec)) replace(move, alias, [now]);
    return;
  }
  const depth = [0, ...statement.module.map((_, index) => index + 1)].find(
    (count) => (count > 0 || statement.level > 0) && sourceOfImport(snapshot, statement, count) === module,
  );
  let full = absoluteName(packageOf(snapshot, file.path), fromOf(statement) ?? "");
  if (depth !== undefined) full = [newName, ...statement.module.slice(depth).map(({ id }) => id)].join(".");
  else if (statement.level === 0 || move.newPath(file.path) === file.path) return;
  // Imports between the modules of a moved package hold as they are.
  else if (full?.startsWith(`${oldName}.`)) return;
  const from = full === undefined ? `.${spec.from}` : relativeName(within, full);
  if (from === spec.from || (full === undefined && oldName !== newName)) return;
  if (depth === undefined) imports.replace(alias, [{ ...spec, from }]);
  else replace(move, alias, [{ ...spec, from }]);
}

/** Rewrites each `import a.b` that binds the variable, and the uses of `a.b`. Returns those uses. */
function redirectDotted(move: ModuleMove, variable: Variable): Expression[] {
  const { imports, newName } = move;
  const all = importsOf(variable).filter(bindsPackage);
  const aliases = all.filter((alias) => depthOfModule(move, alias) > 0);
  const [first] = aliases;
  if (!first) return [];
  const depth = depthOfModule(move, first);
  const uses = usesOf(variable);
  const links = uses.flatMap((token) =>
    partsSpelled(first, token) >= depth ? (chainFrom(token)[depth - 1] ?? []) : [],
  );
  const isPinned =
    variable.bindings.length > all.length || reasonToKeepName(imports.edits.snapshot, first) !== undefined;
  const sites = [siteAt(first), ...links.map((link) => siteAt(link))] as const;
  // Where others rely on the name `b` of `import b`, it must stay.
  const keepsName = isPinned && depth === 1;
  // Their names are free from here on. What takes their places is set below.
  for (const alias of aliases) imports.remove(alias);
  const spec = keepsName ? moduleImport(newName) : imports.reserve(formsOf(move, fileOf(first)), sites);
  for (const link of keepsName ? [] : links) imports.edits.replace(link, usedName(spec));
  const isDotted = spec.from === undefined && !spec.as;
  const outer = dotted(first.name.slice(0, depth - 1));
  for (const alias of aliases) {
    const name = renamed(move, alias, depth);
    const deeper = alias.name.length > depth ? [imports.reserve([{ name }], [siteAt(alias)])] : [];
    const own = isDotted && deeper.length > 0 ? deeper : [spec, ...deeper];
    const servesOthers = uses.some(
      (token) => partsSpelled(first, token) < depth && closestImport(all, token) === alias,
    );
    const isCovered = isDotted && newName.startsWith(`${outer}.`);
    replace(move, alias, [...(outer && (servesOthers || isPinned) && !isCovered ? [{ name: outer }] : []), ...own]);
  }
  return links;
}

/** Strings that Python looks the module up by, as in `mock.patch("a.b.f")`, and attributes of a package held in a variable. */
export function redirectStrings(move: ModuleMove, occurrences: readonly Occurrence[]): void {
  const {
    imports: { edits },
    module,
    newName,
  } = move;
  for (const occurrence of occurrences) {
    const { file, start, token, parts } = occurrence;
    const node = token?.parent ?? nodeAt(file.module, start);
    if (!parts.includes(module)) continue;
    if (token && node.kind === "Attribute" && node.attr === token) {
      const isKnown = entitiesAt(edits.snapshot, node).length > 0;
      if (!isKnown)
        edits.warn(`${quote(node)} takes the module from its old package. It is left as it is.`, occurrence);
    }
    if (token || node.kind !== "Constant" || entriesNamed(file, module.name).includes(node)) continue;
    const head = new RegExp(`^(.*?\\.)?${module.name}(?=$|[.:])`).exec(node.value)?.[0];
    const isWhole = node.value.startsWith(`${move.oldName}.`) || node.value === move.oldName;
    if (head && !receiverOfString(node)) respellPath(edits, node, isWhole ? move.oldName : head, newName);
    else edits.warn(`${quote(node)} takes the module from its old package. It is left as it is.`, occurrence);
  }
}
