/** A worker thread of the indexer. It reads files and answers with what it makes of them, and writes nothing. */
import { setPriority } from "node:os";
import { parentPort } from "node:worker_threads";
import { encodeParsed } from "../syntax/codec.ts";
import { decode } from "../syntax/encoding.ts";
import { parse } from "../syntax/parse.ts";
import { bytesOf, hashBytes } from "./disk.ts";
import type { IndexJob, IndexResult } from "./indexer.ts";
import { wordFilter } from "./words.ts";

// Only on Linux does a priority belong to the thread and not to the whole process.
if (process.platform === "linux") setPriority(19);

parentPort?.on("message", ({ product, paths }: IndexJob) => {
  const results = paths.map((path): IndexResult => {
    const bytes = bytesOf(path);
    if (!bytes) return undefined;
    const data = product === "words" ? wordFilter(bytes) : encodeParsed(parse(decode(bytes).text));
    return { hash: hashBytes(bytes), data };
  });
  parentPort?.postMessage(results);
});
