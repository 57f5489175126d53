/** Looks through the project for a name on behalf of one question, as far as its fuel goes. */
import type { NameToken } from "../../syntax/ast.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import type { Context } from "./context.ts";
import { sparingly, spend } from "./solver.ts";

/** The fuel for looking at a file's text, and for its tree. Both are paid even when it is at hand, so that an answer does not depend on what was asked before. */
const READING = 3;
const PARSING = 40;

export const pathsMentioning = memoized((snapshot, name: string) => snapshot.filesMentioning(name));

const tokenTables = perObject((_file: SourceFile) => new Map<string, readonly NameToken[]>());

export function tokensInFile(file: SourceFile, name: string): readonly NameToken[] {
  return getOrMake(tokenTables(file), name, () => tokensSpelled(file, name));
}

export interface Files {
  readonly files: readonly SourceFile[];
  readonly isComplete: boolean;
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** When not all files can be afforded, this many of the nearest are still worth a look. */
const SAMPLE = 3;

/** `home`, and the other files that mention `name` and pass the test, the nearest first. */
export function filesToSearch(
  context: Context,
  name: string,
  home: SourceFile,
  test?: (file: SourceFile) => boolean,
): Files {
  const { snapshot } = context;
  const files = !test || test(home) ? [home] : [];
  const paths = pathsMentioning(snapshot, name).filter((path) => path !== home.path);
  paths.sort((a, b) => sharedLength(b, home.path) - sharedLength(a, home.path));
  return sparingly(() => {
    if (test && !spend(paths.length * READING)) return { files, isComplete: false };
    const wanted = test ? paths.filter((path) => [snapshot.file(path) ?? []].flat().some(test)) : paths;
    const isComplete = spend(wanted.length * PARSING);
    for (const path of isComplete ? wanted : spend(SAMPLE * PARSING * 2) ? wanted.slice(0, SAMPLE) : []) {
      checkpoint();
      const file = snapshot.file(path);
      if (file) files.push(file);
    }
    return { files, isComplete };
  });
}

/** The names spelled `name`, in `home` and, if `isWide`, in the rest of the project. */
export function tokensInProject(
  context: Context,
  name: string,
  home: SourceFile,
  isWide: boolean,
): { tokens: NameToken[]; isComplete: boolean } {
  const { files, isComplete } =
    isWide && context.snapshot.isProject(home.path)
      ? filesToSearch(context, name, home)
      : { files: [home], isComplete: false };
  return { tokens: files.flatMap((file) => tokensInFile(file, name)), isComplete };
}
