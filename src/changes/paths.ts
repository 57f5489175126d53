/** Paths relative to the root, with `/` between their names. The root itself is the empty path. */
import { sep } from "node:path";

export const REPOSITORY_FOLDERS: readonly string[] = [".git", ".hg", ".svn", "_svn", "_darcs"];

export function isRepositoryFolder(name: string): boolean {
  return REPOSITORY_FOLDERS.includes(name.toLowerCase());
}

/** Whether the path stays below the root and out of version control's own folders. */
export function isPlainPath(path: string): boolean {
  const isPlain = (name: string): boolean =>
    !/^\.{0,2}$|\0/.test(name) && !name.includes(sep) && !isRepositoryFolder(name);
  return path.split("/").every(isPlain);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function inFolder(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
}

/** Whether `path` is `folder`, or lies below it. */
export function isBelow(folder: string, path: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Where `path` is once `from` has moved to `to`. */
export function afterMove(path: string, from: string, to: string): string {
  return isBelow(from, path) ? to + path.slice(from.length) : path;
}

/** The path and the folders above it, the outermost first. */
export function lineageOf(path: string): string[] {
  return path === "" ? [] : [...lineageOf(folderOf(path)), path];
}

/** Whether a file system that ignores case and Unicode form takes the two for one. */
export function isSameButForCase(one: string, other: string): boolean {
  return one.normalize().toLowerCase() === other.normalize().toLowerCase();
}
