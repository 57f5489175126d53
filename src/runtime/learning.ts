/** Fills a project's object info: from runs, from analysis on demand, and from analysis of the files that are saved. */
import { type ObservedCall, setObservations } from "../semantics/inference/observed.ts";
import { getOrMake, perSnapshot } from "../semantics/memo.ts";
import type { State } from "../store/state.ts";
import type { FunctionDef } from "../syntax/ast.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { checkpoint, withProgress } from "../workspace/task.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { EventOf, RunEvent } from "./events.ts";
import { ObjectInfo } from "./object-info.ts";
import type { Listener } from "./python-process.ts";
import { isChangedSince, SaveFollower } from "./saves.ts";
import { type Sighting, sightingOfRun, sightingsIn } from "./sightings.ts";
import { restoreCall } from "./stored-types.ts";

const publishers = new Map<string, Learning>();

export class Learning {
  readonly #info: ObjectInfo;
  readonly #saves: SaveFollower | undefined;
  readonly #closing = new AbortController();

  constructor(
    private readonly workspace: Workspace,
    state: State,
    followsSaves: boolean,
  ) {
    this.#info = new ObjectInfo(state);
    this.#saves = followsSaves
      ? new SaveFollower(workspace, (snapshot, found) => this.#add(snapshot, found))
      : undefined;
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

  noteRequest(): void {
    if (!this.#closing.signal.aborted) this.#saves?.noteRequest();
  }

  /** Ends the programs that are still running. */
  close(): void {
    this.#closing.abort();
    this.#saves?.stop();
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
}
