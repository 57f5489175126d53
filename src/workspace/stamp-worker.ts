/** A thread of `StampHelpers`. A message is a new list of files, or the number of a round that has begun. */
import { parentPort } from "node:worker_threads";
import { statOf } from "./disk.ts";
import type { StampList } from "./stamp-helpers.ts";
import { lowerPriority } from "./threads.ts";
import { sameStamp } from "./version.ts";

lowerPriority();

let list: StampList | undefined;

function mark({ files, marks, first, step }: StampList, round: number): void {
  for (let at = files.length - 1 - first; at >= 0 && Atomics.load(marks, files.length) === round; at -= step) {
    const file = files[at];
    const stats = file && statOf(file.path);
    if (stats && sameStamp(file, stats)) Atomics.store(marks, at, round);
  }
}

parentPort?.on("message", (message: StampList | number) => {
  if (typeof message !== "number") list = message;
  else if (list) mark(list, message);
});
