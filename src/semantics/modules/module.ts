/** Modules and packages as things on disk. */

import { basename, dirname, join } from "node:path";
import { childPath, isPackageFile, isWithin, stemOf } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { getOrMake, memoized, perSnapshot } from "../memo.ts";

export type ModuleOrigin = "project" | "standard" | "library";

export interface ModuleParts {
  /** Its path with no extension; for a package, its folder. */
  readonly stem: string;
  readonly sourcePath: string | undefined;
  readonly stubPath: string | undefined;
  /** Where its submodules are. A namespace package may have several; a plain module has none. */
  readonly folders: readonly string[];
}

/** A module or a package. A snapshot has one object for each. A compiled module has neither source nor stub. */
export class PyModule implements ModuleParts {
  readonly stem: string;
  readonly sourcePath: string | undefined;
  readonly stubPath: string | undefined;
  readonly folders: readonly string[];
  readonly origin: ModuleOrigin;
  readonly #snapshot: Snapshot;

  constructor(snapshot: Snapshot, parts: ModuleParts) {
    this.#snapshot = snapshot;
    ({ stem: this.stem, sourcePath: this.sourcePath, stubPath: this.stubPath, folders: this.folders } = parts);
    this.origin = originOf(snapshot, this.sourcePath ?? this.stubPath ?? this.stem);
  }

  /** The last part of its dotted name. */
  get name(): string {
    return basename(this.stem).replace(/-stubs$/, "");
  }

  get isPackage(): boolean {
    return this.folders.length > 0;
  }

  /** The file that says what it holds: the source for the project's modules, the stub for the others. */
  get file(): SourceFile | undefined {
    const path = this.origin === "project" ? (this.sourcePath ?? this.stubPath) : (this.stubPath ?? this.sourcePath);
    return path === undefined ? undefined : this.#snapshot.file(path);
  }

  /** Its source and its stub, `file` first. */
  get files(): SourceFile[] {
    const others = [this.sourcePath, this.stubPath].map((path) => path && this.#snapshot.file(path));
    return [...new Set([this.file, ...others])].filter((file): file is SourceFile => Boolean(file));
  }
}

function originOf(snapshot: Snapshot, path: string): ModuleOrigin {
  if (isWithin(snapshot.stubsFolder, path)) return "standard";
  if (snapshot.isProject(path)) return "project";
  const { standardLibrary, libraries } = snapshot.environment;
  if (libraries.some((folder) => isWithin(folder, path))) return "library";
  return standardLibrary.some((folder) => isWithin(folder, path)) ? "standard" : "library";
}

const namesIn = memoized((snapshot, folder: string) => new Set(snapshot.children(folder)));

const compiledIn = memoized((snapshot, folder: string) => {
  const compiled = snapshot.children(folder).filter((name) => /\.(so|pyd|pyx)$/.test(name));
  return new Set(compiled.map((name) => name.slice(0, name.indexOf("."))));
});

/** The folder has an `__init__`. */
export function isRegularPackage(snapshot: Snapshot, folder: string): boolean {
  const names = namesIn(snapshot, folder);
  return names.has("__init__.py") || names.has("__init__.pyi");
}

/** What `name` is in one folder. As in Python, a package comes before a module, and that before a bare folder. */
function partsIn(snapshot: Snapshot, folder: string, name: string): (ModuleParts & { isBare: boolean }) | undefined {
  const stem = childPath(folder, name);
  const isFolder = namesIn(snapshot, folder).has(name) && snapshot.kind(stem) === "folder";
  const isPackage = isFolder && isRegularPackage(snapshot, stem);
  const [home, base] = isPackage ? [stem, "__init__"] : [folder, name];
  const [sourcePath, stubPath] = [".py", ".pyi"].map((extension) =>
    namesIn(snapshot, home).has(base + extension) ? childPath(home, base + extension) : undefined,
  );
  const isBare = !sourcePath && !stubPath && !compiledIn(snapshot, folder).has(name);
  if (isBare && !isFolder) return undefined;
  return { stem, sourcePath, stubPath, folders: isPackage || isBare ? [stem] : [], isBare };
}

/** For a folder of typeshed or of a `-stubs` package, the folders of the code that it describes, and the reverse. */
function counterparts(snapshot: Snapshot, folder: string): string[] {
  if (snapshot.isProject(folder) || folder === snapshot.root) return [];
  const { stubsFolder } = snapshot;
  if (!isWithin(stubsFolder, folder) && /-stubs(\/|$)/.test(folder)) return [folder.replace(/-stubs(?=\/|$)/, "")];
  const { standardLibrary, libraries } = snapshot.environment;
  if (isWithin(stubsFolder, folder)) return standardLibrary.map((each) => each + folder.slice(stubsFolder.length));
  if (libraries.some((each) => isWithin(each, folder))) return [];
  return standardLibrary
    .filter((each) => isWithin(each, folder))
    .map((each) => stubsFolder + folder.slice(each.length));
}

const interned = perSnapshot(() => new Map<string, PyModule>());

/** The module `name` in the first of `folders` that has it. Bare folders of that name make one namespace package. */
export function moduleIn(snapshot: Snapshot, folders: readonly string[], name: string): PyModule | undefined {
  const portions: string[] = [];
  for (const folder of folders) {
    const parts = partsIn(snapshot, folder, name);
    if (parts?.isBare) portions.push(parts.stem);
    else if (parts) return getOrMake(interned(snapshot), parts.stem, () => withCounterpart(snapshot, parts));
  }
  const [stem] = portions;
  if (stem === undefined) return undefined;
  const parts = { stem, sourcePath: undefined, stubPath: undefined, folders: [...new Set(portions)] };
  return getOrMake(interned(snapshot), parts.folders.join("\0"), () => new PyModule(snapshot, parts));
}

/** Joins a library's stub and source, which lie in different trees, as one module. */
function withCounterpart(snapshot: Snapshot, parts: ModuleParts): PyModule {
  const others = counterparts(snapshot, parts.stem).map((stem) => partsIn(snapshot, dirname(stem), basename(stem)));
  const other = others.find((each) => each && !each.isBare);
  if (!other) return new PyModule(snapshot, parts);
  const [described, code] = parts.stubPath ? [parts, other] : [other, parts];
  const folders = [...described.folders, ...code.folders];
  const joined = { stem: described.stem, stubPath: described.stubPath, sourcePath: code.sourcePath, folders };
  return getOrMake(interned(snapshot), `${joined.stem}\0joined`, () => new PyModule(snapshot, joined));
}

const submodules = memoized((_snapshot, _module: PyModule) => new Map<string, PyModule | undefined>());

export function submodule(snapshot: Snapshot, module: PyModule, name: string): PyModule | undefined {
  if (name === "__init__" || !module.isPackage) return undefined;
  return getOrMake(submodules(snapshot, module), name, () => moduleIn(snapshot, module.folders, name));
}

/** The module that a file or a folder is. `pkg/__init__.py` gives `pkg`. */
export const moduleAt = memoized((snapshot, path: string): PyModule => {
  const isFolder = snapshot.kind(path) === "folder";
  const stem = isFolder ? path : stemOf(path);
  const found = moduleIn(snapshot, [dirname(stem)], basename(stem));
  if (found && (isFolder ? found.isPackage : found.sourcePath === path || found.stubPath === path)) return found;
  // A script with no extension, an unsaved buffer, or something that a namesake hides from imports.
  const folders = isFolder || isPackageFile(path) ? [stem] : [];
  return new PyModule(snapshot, { stem, sourcePath: isFolder ? undefined : path, stubPath: undefined, folders });
});

/** The names of the modules and packages in `folders`. */
export function moduleNamesIn(snapshot: Snapshot, folders: readonly string[]): string[] {
  const names = folders.flatMap((folder) =>
    snapshot.children(folder).flatMap((name) => {
      const stem = /^([^.\s-]+)(\.pyi?|\..*(?:so|pyd))?$/.exec(name);
      if (!stem?.[1] || stem[1] === "__init__" || stem[1] === "__pycache__") return [];
      return stem[2] || snapshot.kind(join(folder, name)) === "folder" ? [stem[1]] : [];
    }),
  );
  return [...new Set(names)];
}
