/** Looks through the project for a name on behalf of one question, as far as its fuel goes. */
import type { NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import type { Context } from "./context.ts";
import { ask, canAfford, spend } from "./solver.ts";

/**
 * The fuel that a question must have left for each file whose text it reads, and for each whose tree it needs. What is
 * at hand already counts too, so that an answer does not depend on what was asked before.
 */
const READING = 4;
const PARSING = 12;
/** A search costs a step for this many files of the project, so that a question in a large one makes few. */
const FILES_A_STEP = 30;

const MOST_FILES_OF_SMALL_PROJECT = 800;

/** One refactoring in a large project asks hundreds of questions, so only in a small one does each get a second try. */
export function askIn<Answer>(snapshot: Snapshot, work: () => Answer): Answer {
  return ask(work, () => snapshot.pythonFiles().length <= MOST_FILES_OF_SMALL_PROJECT);
}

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
  if (!spend(Math.floor(snapshot.pythonFiles().length / FILES_A_STEP))) return { files, isComplete: false };
  const paths = pathsMentioning(snapshot, name).filter((path) => path !== home.path);
  if (test && !canAfford(paths.length * READING)) return { files, isComplete: false };
  const wanted = test ? paths.filter((path) => [snapshot.file(path) ?? []].flat().some(test)) : paths;
  const isComplete = canAfford(wanted.length * PARSING);
  if (!isComplete && !canAfford(SAMPLE * PARSING * 4)) return { files, isComplete };
  wanted.sort((a, b) => sharedLength(b, home.path) - sharedLength(a, home.path));
  for (const path of isComplete ? wanted : wanted.slice(0, SAMPLE)) {
    checkpoint();
    spend(3);
    const file = snapshot.file(path);
    if (file) files.push(file);
  }
  return { files, isComplete };
}

/** The names spelled `name`, in `home` and, if the context is thorough, in the rest of the project. */
export function tokensInProject(
  context: Context,
  name: string,
  home: SourceFile,
): { tokens: NameToken[]; isComplete: boolean } {
  const { files, isComplete } =
    context.reach === "thorough" && context.snapshot.isProject(home.path)
      ? filesToSearch(context, name, home)
      : { files: [home], isComplete: false };
  return { tokens: files.flatMap((file) => tokensInFile(file, name)), isComplete };
}
