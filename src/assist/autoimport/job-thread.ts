import { Worker } from "node:worker_threads";
import { installedPath } from "../../workspace/installation.ts";
import type { JOBS, JobName } from "./jobs.ts";

type Job<Name extends JobName> = (typeof JOBS)[Name];

/** Runs one job at a time on a worker thread, which starts at the first. */
export class JobThread {
  #worker: Worker | undefined;
  #isAwaited = false;

  /** Undefined if the thread ends first, as it does when it runs out of memory. The next job starts another. */
  run<Name extends JobName>(job: Name, input: Parameters<Job<Name>>[0]): Promise<ReturnType<Job<Name>> | undefined> {
    const worker = this.#worker ?? this.#start();
    return new Promise((resolve) => {
      const settle = (result: unknown): void => {
        worker.off("message", settle).off("exit", settle);
        resolve(Array.isArray(result) ? (result as ReturnType<Job<Name>>) : undefined);
      };
      worker.on("message", settle).on("exit", settle).postMessage({ job, input });
      this.setAwaited(this.#isAwaited);
    });
  }

  /** Only while someone waits does the thread keep the process alive. */
  setAwaited(isAwaited: boolean): void {
    this.#isAwaited = isAwaited;
    this.#worker?.[isAwaited ? "ref" : "unref"]();
  }

  async end(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    await worker?.terminate();
  }

  #start(): Worker {
    const worker = new Worker(installedPath("dist", "autoimport.js"), {
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 8, maxOldGenerationSizeMb: 128, stackSizeMb: 8 },
    });
    worker.on("error", (error) => console.error(`ropewalk: the auto-import indexer failed: ${error.message}`));
    worker.on("exit", () => {
      if (this.#worker === worker) this.#worker = undefined;
    });
    this.#worker = worker;
    return worker;
  }
}
