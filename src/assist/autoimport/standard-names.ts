/** Looks names up in the list that standard-list.ts made. */
import { readFileSync } from "node:fs";
import { installedPath } from "../../workspace/installation.ts";

export interface StandardName {
  readonly name: string;
  /** For a module, its own dotted name. */
  readonly module: string;
  readonly kind: "class" | "function" | "variable" | "module";
}

let list: string | undefined;

/** Those that start with `text`, or are it, in Python 3.`minor`. */
export function standardNames(text: string, isPrefix: boolean, minor: number): StandardName[] {
  list ??= readFileSync(installedPath("dist", "typeshed", "names.tsv"), "latin1");
  const key = `\n${text}${isPrefix ? "" : "\t"}`;
  const found: StandardName[] = [];
  for (
    let at = /\s/.test(text) ? -1 : list.indexOf(key);
    at >= 0 && at < list.length - 1 && list.startsWith(key, at);
  ) {
    const end = list.indexOf("\n", at + 1);
    const [name = "", module = "", kind, since, until] = list.slice(at + 1, end).split("\t");
    if (Number(since) <= minor && minor <= Number(until))
      found.push({ name, module, kind: kind as StandardName["kind"] });
    at = end;
  }
  return found;
}
