/**
 * Makes the word filters, and then the trees, that a project lacks. Workers get one small batch at a time from the main
 * thread, so they pause by themselves while it is busy with a request. They exit when the work is done.
 */
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import type { Cache } from "../store/cache.ts";
import { MAX_FILE_BYTES } from "./disk.ts";
import type { FileRecord, Inventory } from "./inventory.ts";
import type { NameIndex } from "./name-index.ts";
import { startThread } from "./threads.ts";
import { treeKey } from "./tree-store.ts";

export interface IndexJob {
  readonly product: "words" | "trees";
  readonly paths: readonly string[];
}

/** Undefined for a file that can't be read. */
export type IndexResult = { readonly hash: string; readonly data: Uint8Array; readonly parses?: boolean } | undefined;

/** Less source than this is not worth a thread: requests index it as they go. */
export const BYTES_PER_WORKER = 512 * 1024;
const MAX_WORKERS = 8;
const MAX_FAILURES = 3;
const BATCH_BYTES = { words: 2 * 1024 * 1024, trees: 192 * 1024 };
/** A larger file is likely to be data. It is parsed only if a request needs it. */
const MAX_TREE_BYTES = 1024 * 1024;

export function sizeOf(records: readonly FileRecord[]): number {
  return records.reduce((sum, record) => sum + record.version.size, 0);
}

export class Indexer {
  private readonly workers = new Set<Worker>();
  /** The files whose trees have been looked for in the cache. */
  private readonly checked = new WeakSet<FileRecord>();
  private isStopped = false;
  private isAwaited = false;

  constructor(private readonly cache: Cache) {}

  async run(inventory: Inventory, index: NameIndex): Promise<void> {
    index.load(inventory);
    const unread = inventory.records.filter(({ words, version }) => !words && version.size <= MAX_FILE_BYTES);
    await this.share("words", unread, (batch, results) => {
      batch.forEach((record, at) => {
        const result = results[at];
        if (result) index.learn(record, result.hash, result.data);
      });
      index.save();
    });
    const unchecked = inventory.records.filter(
      (each) => each.version.size <= MAX_TREE_BYTES && !this.checked.has(each),
    );
    if (this.cache.isWritable && sizeOf(unchecked) >= BYTES_PER_WORKER) {
      for (const record of unchecked) this.checked.add(record);
      const stored = this.cache.blobKeys();
      const unparsed = unchecked.filter(({ hash }) => hash === undefined || !stored.has(treeKey(hash)));
      await this.share("trees", unparsed, (batch, results) => {
        batch.forEach((record, at) => {
          const result = results[at];
          if (result) index.learnWhetherParses(record, result.hash, result.parses === true);
        });
        this.cache.putBlobs(results.flatMap((each) => (each ? [[treeKey(each.hash), each.data] as const] : [])));
      });
    }
    index.save();
    await this.endWorkers();
  }

  /** While someone waits for the index, the workers keep the process alive. */
  setAwaited(isAwaited: boolean): void {
    this.isAwaited = isAwaited;
    for (const worker of this.workers) worker[isAwaited ? "ref" : "unref"]();
  }

  stop(): Promise<void> {
    this.isStopped = true;
    return this.endWorkers();
  }

  private async endWorkers(): Promise<void> {
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }

  private async share(
    product: IndexJob["product"],
    records: readonly FileRecord[],
    take: (batch: readonly FileRecord[], results: readonly IndexResult[]) => void,
  ): Promise<void> {
    const worthwhile = Math.floor(sizeOf(records) / BYTES_PER_WORKER);
    const count = Math.min(worthwhile, product === "words" ? 1 : availableParallelism(), MAX_WORKERS);
    const batches = inBatches(records, BATCH_BYTES[product]);
    let failures = 0;
    const isWanted = (): boolean => !this.isStopped && (product === "words" || this.cache.isWritable);
    const serve = async (existing: Worker | undefined): Promise<void> => {
      let worker = existing;
      for (let batch = batches.shift(); batch && isWanted(); batch = batches.shift()) {
        worker ??= this.startWorker();
        const results = await ask(worker, { product, paths: batch.map(({ version }) => version.path) });
        if (results) take(batch, results);
        else worker = undefined;
        // A worker that runs out of memory loses only its batch. If workers keep dying, requests do the rest.
        if (!results && ++failures > MAX_FAILURES) return;
      }
    };
    const idle = [...this.workers];
    await Promise.all(Array.from({ length: count }, (_, at) => serve(idle[at])));
  }

  private startWorker(): Worker {
    const worker = startThread("indexer", {
      maxYoungGenerationSizeMb: 16,
      maxOldGenerationSizeMb: 256,
      stackSizeMb: 8,
    });
    this.workers.add(worker);
    worker.on("exit", () => this.workers.delete(worker));
    // A port's first listener makes it keep the process alive, so one stays for good and is overruled once.
    worker.on("message", () => {});
    if (!this.isAwaited) worker.unref();
    return worker;
  }
}

function inBatches(records: readonly FileRecord[], bytes: number): FileRecord[][] {
  const batches: FileRecord[][] = [];
  let room = 0;
  for (const record of records) {
    if (room <= 0) {
      batches.push([]);
      room = bytes;
    }
    batches.at(-1)?.push(record);
    room -= record.version.size + 512;
  }
  return batches;
}

/** Undefined if the worker ends first. */
function ask(worker: Worker, job: IndexJob): Promise<readonly IndexResult[] | undefined> {
  return new Promise((resolve) => {
    const settle = (results: unknown): void => {
      worker.off("message", settle).off("exit", settle);
      resolve(Array.isArray(results) ? results : undefined);
    };
    worker.on("message", settle).on("exit", settle).postMessage(job);
  });
}
