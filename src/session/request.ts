import { cancelled } from "../protocol/errors.ts";
import { monitored, type Progress } from "../workspace/task.ts";

/** How a front end follows one request. */
export interface Observer {
  /** Looks for a cancel that has arrived, and aborts the signal. Synchronous work has no other way to hear of one. */
  poll?(): void;
  report?(progress: Progress): void;
  beforeWriting?(): void;
}

const POLL_EVERY_MS = 4;
const REPORT_EVERY_MS = 100;

/** The progress and cancellation of one request. */
export class Request {
  private polledAt = performance.now();
  private reportedAt = -Infinity;

  constructor(
    /** For asynchronous work. When it aborts, stop and throw `cancelled()`. */
    readonly signal: AbortSignal = new AbortController().signal,
    private readonly observer: Observer = {},
  ) {}

  /** Runs synchronous work with this request behind its checkpoints. A handler starts inside it, until it first awaits. */
  run<T>(work: () => T): T {
    this.throwIfCancelled();
    return monitored((progress) => this.checkpoint(progress), work);
  }

  /** Unlike a checkpoint's, this progress is never dropped. */
  report(progress: Progress): void {
    this.reportedAt = performance.now();
    this.observer.report?.(progress);
  }

  /** The last moment at which a cancel counts. */
  beginWriting(): void {
    this.throwIfCancelled();
    this.observer.beforeWriting?.();
  }

  private throwIfCancelled(): void {
    this.observer.poll?.();
    if (this.signal.aborted) throw cancelled();
  }

  private checkpoint(progress: Progress | undefined): void {
    const now = performance.now();
    if (progress && now - this.reportedAt >= REPORT_EVERY_MS) this.report(progress);
    if (now - this.polledAt < POLL_EVERY_MS && !this.signal.aborted) return;
    this.polledAt = now;
    this.throwIfCancelled();
  }
}
