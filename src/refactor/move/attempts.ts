/** Tries one way after another of writing a move's imports, until one keeps what loading does. */
import type { EditBuilder } from "../../edits/builder.ts";
import { cycleConflicts } from "../../edits/verify/cycles.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import type { Resources } from "../resources.ts";
import { type LateImport, LoadComparison } from "./load-effects.ts";

export interface Attempt {
  readonly edits: EditBuilder;
  readonly late: readonly LateImport[];
}

/** `stillLoading`: the files that must go on importing the old module or package, for its effects. */
export type Build<Way> = (way: Way, stillLoading: ReadonlySet<SourceFile>) => Attempt | Refusal;

/** The first of `ways` that works. If none does, the refusal of the first. */
export function firstThatWorks<Way>(
  description: string,
  resources: Resources,
  ways: readonly [Way, ...Way[]],
  build: Build<Way>,
): ChangeSet | Refusal {
  const run = (way: Way, stillLoading: ReadonlySet<SourceFile>): { result: ChangeSet | Refusal; isFinal: boolean } => {
    const attempt = build(way, stillLoading);
    if (attempt instanceof Refusal) return { result: attempt, isFinal: false };
    const { edits, late } = attempt;
    const draft = edits.draft();
    const [cycle] = cycleConflicts(draft);
    if (cycle) return { result: cycle.refusal, isFinal: false };
    const comparison = new LoadComparison(draft);
    const changes = comparison.changes(late.filter(({ file }) => !stillLoading.has(file)));
    const losers = changes
      .filter(({ kind, file }) => kind === "lost" && !stillLoading.has(file))
      .map(({ file }) => file);
    if (losers.length > 0) return run(way, new Set([...stillLoading, ...losers]));
    const refusal = comparison.judge(edits, changes);
    if (refusal) return { result: refusal, isFinal: false };
    const verified = edits.attempt(description);
    if (!Array.isArray(verified)) return { result: verified, isFinal: true };
    const isAskedFor = resources.isNarrowed && verified.every(({ kind }) => kind === "dangling");
    return {
      result: isAskedFor ? edits.finish(description, { mayChangeBehaviour: true }) : verified[0].refusal,
      isFinal: true,
    };
  };
  const [plain, ...repairs] = ways;
  const first = run(plain, new Set());
  if (first.isFinal) return first.result;
  for (const way of repairs) {
    const { result, isFinal } = run(way, new Set());
    if (isFinal) return result;
  }
  return first.result;
}
