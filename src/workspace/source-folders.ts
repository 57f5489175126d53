import { resolve } from "node:path";
import { childPath } from "./paths.ts";
import type { View } from "./view.ts";

const PROJECT_FILES = ["pyproject.toml", "setup.py", "setup.cfg"];
/** How far below a source folder the projects of a monorepo are looked for, as in `packages/name/pyproject.toml`. */
const SUBPROJECT_DEPTH = 2;

/** The folders that are named, those that the layout shows, and the root. The first to have a module provides it. */
export function findSourceFolders(view: View, root: string, named: readonly string[]): string[] {
  const found = new Set(
    named.map((name) => view.canonical(resolve(root, name))).filter((path) => view.kind(path) === "folder"),
  );
  const isPackage = (folder: string): boolean =>
    ["__init__.py", "__init__.pyi"].some((name) => view.kind(childPath(folder, name)) === "file");
  const subfolders = (folder: string): string[] =>
    view
      .children(folder)
      .map((name) => childPath(folder, name))
      .filter((path) => view.kind(path) === "folder" && view.canonical(path) === path && view.isProject(path));

  // A folder with a package in it is a source folder, and ends the search. One with modules is too, and does not.
  const guess = (folder: string): boolean => {
    const inner = subfolders(folder);
    const plain = inner.filter((path) => !isPackage(path));
    const hasPackage = plain.length < inner.length;
    const isModule = (name: string): boolean => /\.pyi?$/.test(name) && view.isProject(childPath(folder, name));
    let hasSource = hasPackage || view.children(folder).some(isModule);
    if (hasSource) found.add(folder);
    const isProjectRoot = folder === root || isSubproject(folder);
    for (const path of plain) {
      if (isProjectRoot && path === childPath(folder, "src")) hasSource = guessSrc(path) || hasSource;
      else if (hasPackage) findSubprojects(path, SUBPROJECT_DEPTH);
      else hasSource = guess(path) || hasSource;
    }
    return hasSource;
  };

  // `src` is a source folder even beside a package of tests, and even if it holds only namespace packages.
  const guessSrc = (folder: string): boolean => {
    const isNamed = found.has(folder);
    found.add(folder);
    const hasSource = guess(folder);
    if (!hasSource && !isNamed) found.delete(folder);
    return hasSource;
  };

  const isSubproject = (folder: string): boolean => PROJECT_FILES.some((name) => view.children(folder).includes(name));

  const findSubprojects = (folder: string, depth: number): void => {
    if (isSubproject(folder)) guess(folder);
    else if (depth > 1) for (const path of subfolders(folder)) if (!isPackage(path)) findSubprojects(path, depth - 1);
  };

  guess(root);
  return [...found.add(root)];
}
