import type { Stats } from "node:fs";
import { hashFile, MAX_FILE_BYTES, statOf } from "./disk.ts";

/** No program can set `ctimeMs`, so it gives away an edit that kept the size and put the time back. */
export interface Stamp {
  readonly ino: number;
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
}

export function sameStamp(a: Stamp, b: Stamp): boolean {
  return a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.ino === b.ino;
}

/**
 * Two writes within one tick of the file system's clock leave one stamp. So a stamp stands for the contents only if
 * they were read after that tick. A time in whole hundredths of a second shows a coarse clock: FAT's tick is 2 s.
 */
export function isSettled(stamp: Stamp, readAt: number): boolean {
  return readAt - stamp.ctimeMs > (stamp.ctimeMs % 10 === 0 ? 2500 : 50);
}

/** One state of a file, which can tell whether the file is still in it. */
export class Version implements Stamp {
  readonly ino: number;
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  /** Until the stamp has settled, the hash of the contents stands in for it. */
  private proof: string | undefined;

  /** `readAt` is a time before `stats` was taken. `hash` is that of bytes read after it, if the caller has read them. */
  constructor(
    readonly path: string,
    stats: Stats,
    readAt: number,
    hash?: string,
  ) {
    this.ino = stats.ino;
    this.size = stats.size;
    this.mtimeMs = stats.mtimeMs;
    this.ctimeMs = stats.ctimeMs;
    const needsProof = stats.isFile() && stats.size <= MAX_FILE_BYTES && !isSettled(stats, readAt);
    this.proof = needsProof ? (hash ?? hashFile(path, stats.size)) : undefined;
  }

  get isSettled(): boolean {
    return this.proof === undefined;
  }

  holds(): boolean {
    const stats = statOf(this.path);
    if (!stats || !sameStamp(this, stats)) return false;
    if (this.proof === undefined) return true;
    const readAt = Date.now();
    if (hashFile(this.path, this.size) !== this.proof) return false;
    if (isSettled(this, readAt)) this.proof = undefined;
    return true;
  }

  /** Whether bytes with this hash, read since, can be this version's. */
  admits(hash: string): boolean {
    return this.proof === undefined || this.proof === hash;
  }

  /** Whether `other` holds whenever this does. */
  implies(other: Version): boolean {
    return other.isSettled && sameStamp(this, other);
  }
}
