/**
 * Threads that share a sweep's `stat` calls. The sweep goes through the files from the first, and they from the last,
 * marking each whose stamp is unchanged. The sweep never waits: it skips what is marked, and looks at the rest itself.
 */
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { startThread } from "./threads.ts";
import type { Stamp, Version } from "./version.ts";

/** Tells a helper which files to look at from now on. It takes every `step`th, from the `first` before the end. */
export interface StampList {
  readonly files: readonly (Stamp & { readonly path: string })[];
  /** For each file, the last round in which it was unchanged. After them stands the round that is under way. */
  readonly marks: Int32Array;
  readonly first: number;
  readonly step: number;
}

const FILES_PER_HELPER = 1000;
const MOST_HELPERS = 3;

export class StampHelpers {
  private readonly workers: Worker[] = [];
  private places = new Map<Version, number>();
  private marks: Int32Array = new Int32Array(1);
  private round = 0;

  /** A version that comes later is looked at by the sweep alone, so this need not be called at once. */
  follow(versions: readonly Version[]): void {
    const wanted = Math.min(Math.floor(versions.length / FILES_PER_HELPER), availableParallelism() - 1, MOST_HELPERS);
    while (this.workers.length < wanted) {
      const worker = startThread("stamps", { maxYoungGenerationSizeMb: 2 });
      worker.unref();
      this.workers.push(worker);
    }
    if (this.workers.length === 0) return;
    // Until a stamp has settled, it proves nothing.
    const files = versions.filter((version) => version.isSettled);
    this.places = new Map(files.map((version, at) => [version, at]));
    const marks = new Int32Array(new SharedArrayBuffer(4 * (files.length + 1)));
    this.marks = marks;
    this.workers.forEach((worker, first, { length: step }) => {
      worker.postMessage({ files, marks, first, step } satisfies StampList);
    });
  }

  /** Runs a sweep. Its `holds` is `Version.holds`, as of some moment after this call began. */
  share<Result>(sweep: (holds: (version: Version) => boolean) => Result): Result {
    const { marks, places } = this;
    const round = ++this.round;
    Atomics.store(marks, marks.length - 1, round);
    for (const worker of this.workers) worker.postMessage(round);
    try {
      return sweep((version) => {
        const at = places.get(version);
        return (at !== undefined && Atomics.load(marks, at) === round) || version.holds();
      });
    } finally {
      Atomics.store(marks, marks.length - 1, 0);
    }
  }

  async stop(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }
}
