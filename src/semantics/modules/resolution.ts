/** From dotted names to modules, and back. */

import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { ImportFrom } from "../../syntax/ast.ts";
import { isWithin, stemOf } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { getOrMake, memoized, perSnapshot } from "../memo.ts";
import { isRegularPackage, moduleAt, moduleIn, type PyModule, submodule } from "./module.ts";

const configuredFolders = perSnapshot((snapshot) =>
  snapshot.prefs.source_folders.map((folder) => resolve(snapshot.root, folder)),
);

const pythonPath = perSnapshot((snapshot) =>
  snapshot.prefs.python_path.map((folder) => resolve(snapshot.root, folder)),
);

/** The folder that must be on `sys.path` for the code in `folder` to run: the one above its outermost package. */
const baseFolder = memoized((snapshot, folder: string): string => {
  const configured = configuredFolders(snapshot).filter((each) => each !== snapshot.root && isWithin(each, folder));
  const limit = configured.sort((a, b) => b.length - a.length)[0] ?? snapshot.root;
  if (!isWithin(limit, folder)) {
    return isRegularPackage(snapshot, folder) && dirname(folder) !== folder
      ? baseFolder(snapshot, dirname(folder))
      : folder;
  }
  if (limit !== snapshot.root) return limit;
  let base = folder;
  for (let each = folder; each !== limit; each = dirname(each)) {
    if (isRegularPackage(snapshot, each)) base = dirname(each);
  }
  return base;
});

/** The folders in which an absolute import in `folder` is looked for, best first. */
function* searchPath(snapshot: Snapshot, folder: string): Generator<readonly string[]> {
  const { root, stubsFolder } = snapshot;
  if (isWithin(stubsFolder, folder)) yield [stubsFolder];
  // Only the folders that are surely on the path may hide the standard library. A guess such as `examples/` may not.
  const isLibrary = folder !== root && !snapshot.isProject(folder) && isInstalled(snapshot, folder);
  const sure = isLibrary ? [] : [baseFolder(snapshot, folder), ...configuredFolders(snapshot), root];
  yield sure;
  yield [stubsFolder];
  // A script or a test in a folder that is no package finds its neighbours, and a root that is a package finds itself.
  const near = [
    ...(isRegularPackage(snapshot, folder) ? [] : [folder]),
    ...(isRegularPackage(snapshot, root) ? [dirname(root)] : []),
  ];
  yield [...(isLibrary ? [] : [...snapshot.sourceFolders, ...near]), ...pythonPath(snapshot)];
  yield snapshot.environment.standardLibrary;
  yield snapshot.environment.libraries;
  // A module of a package finds its neighbours too, when it is run as a script.
  if (!isLibrary) yield [folder];
}

function isInstalled(snapshot: Snapshot, folder: string): boolean {
  const { standardLibrary, libraries } = snapshot.environment;
  return [snapshot.stubsFolder, ...standardLibrary, ...libraries].some((each) => isWithin(each, folder));
}

const topLevelTables = memoized((_snapshot, _folder: string) => new Map<string, PyModule | undefined>());

function topLevelModule(snapshot: Snapshot, name: string, folder: string): PyModule | undefined {
  return getOrMake(topLevelTables(snapshot, folder), name, () => {
    const portions: string[] = [];
    const path = name === "builtins" || name === "sys" ? [[snapshot.stubsFolder]] : searchPath(snapshot, folder);
    for (const folders of path) {
      const found = moduleIn(snapshot, folders, name);
      const isNamespace = found?.isPackage && !found.sourcePath && !found.stubPath;
      if (found && !isNamespace)
        return (found.origin === "library" && moduleIn(snapshot, folders, `${name}-stubs`)) || found;
      portions.push(...(found?.folders.map(dirname) ?? []));
    }
    return moduleIn(snapshot, portions, name);
  });
}

/** The module that `import a.b.c` loads last, written in the file `importer`, or else in the root. */
export function findModule(snapshot: Snapshot, dotted: readonly string[], importer?: string): PyModule | undefined {
  const [first, ...rest] = dotted;
  if (first === undefined) return undefined;
  return descend(snapshot, topLevelModule(snapshot, first, importer ? dirname(importer) : snapshot.root), rest);
}

function descend(snapshot: Snapshot, from: PyModule | undefined, names: readonly string[]): PyModule | undefined {
  let module = from;
  for (const name of names) {
    module &&= submodule(snapshot, module, name);
  }
  return module;
}

/** The module of `from <level dots><dotted> import …`, written in the file `importer`. */
export function findRelative(
  snapshot: Snapshot,
  level: number,
  dotted: readonly string[],
  importer: string,
): PyModule | undefined {
  if (level === 0) return findModule(snapshot, dotted, importer);
  return descend(snapshot, moduleAt(snapshot, join(importer, ...Array<string>(level).fill(".."))), dotted);
}

/** The module that a `from` import takes its names from. With `parts`, only so many parts of its dotted name count. */
export function sourceOfImport(snapshot: Snapshot, statement: ImportFrom, parts?: number): PyModule | undefined {
  const dotted = statement.module.slice(0, parts).map(({ id }) => id);
  return findRelative(snapshot, statement.level, dotted, fileOf(statement).path);
}

/** Some import in the project starts with the name of this folder, so it is a package although it has no `__init__`. */
const isImportedAsPackage = memoized((snapshot, folder: string): boolean => {
  const name = basename(folder);
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) return false;
  const pattern = new RegExp(`^[ \\t]*(?:from|import)[ \\t]+${name}(?![\\p{L}\\p{N}_])`, "mu");
  return snapshot.filesMentioning(name).some((path) => {
    const imported = pattern.test(snapshot.file(path)?.text ?? "") ? findModule(snapshot, [name], path) : undefined;
    return imported?.folders.includes(folder);
  });
});

/** The folder on `sys.path` from which the module or package at `stem` gets its dotted name. */
export function sourceFolderOf(snapshot: Snapshot, stem: string): string {
  const { root } = snapshot;
  if (stem === root) return dirname(root);
  const outside = isWithin(snapshot.stubsFolder, stem) ? [snapshot.stubsFolder] : [];
  if (outside.length === 0 && !snapshot.isProject(stem)) {
    outside.push(...pythonPath(snapshot), ...snapshot.environment.standardLibrary, ...snapshot.environment.libraries);
  }
  const holder = outside.filter((each) => isWithin(each, stem)).sort((a, b) => b.length - a.length)[0];
  if (holder) return holder;
  let base = baseFolder(snapshot, dirname(stem));
  if (!isWithin(root, base) || configuredFolders(snapshot).includes(base)) return base;
  for (let folder = base; folder !== root; folder = dirname(folder)) {
    if (isImportedAsPackage(snapshot, folder)) base = dirname(folder);
  }
  return base === root && isRegularPackage(snapshot, root) && isImportedAsPackage(snapshot, root)
    ? dirname(root)
    : base;
}

/** The dotted name by which a module is imported. It may be given by a path, which need not exist yet. */
export function moduleName(snapshot: Snapshot, module: PyModule | string): string {
  const stem = typeof module === "string" ? stemOf(module) : module.stem;
  const parts = relative(sourceFolderOf(snapshot, stem), stem).split(sep);
  return parts.map((part) => part.replace(/-stubs$/, "")).join(".");
}
