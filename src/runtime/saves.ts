/** Analyses the files that are saved. Editors send no word of a save, so files are looked over once the requests pause. */
import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { ProtocolError } from "../protocol/errors.ts";
import { statOf } from "../workspace/disk.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { type Sighting, sightingsIn } from "./sightings.ts";

/** Saved files are analysed after so many milliseconds with no request, in slices, and for so long at most. */
const QUIET_TIME = 1000;
const SLICE_TIME = 4;
const MOST_TIME = 1000;
/** More changes than this at once are no save, but something like a change of branch. */
const MOST_SAVED_FILES = 20;
/** The times of files lag behind the clock by up to this much. */
const CLOCK_TICK = 10;

export class SaveFollower {
  #timer: NodeJS.Timeout | undefined;
  #requests = 0;
  #learnedUpTo = Date.now();
  #seenFiles: WeakRef<readonly string[]> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly learn: (snapshot: Snapshot, sightings: readonly Sighting[]) => void,
  ) {}

  noteRequest(): void {
    this.#requests++;
    this.#awaitPause();
  }

  stop(): void {
    this.#requests++;
    clearTimeout(this.#timer);
  }

  /** A timer that a long request outlasts fires just after it, so the pause is judged by how idle the thread was. */
  #awaitPause(): void {
    const before = performance.eventLoopUtilization();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      if (performance.eventLoopUtilization(before).idle < QUIET_TIME * 0.9) this.#awaitPause();
      else this.#learnSavedFiles().catch(logFailure);
    }, QUIET_TIME).unref();
  }

  /** A request ends it, and it begins again at the next pause. */
  async #learnSavedFiles(): Promise<void> {
    if (!this.workspace.configuration.prefs.automatic_soa) return;
    const [requests, startedAt] = [this.#requests, Date.now()];
    const snapshot = this.workspace.snapshot();
    const files = snapshot.pythonFiles();
    if (files === this.#seenFiles?.deref()) return;
    const saved = files.filter((path) => isChangedSince(path, this.#learnedUpTo - CLOCK_TICK));
    const sightings: Sighting[] = [];
    let sliceStart = Date.now();
    for (const path of saved.length <= MOST_SAVED_FILES ? saved : []) {
      for (const found of sightingsIn(snapshot, snapshot.file(path))) {
        sightings.push(...found);
        if (Date.now() - startedAt > MOST_TIME) break;
        if (Date.now() - sliceStart < SLICE_TIME) continue;
        await sleep(SLICE_TIME);
        if (requests !== this.#requests) return;
        sliceStart = Date.now();
      }
    }
    [this.#learnedUpTo, this.#seenFiles] = [startedAt, new WeakRef(files)];
    this.learn(snapshot, sightings);
  }
}

export function isChangedSince(path: string, time: number): boolean {
  return (statOf(path)?.ctimeMs ?? time) >= time;
}

/** A file that changes while it is being analysed is no failure: that save has it analysed again. */
function logFailure(error: unknown): void {
  if (error instanceof ProtocolError) return;
  console.error(`ropewalk: analysing a saved file failed: ${error instanceof Error ? error.stack : error}`);
}
