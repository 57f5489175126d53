/** Quick operations on paths that are already absolute and normal. */
import { sep } from "node:path";

export function childPath(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Whether `path` is `folder`, or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  if (!path.startsWith(folder)) return false;
  return path.length === folder.length || path[folder.length] === sep || folder.endsWith(sep);
}

/** The part of `path` below `folder`, with `/` between its names. */
export function relativePath(folder: string, path: string): string {
  const rest = path.slice(folder.endsWith(sep) ? folder.length : folder.length + 1);
  return sep === "/" ? rest : rest.replaceAll(sep, "/");
}

/** Where `path`, which is within `from`, would be if `from` were called `to`. */
export function rebase(path: string, from: string, to: string): string {
  return path === from ? to : childPath(to, path.slice(from.endsWith(sep) ? from.length : from.length + 1));
}

/** A Python file's path with no extension. That of an `__init__` is its folder. */
export function stemOf(path: string): string {
  return path.replace(/([\\/]__init__)?\.pyi?$/, "");
}

export function isPackageFile(path: string): boolean {
  return /[\\/]__init__\.pyi?$/.test(path);
}
