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

const LOOK_EVERY_MS = 2;

class Dropped extends Error {}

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

let isRequestWaiting = (): boolean => false;

/** The front end says how to tell, in the middle of synchronous work, that a request has come. */
export function giveWayTo(test: () => boolean): void {
  isRequestWaiting = test;
}

/** Runs work that nobody waits for. Gives false if it was dropped at a checkpoint, for a request or at the deadline. */
export function inSpareTime(deadline: number, work: () => void): boolean {
  let lookedAt = Number.NEGATIVE_INFINITY;
  const look = (): void => {
    const now = performance.now();
    if (now - lookedAt < LOOK_EVERY_MS) return;
    if (now > deadline || isRequestWaiting()) throw new Dropped();
    lookedAt = now;
  };
  try {
    look();
    monitored(look, work);
    return true;
  } catch (error) {
    if (error instanceof Dropped) return false;
    throw error;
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
