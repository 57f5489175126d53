import type { Cache } from "../store/cache.ts";
import type { ProjectDisk } from "./disk-view.ts";
import { BYTES_PER_WORKER, Indexer, sizeOf } from "./indexer.ts";
import type { Inventory } from "./inventory.ts";
import { childPath, relativePath } from "./paths.ts";
import { preload, type Warming } from "./preloader.ts";
import { StampHelpers } from "./stamp-helpers.ts";
import { type TreeStore, treeKey } from "./tree-store.ts";
import { Watcher } from "./watcher.ts";

/** Work starts after this many milliseconds with no request or change, or after so many tries to find such a gap. */
const QUIET_TIME = 100;
const MAX_WAITS = 30;
const TIME_BETWEEN_PRUNINGS = 10 * 60 * 1000;
/** How much source has its trees stored in one turn of the event loop. */
const CHARACTERS_PER_TURN = 200_000;

/** What a project does between requests: storing, indexing and pruning. None of it keeps the process alive. */
export class Background {
  readonly stampHelpers = new StampHelpers();
  private readonly indexer: Indexer;
  private timer: NodeJS.Timeout | undefined;
  private wasDisturbed = false;
  private prunedAt = 0;
  private readonly watcher = new Watcher(
    (name) => this.isNews(name),
    () => this.noteChange(),
  );
  private indexed: WeakRef<Inventory> | undefined;
  private running: Promise<void> | undefined;
  private mayHaveChanged = false;
  private isPreloaded = false;
  private isStopped = false;

  constructor(
    private readonly cache: Cache,
    private readonly trees: TreeStore,
    private readonly project: () => ProjectDisk,
    private readonly isIndexing: boolean,
    private readonly warming: Warming | undefined,
  ) {
    this.indexer = new Indexer(cache);
  }

  postpone(): void {
    this.wasDisturbed = true;
    if (!this.timer && !this.isStopped) this.wait(0, QUIET_TIME);
  }

  noteChange(): void {
    this.mayHaveChanged = true;
    this.postpone();
  }

  /** Does all the work now. */
  async finish(): Promise<void> {
    this.indexer.setAwaited(true);
    await this.running;
    this.trees.save();
    await this.index();
    this.indexer.setAwaited(false);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await Promise.all([this.indexer.stop(), this.watcher.close(), this.stampHelpers.stop()]);
  }

  private wait(waits: number, time: number): void {
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (this.wasDisturbed && waits < MAX_WAITS) this.wait(waits + 1, QUIET_TIME);
      else this.work(waits);
      this.wasDisturbed = false;
    }, time).unref();
  }

  private work(waits: number): void {
    try {
      if (!this.trees.save(CHARACTERS_PER_TURN)) {
        this.wait(waits, 1);
        return;
      }
      this.project().index.save();
      this.cache.noteUse();
      if (this.isIndexing && this.mayHaveChanged) void this.index();
    } catch (error) {
      report(error);
    }
  }

  private index(): Promise<void> {
    this.running ??= this.indexOnce()
      .catch(report)
      .finally(() => {
        this.running = undefined;
        if (this.mayHaveChanged) this.postpone();
      });
    return this.running;
  }

  private async indexOnce(): Promise<void> {
    const project = this.project();
    const inventory = project.sweep();
    this.mayHaveChanged = false;
    if (this.indexed?.deref() === inventory) return;
    this.indexed = new WeakRef(inventory);
    await this.indexer.run(inventory, project.index);
    if (this.isStopped) return;
    this.prune(inventory);
    // A project that is too small for a worker has no use for the hint.
    if (!this.isIndexing || sizeOf(inventory.records) < BYTES_PER_WORKER) return;
    this.stampHelpers.follow(inventory.records.map(({ version }) => version));
    await this.watcher.watch(inventory.folders);
    const warming = this.isPreloaded ? undefined : this.warming;
    this.isPreloaded = true;
    if (warming) await preload(project.root, inventory, this.trees, warming, () => this.isStopped);
  }

  private isNews(name: string): boolean {
    const { root, rules } = this.project();
    return rules.isPython(childPath(root, name));
  }

  /** Drops old rows from the cache, unless that was done lately. */
  prune(inventory: Inventory): void {
    if (Date.now() - this.prunedAt < TIME_BETWEEN_PRUNINGS) return;
    this.prunedAt = Date.now();
    const { root, index } = this.project();
    index.load(inventory);
    const { records } = inventory;
    const paths = records.map(({ version }) => relativePath(root, version.path));
    const keys = records.flatMap(({ hash }) => (hash === undefined ? [] : [treeKey(hash)]));
    this.cache.prune(new Set(paths), new Set(keys));
  }
}

function report(error: unknown): void {
  console.error(`ropewalk: indexing failed: ${error instanceof Error ? error.stack : error}`);
}
