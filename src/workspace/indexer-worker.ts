/** A worker thread of the indexer. It reads files and answers with what it makes of them, and writes nothing. */
import { parentPort } from "node:worker_threads";
import { borrowBytes, hashBytes } from "./disk.ts";
import type { IndexJob, IndexResult } from "./indexer.ts";
import { treeOfBytes } from "./stored-tree.ts";
import { lowerPriority } from "./threads.ts";
import { wordFilter } from "./words.ts";

lowerPriority();

parentPort?.on("message", ({ product, paths }: IndexJob) => {
  const results = paths.map((path): IndexResult => {
    const bytes = borrowBytes(path);
    if (!bytes) return undefined;
    return product === "words" ? { hash: hashBytes(bytes), data: wordFilter(bytes) } : treeOfBytes(bytes);
  });
  parentPort?.postMessage(results);
});
