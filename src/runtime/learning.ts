/** Fills a project's object info: from runs, from analysis on demand, and from analysis of the files that are saved. */
import { performance } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { ProtocolError } from "../protocol/errors.ts";
import { type ObservedCall, setObservations } from "../semantics/inference/observed.ts";
import { getOrMake, perSnapshot } from "../semantics/memo.ts";
import type { State } from "../store/state.ts";
import type { FunctionDef, Node } from "../syntax/ast.ts";
import { statOf } from "../workspace/disk.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { checkpoint, withProgress } from "../workspace/task.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { EventOf, RunEvent } from "./events.ts";
import { ObjectInfo } from "./object-info.ts";
import type { Listener } from "./python-process.ts";
import { callsIn, type Sighting, sightingOfRun, sightingsOfCall } from "./sightings.ts";
import { restoreCall } from "./stored-types.ts";

/** Saved files are analysed after so many milliseconds with no request, in slices, and for so long at most. */
const QUIET_TIME = 1000;
const SLICE_TIME = 4;
const MOST_TIME = 1000;
/** More changes than this at once are no save, but something like a change of branch. */
const MOST_SAVED_FILES = 20;
/** The times of files lag behind the clock by up to this much. */
const CLOCK_TICK = 10;

const publishers = new Map<string, Learning>();

export class Learning {
  readonly #info: ObjectInfo;
  readonly #closing = new AbortController();
  #timer: NodeJS.Timeout | undefined;
  #requests = 0;
  #learnedUpTo = Date.now();
  #seenFiles: WeakRef<readonly string[]> | undefined;

  constructor(
    private readonly workspace: Workspace,
    state: State,
    private readonly followsSaves: boolean,
  ) {
    this.#info = new ObjectInfo(state);
    this.#publish();
  }

  /** Stores the calls that `run` reports, also when the program fails. A cancelled run stores nothing. */
  async fromRun<Result>(signal: AbortSignal, run: (listener: Listener) => Promise<Result>): Promise<Result> {
    const startedAt = Date.now();
    const events: EventOf<"call">[] = [];
    const onEvent = (event: RunEvent) => event.event === "call" && events.push(event);
    const result = await run({ signal: AbortSignal.any([signal, this.#closing.signal]), onEvent });
    const snapshot = this.workspace.narrowSnapshot();
    // What ran may not be what a file that was edited meanwhile holds now.
    const edited = new Set(
      [...new Set(events.map(({ path }) => path))].filter((path) => isChangedSince(path, startedAt + 1)),
    );
    this.#add(
      snapshot,
      events.flatMap((event) => (!edited.has(event.path) && sightingOfRun(snapshot, event)) || []),
    );
    return result;
  }

  /** Nothing is stored unless all of it is done. */
  analyse(paths: readonly string[]): void {
    const snapshot = this.workspace.snapshot();
    const sightings: Sighting[] = [];
    for (const path of withProgress("Analysing calls", paths)) {
      for (const found of sightingsIn(snapshot, snapshot.file(path))) {
        checkpoint();
        sightings.push(...found);
      }
    }
    this.#add(snapshot, sightings);
  }

  /** Editors send no word of a save, so files are looked over once the requests pause. */
  noteRequest(): void {
    if (!this.followsSaves || this.#closing.signal.aborted) return;
    this.#requests++;
    this.#awaitPause();
  }

  /** Ends the programs that are still running. */
  close(): void {
    this.#closing.abort();
    this.#requests++;
    clearTimeout(this.#timer);
    this.#info.close();
    // A project that is opened again with other options has taken the root over before this one closes.
    if (publishers.get(this.workspace.root) !== this) return;
    publishers.delete(this.workspace.root);
    setObservations(this.workspace.root, undefined);
  }

  #publish(): void {
    const tables = perSnapshot(() => new Map<FunctionDef, readonly ObservedCall[]>());
    publishers.set(this.workspace.root, this);
    setObservations(this.workspace.root, (snapshot, fn) =>
      getOrMake(tables(snapshot), fn, () =>
        this.#info.callsOf(snapshot, fn).map((call) => restoreCall(snapshot, call)),
      ),
    );
  }

  #add(snapshot: Snapshot, sightings: readonly Sighting[]): void {
    if (sightings.length === 0 || this.#closing.signal.aborted) return;
    this.#info.add(snapshot, sightings);
    this.#publish();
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
    this.#add(snapshot, sightings);
  }
}

/** Those of each call in the file, and in the functions that it calls, `soa_followed_calls` deep. */
function* sightingsIn(snapshot: Snapshot, file: SourceFile | undefined): Generator<Sighting[]> {
  if (!file) return;
  const depths = new Map<Node, number>([[file.module, 0]]);
  for (const [root, depth] of depths) {
    for (const call of callsIn(root)) {
      const found = sightingsOfCall(snapshot, call, file);
      for (const { callee, path } of depth < snapshot.prefs.soa_followed_calls ? found : []) {
        if (path !== file.path && !depths.has(callee)) depths.set(callee, depth + 1);
      }
      yield found.map(({ callee: _, ...sighting }) => sighting);
    }
  }
}

function isChangedSince(path: string, time: number): boolean {
  return (statOf(path)?.ctimeMs ?? time) >= time;
}

/** A file that changes while it is being analysed is no failure: that save has it analysed again. */
function logFailure(error: unknown): void {
  if (error instanceof ProtocolError) return;
  console.error(`ropewalk: analysing a saved file failed: ${error instanceof Error ? error.stack : error}`);
}
