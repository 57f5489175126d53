/** Writes one file so that a reader sees the old bytes or the new, and the file keeps its mode, owner and hard links. */
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  ftruncateSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { codeOf, stale } from "./errors.ts";

/** `stats` are from before the file's bytes were checked. `temporary` is a free name in the same folder. */
export function replaceFile(path: string, bytes: Buffer, stats: Stats, temporary: string): void {
  try {
    const isStaged = stats.nlink === 1 && stageReplacement(temporary, bytes, stats);
    const now = lstatSync(path);
    if (now.ino !== stats.ino || now.ctimeMs !== stats.ctimeMs || now.size !== stats.size) throw stale(path);
    if (isStaged) renameSync(temporary, path);
    else overwriteFile(path, bytes);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** In place, for when a new file won't do. The file is never empty on the way, but may be part old and part new. */
export function overwriteFile(path: string, bytes: Buffer): void {
  withFile(path, "r+", 0, (descriptor) => {
    writeFileSync(descriptor, bytes);
    ftruncateSync(descriptor, bytes.length);
  });
}

/** Whether `overwriteFile`, cut short on its way between the two versions, could have left these bytes. */
export function isTorn(bytes: Buffer, one: Buffer, other: Buffer): boolean {
  if (bytes.length < Math.min(one.length, other.length)) return false;
  return bytes.every((byte, at) => byte === one[at] || byte === other[at]);
}

/** Never overwrites. */
export function createFile(path: string, bytes: Buffer, mode: number | undefined, temporary: string): void {
  try {
    withFile(temporary, "wx", mode ?? 0o666, (descriptor) => {
      writeFileSync(descriptor, bytes);
      if (mode !== undefined) fchmodSync(descriptor, mode);
    });
    try {
      linkSync(temporary, path);
    } catch (error) {
      if (lstatSync(path, { throwIfNoEntry: false }))
        throw stale(path, "has been made since, and would be overwritten");
      // Some file systems have no hard links.
      if (!/^(EPERM|ENOTSUP|ENOSYS|EMLINK|EISDIR)$/.test(codeOf(error))) throw error;
      renameSync(temporary, path);
    }
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** False if the folder is read-only, or the owner can't be kept. */
function stageReplacement(temporary: string, bytes: Buffer, { mode, uid, gid }: Stats): boolean {
  try {
    withFile(temporary, "wx", mode & 0o777, (descriptor) => {
      const made = fstatSync(descriptor);
      if (made.uid !== uid || made.gid !== gid) fchownSync(descriptor, uid, gid);
      writeFileSync(descriptor, bytes);
      if (made.mode !== mode) fchmodSync(descriptor, mode & 0o7777);
    });
    return true;
  } catch (error) {
    if (!/^(EACCES|EPERM|EINVAL)$/.test(codeOf(error))) throw error;
    rmSync(temporary, { force: true });
    return false;
  }
}

function withFile(path: string, flags: string, mode: number, work: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags, mode);
  try {
    work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
