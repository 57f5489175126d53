/** The subclasses that the project defines. */
import type { ClassDef } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { normalizeName } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { filesImporting } from "../modules/bystanders.ts";
import { tokensIn } from "../scopes/annotations.ts";
import { classOf, type PyClass } from "./class.ts";

const CLASS = /^[ \t\f]*class[ \t]/gm;
/** `new = old`, `new = a.old[T]` or `new = old if … else other`. The text is enough, since each guess is checked. */
const ASSIGNED =
  /^([ \t]*)([^\s=()[\].:]+)(?:[ \t]*:[^=\n]*)?[ \t]*=[ \t]*([^\s=()[\]'"]+)(?:\[.*\])?(?:[ \t]+if\b.*\belse[ \t]+([^\s()]+))?[ \t]*(?:#.*)?$/gm;
/** `old as new`. It is found by its `as`, which is much quicker than trying each word. */
const IMPORTED = /[ \t]as(?<=([^\s,(]+)[ \t]+as)[ \t]+([^\s,):]+)/g;

interface Alias {
  readonly name: string;
  /** Other files may import it. */
  readonly isShared: boolean;
}

/** The classes of a file, by each name in their bases. */
const classesByBase = perObject((file: SourceFile): ReadonlyMap<string, ClassDef[]> => {
  const found = new Map<string, ClassDef[]>();
  for (const { index, 0: start } of file.text.matchAll(CLASS)) {
    const node = nodeAt(file.module, index + start.length - 2);
    if (node.kind !== "ClassDef") continue;
    for (const { id } of node.bases.flatMap(tokensIn)) getOrMake(found, id, () => []).push(node);
  }
  return found;
});

/** The other names that a file may give to each name. */
const aliasesIn = perObject(({ text }: SourceFile): ReadonlyMap<string, Alias[]> => {
  const found = new Map<string, Alias[]>();
  const add = (old: string | undefined, name: string | undefined, isShared: boolean) => {
    if (old && name)
      getOrMake(found, normalizeName(old.slice(old.lastIndexOf(".") + 1)), () => []).push({
        name: normalizeName(name),
        isShared,
      });
  };
  for (const [, indent = "", name, old, other] of text.matchAll(ASSIGNED)) {
    // Up to one level in, as under a `try` or an `if`. One of a single letter is most likely a local.
    for (const each of [old, other])
      add(each, name, indent === "" || (indent.length <= 4 && /^_*\p{Lu}./u.test(name ?? "")));
  }
  for (const [, old, name] of text.matchAll(IMPORTED)) add(old, name, true);
  return found;
});

export const directSubclassesOf = memoized((snapshot, cls: PyClass): readonly PyClass[] => {
  const candidates = new Set<ClassDef>();
  const searched = new Set<string>();
  const search = (name: string, paths: readonly string[], isAlias: boolean): void => {
    for (const path of paths) {
      checkpoint();
      const file = snapshot.file(path);
      if (!file) continue;
      for (const node of classesByBase(file).get(name) ?? []) candidates.add(node);
      for (const alias of aliasesIn(file).get(name) ?? []) {
        // An alias of an alias is followed within its file, so that common names don't lead through the whole project.
        const isShared = alias.isShared && !isAlias;
        const key = `${alias.name} ${path}`;
        if (searched.has(key) || alias.name === cls.name) continue;
        searched.add(key);
        search(alias.name, isShared ? filesImporting(snapshot, alias.name, path) : [path], true);
      }
    }
  };
  search(cls.name, filesImporting(snapshot, cls.name, fileOf(cls.node).path), false);
  return [...candidates].map((node) => classOf(snapshot, node)).filter(({ bases }) => bases.includes(cls));
});

/** All of them, the nearest first, without `cls` itself. */
export const subclassesOf = memoized((snapshot: Snapshot, cls: PyClass): readonly PyClass[] => {
  const found = new Set([cls]);
  for (const each of found) for (const subclass of directSubclassesOf(snapshot, each)) found.add(subclass);
  return [...found].slice(1);
});
