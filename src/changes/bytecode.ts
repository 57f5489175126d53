/**
 * Python's cached bytecode is derived, so it is dropped and never recorded. A leftover `__pycache__` would keep its
 * folder importable. And Python trusts a `.pyc` while its source keeps its size and the second of its last change.
 */
import { lstatSync, readdirSync, rmdirSync, unlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf } from "./errors.ts";

const CACHE = "__pycache__";

/** Whether the path is a cache folder that holds nothing but bytecode. */
export function isBytecodeFolder(path: string): boolean {
  if (basename(path) !== CACHE || !isFolder(path)) return false;
  return readdirSync(path, { withFileTypes: true }).every((each) => each.isFile() && /\.pyc(\.\d+)?$/.test(each.name));
}

export function dropBytecodeIn(folder: string): void {
  const cache = join(folder, CACHE);
  if (!isBytecodeFolder(cache)) return;
  for (const name of readdirSync(cache)) unlinkSync(join(cache, name));
  rmdirSync(cache);
}

/** Drops what was compiled from these sources. */
export function dropBytecodeOf(sources: Iterable<string>): void {
  const stems = new Map<string, Set<string>>();
  for (const source of sources) {
    if (!source.endsWith(".py")) continue;
    const cache = join(dirname(source), CACHE);
    stems.set(cache, (stems.get(cache) ?? new Set<string>()).add(basename(source, ".py")));
  }
  for (const [cache, wanted] of stems) {
    ifPossible(() => {
      if (!isFolder(cache)) return;
      for (const name of readdirSync(cache)) {
        if (name.endsWith(".pyc") && wanted.has(name.slice(0, name.indexOf(".")))) unlinkSync(join(cache, name));
      }
    });
  }
}

/** For a folder that has moved, if the path is one. Its bytecode names the old files, and pytest believes it. */
export function dropBytecodeBelow(path: string): void {
  ifPossible(() => {
    if (!isFolder(path)) return;
    dropBytecodeIn(path);
    for (const each of readdirSync(path, { withFileTypes: true })) {
      if (each.isDirectory() && !each.name.startsWith(".")) dropBytecodeBelow(join(path, each.name));
    }
  });
}

function isFolder(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** A cache that can't be cleared, such as another user's, is no reason to fail a change. */
function ifPossible(clear: () => void): void {
  try {
    clear();
  } catch (error) {
    if (codeOf(error) === "") throw error;
  }
}
