/**
 * Progress and cancellation for analysis, which is synchronous. Long loops call `checkpoint` once a file. The front end
 * that runs the task decides what that does, and cancels by throwing from it.
 */

export interface Progress {
  readonly task: string;
  readonly path?: string;
  readonly done: number;
  readonly total: number;
}

export type Monitor = (progress?: Progress) => void;

let current: Monitor | undefined;

/** Runs synchronous `work` with `monitor` behind its checkpoints. */
export function monitored<T>(monitor: Monitor | undefined, work: () => T): T {
  const outer = current;
  current = monitor;
  try {
    return work();
  } finally {
    current = outer;
  }
}

/** May throw a cancellation, so a memo must not be left half filled across it. */
export function checkpoint(progress?: Progress): void {
  current?.(progress);
}

/** The paths, with a checkpoint before each. */
export function* withProgress(task: string, paths: readonly string[]): Generator<string> {
  let done = 0;
  for (const path of paths) {
    checkpoint({ task, path, done: done++, total: paths.length });
    yield path;
  }
}
