/** Gets a large project ready while the daemon is idle, so that the first search finds its files read and its code hot. */
import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import { HELD_BYTES, loadFile } from "./file-cache.ts";
import type { Inventory } from "./inventory.ts";
import type { SourceFile, TreeSource } from "./source-file.ts";
import { inSpareTime } from "./task.ts";
import type { Version } from "./version.ts";

/** The rest of the cache is left for libraries, and for what requests read. */
const BUDGET_BYTES = HELD_BYTES * 0.8;
/** A larger file is likely to be data. */
const LARGEST_BYTES = 256 * 1024;
const TESTS = /[\\/](tests?|benchmarks|examples|docs?)[\\/]/;
/** Each keeps a few megabytes of the functions that it builds. */
const REHEARSALS = 8;
const REHEARSING_MS = 2000;
const PAUSE_FOR_REQUESTS_MS = 300;

/** What the layers above do ahead of time. */
export interface Warming {
  /** Works out what most requests will ask of a file. */
  prepare(file: SourceFile): void;
  /** Asks the usual questions about a file, and drops the answers. */
  rehearse(path: string): void;
}

/** One file a turn of the event loop, so that a request waits for no more than that. */
export async function preload(
  root: string,
  inventory: Inventory,
  trees: TreeSource,
  warming: Warming,
  isStopped: () => boolean,
): Promise<void> {
  const wanted = inventory.records
    .map(({ version }) => version)
    .filter(({ path, size }) => size <= LARGEST_BYTES && !TESTS.test(path.slice(root.length)));
  // Where it can't all be held, no guess beats keeping what requests have used.
  const fits = wanted.reduce((sum, { size }) => sum + size, 0) <= BUDGET_BYTES;
  for (const { path } of fits ? wanted : []) {
    await nextTurn();
    if (isStopped()) return;
    const file = loadFile(path, trees)?.file.deref();
    if (file && !file.problem) warming.prepare(file);
  }
  await rehearse(wanted, warming, isStopped);
}

async function rehearse(files: readonly Version[], warming: Warming, isStopped: () => boolean): Promise<void> {
  const deadline = performance.now() + REHEARSING_MS;
  for (const { path } of files.toSorted((a, b) => b.size - a.size).slice(0, REHEARSALS)) {
    await nextTurn();
    if (isStopped() || performance.now() > deadline) return;
    if (!inSpareTime(deadline, () => warming.rehearse(path))) await pause(PAUSE_FOR_REQUESTS_MS, null, { ref: false });
  }
}
