/** Gets round an import cycle by importing later: inside the functions that need a name, or for type checkers only. */
import { quotableAnnotation } from "../../edits/imports/annotations.ts";
import { modulesOfSpec } from "../../edits/imports/new-imports.ts";
import { siteAt } from "../../edits/imports/sites.ts";
import { type ImportSpec, importOf } from "../../edits/imports/spec.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import type { Alias, NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import type { Lessons } from "./attempts.ts";

export interface Lateness {
  /** Each new import of the project's modules waits, for the order of effects. Otherwise only the links of a cycle do. */
  readonly isSweeping?: boolean;
  /** An importer on a cycle takes what moved inside the functions that use it. */
  readonly sinksImports?: boolean;
  /** A name in a function's annotations can wait too, in quotes. */
  readonly quotesAnnotations?: boolean;
}

export function mustWait(
  snapshot: Snapshot,
  file: SourceFile,
  spec: ImportSpec,
  way: Lateness,
  lessons: Lessons,
): boolean {
  const path = modulesOfSpec(snapshot, file, spec).at(-1)?.sourcePath;
  return path !== undefined && (way.isSweeping || lessons.isOnCycle(file, path));
}

/** The uses of a top-level import, if each can have a late import of its own in its place. */
export function usesThatCanWait(
  { edits: { snapshot } }: ImportWriter,
  alias: Alias,
  way: Lateness,
): NameToken[] | undefined {
  const bound = variableBoundBy(alias);
  if (!way.sinksImports || importOf(alias).parent.kind !== "Module" || bound?.bindings.length !== 1) return undefined;
  const uses = usesOf(bound);
  const canWait = (use: NameToken) => {
    const { timing, holder } = siteAt(use);
    if (timing === "load") return way.quotesAnnotations && quotableAnnotation(snapshot, use);
    return timing === "never" || holder;
  };
  return uses.every(canWait) && !reasonToKeepName(snapshot, alias) ? uses : undefined;
}
