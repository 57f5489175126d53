/** Tries one way after another of writing a move's imports, until one keeps what loading does. */
import type { EditBuilder } from "../../edits/builder.ts";
import { newLoadFailures, refuseLoadFailure } from "../../edits/verify/cycles.ts";
import type { Draft } from "../../edits/verify/draft.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { LoadFailure } from "../../semantics/loading/loader.ts";
import { modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { getOrMake } from "../../semantics/memo.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import { isWithin } from "../../workspace/paths.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import type { Resources } from "../resources.ts";
import { type LateImport, LoadComparison } from "./load-effects.ts";

export interface Attempt {
  readonly edits: EditBuilder;
  readonly late: readonly LateImport[];
}

/** What the attempts that failed have shown. */
export interface Lessons {
  /** The files that must go on importing the old module or package, for its effects. */
  readonly stillLoading: ReadonlySet<SourceFile>;
  /** An import in `file`, of a module that is at or under `path` after the move, was a link of a cycle that failed. */
  isOnCycle(file: SourceFile, path: string): boolean;
}

export type Build<Way> = (way: Way, lessons: Lessons) => Attempt | Refusal;

/** A refusal that another way of writing the imports may get round. */
class Setback {
  constructor(readonly refusal: Refusal) {}
}

/** The first of `ways` that works. If none does, the refusal of the first. */
export function firstThatWorks<Way>(
  description: string,
  resources: Resources,
  [plain, ...repairs]: readonly [Way, ...Way[]],
  build: Build<Way>,
): ChangeSet | Refusal {
  const attempts = new Attempts(description, resources, build);
  const first = attempts.run(plain);
  if (!(first instanceof Setback)) return first;
  for (const way of repairs) {
    const result = attempts.run(way);
    if (!(result instanceof Setback)) return result;
  }
  return first.refusal;
}

class Attempts<Way> {
  readonly #links = new Map<SourceFile, Set<string>>();
  /** Many ways write the same text, and playing through the loading is what costs. */
  readonly #cycles = new Map<string, Setback>();

  constructor(
    readonly description: string,
    readonly resources: Resources,
    readonly build: Build<Way>,
  ) {}

  run(way: Way, stillLoading: ReadonlySet<SourceFile> = new Set()): ChangeSet | Refusal | Setback {
    const attempt = this.build(way, {
      stillLoading,
      isOnCycle: (file, path) => [...(this.#links.get(file) ?? [])].some((each) => isWithin(path, each)),
    });
    if (attempt instanceof Refusal) return new Setback(attempt);
    const { edits, late } = attempt;
    const draft = edits.draft();
    const key = JSON.stringify(draft.changes);
    const known = this.#cycles.get(key);
    if (known) return known;
    const failures = newLoadFailures(draft);
    if (failures[0]) {
      const setback = new Setback(refuseLoadFailure(draft, failures[0]));
      this.#cycles.set(key, setback);
      return this.#learn(draft, failures) ? this.run(way, stillLoading) : setback;
    }
    const comparison = new LoadComparison(draft);
    const changes = comparison.changes(late.filter(({ file }) => !stillLoading.has(file)));
    const losers = changes.flatMap(({ kind, file }) => (kind === "lost" && !stillLoading.has(file) ? file : []));
    if (losers.length > 0) return this.run(way, new Set([...stillLoading, ...losers]));
    const refusal = comparison.judge(edits, changes);
    return refusal ? new Setback(refusal) : this.#verified(edits);
  }

  /** Notes the imports that make up the cycles. False if all were known. */
  #learn(draft: Draft, failures: readonly LoadFailure[]): boolean {
    let isNew = false;
    for (const { stack, owner } of failures) {
      for (const { at } of stack.slice(stack.findIndex(({ module }) => module === owner))) {
        if (at?.kind !== "Alias") continue;
        const file = draft.rewrites.get(fileOf(at).path)?.before;
        const path = modulesLoadedBy(draft.after, at).at(-1)?.sourcePath;
        if (!file || !path) continue;
        const paths = getOrMake(this.#links, file, () => new Set<string>());
        isNew ||= !paths.has(path);
        paths.add(path);
      }
    }
    return isNew;
  }

  #verified(edits: EditBuilder): ChangeSet | Refusal {
    const verified = edits.attempt(this.description);
    if (!Array.isArray(verified)) return verified;
    const isAskedFor = this.resources.isNarrowed && verified.every(({ kind }) => kind === "dangling");
    return isAskedFor ? edits.finish(this.description, { mayChangeBehaviour: true }) : verified[0].refusal;
  }
}
