/**
 * Keeps the auto-import store in step with the disk. A few changed files are read within the request that needs them.
 * More, and all libraries, go to a worker in small batches: the project first, then the shallowest modules.
 */
import { EventEmitter, once } from "node:events";
import { dirname } from "node:path";
import { cancelled, notFound } from "../../protocol/errors.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { AutoimportStore, type ModuleEntry } from "../../store/autoimport.ts";
import { isIdentifier } from "../../syntax/names.ts";
import { statOf } from "../../workspace/disk.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { Progress } from "../../workspace/task.ts";
import { JobThread } from "./job-thread.ts";
import { JOBS } from "./jobs.ts";
import { entryAt, type SizedEntry } from "./library-files.ts";

const BATCH_BYTES = 256 * 1024;
/** What a file costs besides its size. */
const OVERHEAD_BYTES = 1024;
/** A project that is closed again within this many milliseconds has started no thread. */
const START_DELAY = 400;
/** An edit inside a library shows in no folder's time, so every file is looked at again this often. */
const LIBRARY_RECHECK = 5 * 60 * 1000;
const MAX_FAILURES = 3;

/** Someone who waits for the index. */
export interface Waiter {
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

export class NameCache {
  readonly store: AutoimportStore;
  readonly #thread = new JobThread();
  readonly #steps = new EventEmitter().setMaxListeners(0);
  /** By path, in order. An entry stays until it is stored, or a newer one takes its place. */
  readonly #project = new Map<string, SizedEntry>();
  readonly #library = new Map<string, SizedEntry>();
  #unlisted: readonly string[] | undefined;
  #seenFiles: readonly string[] | undefined;
  #seenLibraries = { stamp: "", at: 0 };
  #generation = 0;
  #done = 0;
  #waiters = 0;
  #timer: NodeJS.Timeout | undefined;
  #projectTimer: NodeJS.Timeout | undefined;
  #running: Promise<void> | undefined;
  #isClosed = false;

  constructor(folder: string | undefined) {
    this.store = new AutoimportStore(folder);
  }

  /** How many Python files the project had at the last look. */
  get projectSize(): number {
    return this.#seenFiles?.length ?? 0;
  }

  get hasProject(): boolean {
    return this.#project.size === 0;
  }

  get hasAll(): boolean {
    return this.hasProject && this.#library.size === 0 && !this.#unlisted;
  }

  isPending(path: string): boolean {
    return this.#project.has(path) || this.#library.has(path);
  }

  /** Takes in the project's changes: at once if they are few, else in the background. */
  followProject(snapshot: Snapshot): void {
    const paths = snapshot.pythonFiles();
    this.#noteLoss();
    if (paths === this.#seenFiles) return;
    this.#seenFiles = paths;
    const entries = projectEntries(snapshot, paths);
    const known = this.store.modules("project");
    this.#project.clear();
    for (const entry of entries) if (isNew(entry, known)) this.#project.set(entry.path, entry);
    for (const { path } of entries) known.delete(path);
    const batch = firstBatch(this.#project);
    const isFew = batch.length === this.#project.size;
    this.store.update(isFew ? JOBS.read(batch) : [], [...known.keys()]);
    if (isFew) this.#project.clear();
    else this.#startSoon();
  }

  /** As `followProject`, once there has been no such call for a moment. */
  followProjectSoon(snapshot: () => Snapshot): void {
    clearTimeout(this.#projectTimer);
    this.#projectTimer = setTimeout(() => {
      try {
        this.followProject(snapshot());
      } catch (error) {
        logFailure(error);
      }
    }, START_DELAY).unref();
  }

  /** Has the libraries looked over in the background, if anything was installed or removed. */
  followLibraries(snapshot: Snapshot): void {
    this.#noteLoss();
    const folders = libraryFolders(snapshot);
    const stamp = folders.map((folder) => `${folder} ${statOf(folder)?.mtimeMs}`).join("\n");
    if (stamp === this.#seenLibraries.stamp && Date.now() - this.#seenLibraries.at < LIBRARY_RECHECK) return;
    this.#seenLibraries = { stamp, at: Date.now() };
    this.#unlisted = folders;
    this.#startSoon();
  }

  /** Puts these modules of libraries before the others. They are kept even if the usual walk passes them over. */
  add(entries: readonly SizedEntry[]): void {
    const known = this.store.modules("library");
    const all = [...entries.filter((entry) => isNew(entry, known)), ...this.#library.values()];
    this.#library.clear();
    for (const entry of all) if (!this.#library.has(entry.path)) this.#library.set(entry.path, entry);
  }

  /** Fills the store until `isEnough`, or until nothing is left. The rest goes on in the background. */
  async fillUntil(isEnough: () => boolean, waiter: Waiter): Promise<void> {
    this.#thread.setAwaited(++this.#waiters > 0);
    try {
      while (!this.hasAll && !this.#isClosed && !isEnough()) {
        this.#start();
        const [path] = this.#project.size > 0 ? this.#project.keys() : this.#library.keys();
        const total = this.#done + this.#project.size + this.#library.size;
        if (path) waiter.report({ task: "Indexing names", path, done: this.#done, total });
        await once(this.#steps, "step", { signal: waiter.signal }).catch(() => Promise.reject(cancelled()));
      }
      if (this.#isClosed) throw notFound("The project was closed.");
    } finally {
      this.#thread.setAwaited(--this.#waiters > 0);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    clearTimeout(this.#projectTimer);
    await this.#thread.end();
    await this.#running;
    this.store.close();
  }

  #noteLoss(): void {
    if (this.#generation === this.store.generation) return;
    this.#generation = this.store.generation;
    this.#seenFiles = undefined;
    this.#seenLibraries = { stamp: "", at: 0 };
  }

  #startSoon(): void {
    this.#timer ??= setTimeout(() => this.#start(), START_DELAY).unref();
  }

  #start(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#isClosed || this.hasAll) return;
    this.#running ??= this.#fill()
      .catch((error) => {
        logFailure(error);
        this.#giveUp();
      })
      .finally(() => {
        this.#running = undefined;
        void this.#thread.end();
        this.#steps.emit("step");
      });
  }

  async #fill(): Promise<void> {
    for (let failures = 0; !this.#isClosed && !this.hasAll; ) {
      const queue = this.hasProject ? this.#library : this.#project;
      const isDone = queue.size === 0 ? await this.#listLibraries() : await this.#readBatch(queue);
      failures = isDone ? 0 : failures + 1;
      if (failures > MAX_FAILURES) this.#giveUp();
      this.#steps.emit("step");
    }
    this.#done = 0;
  }

  #giveUp(): void {
    this.#project.clear();
    this.#library.clear();
    this.#unlisted = undefined;
  }

  async #readBatch(queue: Map<string, SizedEntry>): Promise<boolean> {
    const batch = firstBatch(queue);
    const summaries = await this.#thread.run("read", batch);
    if (this.#isClosed) return true;
    const current = new Set(batch.filter((entry) => queue.get(entry.path) === entry).map(({ path }) => path));
    this.store.update(summaries?.filter(({ path }) => current.has(path)) ?? []);
    for (const path of current) queue.delete(path);
    this.#done += current.size;
    return summaries !== undefined;
  }

  async #listLibraries(): Promise<boolean> {
    const folders = this.#unlisted ?? [];
    const entries = folders.length === 0 ? [] : await this.#thread.run("list", folders);
    if (!entries || this.#isClosed) return false;
    if (this.#unlisted === folders) this.#unlisted = undefined;
    const known = this.store.modules("library");
    const listed = new Set(entries.map(({ module }) => module));
    const paths = new Set(entries.map(({ path }) => path));
    const gone: string[] = [];
    for (const { path, module } of known.values()) {
      if (paths.has(path)) continue;
      const wasAdded = !listed.has(module) && folders.some((folder) => isWithin(folder, path));
      const entry = wasAdded ? entryAt(path, module, "library") : undefined;
      if (entry) entries.push(entry);
      else gone.push(path);
    }
    this.store.update([], gone);
    for (const entry of entries) if (isNew(entry, known)) this.#library.set(entry.path, entry);
    return true;
  }
}

function logFailure(error: unknown): void {
  console.error(`ropewalk: indexing names failed: ${error instanceof Error ? error.stack : error}`);
}

function isNew({ path, stamp }: ModuleEntry, known: ReadonlyMap<string, ModuleEntry>): boolean {
  return stamp === "" || known.get(path)?.stamp !== stamp;
}

function firstBatch(queue: ReadonlyMap<string, SizedEntry>): SizedEntry[] {
  const batch: SizedEntry[] = [];
  let room = BATCH_BYTES;
  for (const entry of queue.values()) {
    if (room <= 0) break;
    batch.push(entry);
    room -= entry.size + OVERHEAD_BYTES;
  }
  return batch;
}

/** An editable install of the project itself is no library. */
function libraryFolders(snapshot: Snapshot): string[] {
  return snapshot.environment.libraries.filter((folder) => folder !== snapshot.root && !snapshot.isProject(folder));
}

/** The files that can be imported. A stub counts only where it has no source. */
function projectEntries(snapshot: Snapshot, paths: readonly string[]): SizedEntry[] {
  const all = new Set(paths);
  const packages = new Map<string, string>();
  return paths.flatMap((path) => {
    const stem = /([^\\/]*)\.pyi?$/.exec(path)?.[1];
    if (!stem || stem === "__main__" || (path.endsWith(".pyi") && all.has(path.slice(0, -1)))) return [];
    const above = getOrMake(packages, dirname(path), () => moduleName(snapshot, `${dirname(path)}/_.py`).slice(0, -1));
    const module = stem === "__init__" ? above.slice(0, -1) : above + stem;
    return (module.split(".").every(isIdentifier) && entryAt(path, module, "project")) || [];
  });
}
