/** The subclasses that the project defines. */
import type { ClassDef, NameToken } from "../../syntax/ast.ts";

import { statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { checkpoint } from "../../workspace/task.ts";
import { memoized } from "../memo.ts";
import { tokenAt } from "../scopes/annotations.ts";
import { classOf, type PyClass } from "./class.ts";

const LONGEST_HEADER = 2000;

/** Cheaply rules out the places where a name can neither be a base nor get another name. */
function mayBeBaseOrAlias(text: string, start: number, end: number): boolean {
  if (text[end] === "(" || text[end] === ".") return false;
  const after = text.slice(end, end + 80);
  if (/^\s*[(.]/.test(after)) return false;
  const line = text.slice(text.lastIndexOf("\n", start) + 1, start);
  if (/^\s+as\s/.test(after) || /^\s*(class\s|[^\s=()]+(:[^=]*)?\s*=\s*([\w.]*$|.*\belse\s+[\w.]*$))/.test(line))
    return true;
  // On a later line of a header, only other bases stand before it.
  if (!/^[\s\w.,[\]]*$/.test(line)) return false;
  const before = text.slice(Math.max(0, start - LONGEST_HEADER), start);
  const header = before.lastIndexOf("class ");
  return header >= 0 && !/:\s*\n/.test(before.slice(header).replace(/#.*/g, ""));
}

/** The name that an import or a plain assignment gives to what `token` names. */
function aliasGiven(token: NameToken): string | undefined {
  if (token.parent.kind === "Alias") return token.parent.asname?.id;
  const statement = statementOf(token);
  if (statement?.kind !== "Assign" && statement?.kind !== "AnnAssign") return undefined;
  const target = statement.kind === "Assign" ? statement.targets[0] : statement.target;
  return target?.kind === "Name" ? target.id : undefined;
}

export const directSubclassesOf = memoized((snapshot, cls: PyClass): readonly PyClass[] => {
  const candidates = new Set<ClassDef>();
  const search = (name: string, paths: readonly string[], isAlias: boolean): void => {
    for (const path of paths) {
      checkpoint();
      const file = snapshot.file(path);
      for (const { start, end } of file?.wordSpans(name) ?? []) {
        const token = file && mayBeBaseOrAlias(file.text, start, end) ? tokenAt(file.module, start) : undefined;
        const statement = token && statementOf(token);
        if (statement?.kind === "ClassDef" && token !== statement.name) candidates.add(statement);
        const alias = token && aliasGiven(token);
        if (!alias || searched.has(`${alias} ${path}`) || alias === cls.name) continue;
        searched.add(`${alias} ${path}`);
        // An alias of an alias is followed within its file, so that common names don't lead through the whole project.
        const isShared = statement?.parent.kind !== "FunctionDef" && !isAlias && !searched.has(alias);
        if (isShared) searched.add(alias);
        search(alias, isShared ? snapshot.filesMentioning(alias) : [path], true);
      }
    }
  };
  const searched = new Set<string>();
  search(cls.name, snapshot.filesMentioning(cls.name), false);
  return [...candidates].map((node) => classOf(snapshot, node)).filter(({ bases }) => bases.includes(cls));
});

/** All of them, the nearest first, without `cls` itself. */
export const subclassesOf = memoized((snapshot: Snapshot, cls: PyClass): readonly PyClass[] => {
  const found = new Set([cls]);
  for (const each of found) for (const subclass of directSubclassesOf(snapshot, each)) found.add(subclass);
  return [...found].slice(1);
});
