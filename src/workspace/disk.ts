/** Reads of the file system that answer "not there" instead of throwing, in bounded memory. */
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync, realpathSync, type Stats, statSync } from "node:fs";

/** A larger file is never decoded or parsed. */
export const MAX_FILE_BYTES = 16 * 1024 * 1024;

const CHUNK_BYTES = 1024 * 1024;
const QUIETLY = { throwIfNoEntry: false } as const;

/** Follows links. A dangling link, a loop of links and a forbidden path are all not there. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, QUIETLY);
  } catch {
    return undefined;
  }
}

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export function bytesOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

let scratch: Buffer | undefined;

/** As `bytesOf`, for a pass over many files: the next call may overwrite the result. */
export function borrowBytes(path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    scratch ??= Buffer.allocUnsafeSlow(CHUNK_BYTES);
    for (let length = 0; length < scratch.length; ) {
      const count = readSync(descriptor, scratch, length, scratch.length - length, length);
      if (count === 0) return scratch.subarray(0, length);
      length += count;
    }
    return readFileSync(descriptor);
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** What `SourceFile.hash` is for a file with these bytes. */
export function hashBytes(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("base64url");
}

/** `hashBytes` of a file of any size, or the empty string if it can't be read. */
export function hashFile(path: string, size: number): string {
  try {
    if (size <= CHUNK_BYTES) return hashBytes(readFileSync(path));
    const hash = createHash("sha256");
    for (const chunk of chunksOf(path, 0)) hash.update(chunk);
    return hash.digest("base64url");
  } catch {
    return "";
  }
}

/** Whether a file of any size has these bytes in it. One that can't be read may. */
export function mayHold(path: string, needle: Buffer): boolean {
  try {
    for (const chunk of chunksOf(path, needle.length)) if (chunk.includes(needle)) return true;
    return false;
  } catch {
    return true;
  }
}

/** Each chunk repeats the last `overlap` bytes of the one before, and is overwritten by the next. */
function* chunksOf(path: string, overlap: number): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES + overlap);
    for (let position = 0; ; position += CHUNK_BYTES) {
      const length = readSync(descriptor, buffer, 0, buffer.length, position);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}
