/**
 * Brings a project's source into memory while the daemon is idle, as far as the file cache will hold it. The first
 * search then finds its files read and their trees built.
 */
import { setImmediate as nextTurn } from "node:timers/promises";
import { HELD_BYTES, loadFile } from "./file-cache.ts";
import type { Inventory } from "./inventory.ts";
import type { SourceFile, TreeSource } from "./source-file.ts";

/** The rest of the cache is left for libraries, and for what requests read. */
const BUDGET_BYTES = HELD_BYTES * 0.8;
/** A larger file is likely to be data. */
const LARGEST_BYTES = 256 * 1024;
const TESTS = /[\\/](tests?|benchmarks|examples|docs?)[\\/]/;

export type Preparation = (file: SourceFile) => void;

/** One file a turn of the event loop, so that a request waits for no more than that. */
export async function preload(
  root: string,
  inventory: Inventory,
  trees: TreeSource,
  prepare: Preparation,
  isStopped: () => boolean,
): Promise<void> {
  const wanted = inventory.records
    .map(({ version }) => version)
    .filter(({ path, size }) => size <= LARGEST_BYTES && !TESTS.test(path.slice(root.length)));
  // Where it can't all be held, no guess beats keeping what requests have used.
  if (wanted.reduce((sum, { size }) => sum + size, 0) > BUDGET_BYTES) return;
  for (const { path } of wanted) {
    await nextTurn();
    if (isStopped()) return;
    const file = loadFile(path, trees)?.file.deref();
    if (file && !file.problem) prepare(file);
  }
}
