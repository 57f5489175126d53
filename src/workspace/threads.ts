import type { ResourceLimits, Worker } from "node:worker_threads";
import { installedPath } from "./installation.ts";

/** Starts one of the build's entry points on a thread. No answer depends on one, so a failure is only logged. */
export function startThread(name: "indexer" | "stamps", resourceLimits: ResourceLimits): Worker {
  const threads: typeof import("node:worker_threads") = require("node:worker_threads");
  const worker = new threads.Worker(installedPath("dist", `${name}.js`), { execArgv: [], resourceLimits });
  return worker.on("error", (error) => console.error(`ropewalk: the ${name} thread failed: ${error.message}`));
}

/** Makes the calling thread give way to requests. Only on Linux does a priority belong to one thread. */
export function lowerPriority(): void {
  const { setPriority }: typeof import("node:os") = require("node:os");
  try {
    if (process.platform === "linux") setPriority(19);
  } catch {
    // Some sandboxes forbid it, and the work is the same without.
  }
}
