import type { Cache } from "../store/cache.ts";
import type { ProjectDisk } from "./disk-view.ts";
import { BYTES_PER_WORKER, Indexer, sizeOf } from "./indexer.ts";
import type { Inventory } from "./inventory.ts";
import { childPath, relativePath } from "./paths.ts";
import { type TreeStore, treeKey } from "./tree-store.ts";
import { Watcher } from "./watcher.ts";

/** How long after the last request or change the work starts, in milliseconds. */
const QUIET_TIME = 150;
/** How much source has its trees stored in one turn of the event loop. */
const CHARACTERS_PER_TURN = 200_000;

/** What a project does between requests: storing, indexing and pruning. None of it keeps the process alive. */
export class Background {
  private readonly indexer: Indexer;
  private readonly timer = setTimeout(() => this.wake(), QUIET_TIME).unref();
  private readonly watcher = new Watcher(
    (name) => this.isNews(name),
    () => this.noteChange(),
  );
  private indexed: WeakRef<Inventory> | undefined;
  private running: Promise<void> | undefined;
  private mayHaveChanged = false;
  private isStopped = false;

  constructor(
    private readonly cache: Cache,
    private readonly trees: TreeStore,
    private readonly project: () => ProjectDisk,
    private readonly isIndexing: boolean,
  ) {
    this.indexer = new Indexer(cache);
  }

  postpone(): void {
    if (!this.isStopped) this.timer.refresh();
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
    await Promise.all([this.indexer.stop(), this.watcher.close()]);
  }

  private wake(): void {
    if (this.isStopped) return;
    try {
      if (!this.trees.save(CHARACTERS_PER_TURN)) return void setTimeout(() => this.wake(), 1).unref();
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
    this.prune(project.root, inventory);
    // A project that is too small for a worker has no use for the hint.
    if (this.isIndexing && sizeOf(inventory.records) >= BYTES_PER_WORKER) await this.watcher.watch(inventory.folders);
  }

  private isNews(name: string): boolean {
    const { root, rules } = this.project();
    return rules.isPython(childPath(root, name));
  }

  private prune(root: string, { records }: Inventory): void {
    const paths = records.map(({ version }) => relativePath(root, version.path));
    const keys = records.flatMap(({ hash }) => (hash === undefined ? [] : [treeKey(hash)]));
    this.cache.prune(new Set(paths), new Set(keys));
  }
}

function report(error: unknown): void {
  console.error(`ropewalk: indexing failed: ${error instanceof Error ? error.stack : error}`);
}
