/** The worker thread of the auto-import index. It reads files, and writes nothing. */
import { setPriority } from "node:os";
import { parentPort } from "node:worker_threads";
import { JOBS, type JobName } from "./jobs.ts";

// Only on Linux does a priority belong to the thread and not to the whole process.
if (process.platform === "linux") setPriority(10);

parentPort?.on("message", ({ job, input }: { job: JobName; input: never }) => {
  parentPort?.postMessage(JOBS[job](input));
});
