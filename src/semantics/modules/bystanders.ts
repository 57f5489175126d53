/**
 * Tells, from the name index alone, which files only seem to use a global: they spell its name, but lie in a package
 * that has no way to import it. So a search costs what the packages that depend on the global hold, and no more.
 */
import { basename, dirname } from "node:path";
import { nodeAt } from "../../syntax/locate.ts";
import { isWithin, stemOf } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { isRegularPackage } from "./module.ts";

/** Each costs a query of the index. With more, any file is taken to reach the global. */
const MOST_UNITS = 64;

/** The outermost package below the root that holds a folder. */
const packageAround = memoized((snapshot, folder: string): string | undefined => {
  if (folder === snapshot.root || !isWithin(snapshot.root, folder)) return undefined;
  return packageAround(snapshot, dirname(folder)) ?? (isRegularPackage(snapshot, folder) ? folder : undefined);
});

/** An outermost package, or a module that is in none. */
function unitOf(snapshot: Snapshot, path: string): string {
  return packageAround(snapshot, dirname(path)) ?? stemOf(path);
}

/** To import from a unit, code outside must spell its name, unless a link or the search path leads into it. */
function hasSideDoor(snapshot: Snapshot, unit: string): boolean {
  const { root, sourceFolders, environment } = snapshot;
  const searched = [...sourceFolders, ...environment.libraries];
  const linked = snapshot.links().map(({ target }) => stemOf(target));
  return unit === root || !isWithin(root, unit) || [...searched, ...linked].some((path) => isWithin(unit, path));
}

/** The name stands in an import, or in a string that is a dotted path. Prose does not count. */
function mayImport(file: SourceFile | undefined, name: string): boolean {
  if (!file?.mentions(name)) return false;
  if (file.problem) return true;
  return file.wordSpans(name).some(({ start }) => {
    const node = nodeAt(file.module, start);
    if (node.kind === "Constant") return /^[\p{XID_Continue}.:%{}]+$/u.test(node.value);
    return node.kind === "JoinedStr" || node.parent?.kind === "Alias" || node.parent?.kind === "ImportFrom";
  });
}

/** The units that may import from `home`, at any remove. Undefined if any may. */
const dependentsOf = memoized((snapshot, home: string): ReadonlySet<string> | undefined => {
  const units = new Set([home]);
  for (const unit of units) {
    if (hasSideDoor(snapshot, unit)) return undefined;
    const name = basename(unit).replace(/-stubs$/, "");
    for (const path of snapshot.filesMentioning(name)) {
      if (isWithin(unit, path)) continue;
      const other = unitOf(snapshot, path);
      if (!units.has(other) && mayImport(snapshot.file(path), name)) units.add(other);
      if (units.size > MOST_UNITS) return undefined;
    }
  }
  return units;
});

/** The files that spell a name which `home` defines, less those in packages that have no way to import it. */
export function filesImporting(snapshot: Snapshot, name: string, home: string): readonly string[] {
  const dependents = dependentsOf(snapshot, unitOf(snapshot, home));
  return snapshot.filesMentioning(name).filter((path) => {
    const own = packageAround(snapshot, dirname(path));
    return own === undefined || (dependents?.has(own) ?? true);
  });
}

/** Some code may import from both files. */
export function mayMeet(snapshot: Snapshot, first: string, second: string): boolean {
  const [ones, others] = [first, second].map((path) => dependentsOf(snapshot, unitOf(snapshot, path)));
  return !ones || !others || [...ones].some((unit) => others.has(unit));
}

/**
 * A test of whether a word, in the file at a path, is surely none of the globals of the files `homes`. Any code may be
 * handed a module, so a file that may look the word up on an object is no bystander.
 */
export function bystanderTest(snapshot: Snapshot, homes: readonly string[]): (path: string, word: string) => boolean {
  const units = [...new Set(homes.map((home) => unitOf(snapshot, home)))];
  return (path, word) => {
    const own = packageAround(snapshot, dirname(path));
    if (own === undefined || units.includes(own)) return false;
    return units.every((unit) => dependentsOf(snapshot, unit)?.has(own) === false) && snapshot.hasOnlyBare(path, word);
  };
}
