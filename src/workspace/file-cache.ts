/** The files in memory, for all the projects of the process. Recent ones are held, and any other while it is in use. */
import { readFileSync, type Stats } from "node:fs";
import { hashFile, MAX_FILE_BYTES, statOf } from "./disk.ts";
import { SourceFile, type TreeSource } from "./source-file.ts";
import { Version } from "./version.ts";

export interface LoadedFile {
  readonly version: Version;
  readonly hash: string;
  readonly file: WeakRef<SourceFile>;
}

/** In bytes of source. With its flat tree a file takes about five times that, and more for each body that is built. */
export const HELD_BYTES = 24 * 1024 * 1024;
const OVERHEAD_BYTES = 2048;

const known = new Map<string, LoadedFile>();
const held = new Map<string, { readonly file: SourceFile; readonly weight: number }>();
let heldBytes = 0;

const collected = new FinalizationRegistry<string>((path) => {
  if (!known.get(path)?.file.deref()) known.delete(path);
});

/** The file as it is now. The reference can be followed until the event loop next turns. */
export function loadFile(path: string, trees: TreeSource): LoadedFile | undefined {
  const last = known.get(path);
  const earlier = last?.file.deref();
  const loaded = last && earlier && last.version.holds() ? last : readFile(path, trees, earlier);
  const file = loaded?.file.deref();
  release(path);
  if (!loaded || !file) return undefined;
  if (file.trees) file.trees = trees;
  known.set(path, loaded);
  hold(file, Math.min(loaded.version.size, HELD_BYTES / 2) + OVERHEAD_BYTES);
  return loaded;
}

/** Stops holding the files that `isUnwanted` picks. */
export function releaseFiles(isUnwanted: (path: string) => boolean): void {
  for (const path of held.keys()) if (isUnwanted(path)) release(path);
}

function readFile(path: string, trees: TreeSource, earlier: SourceFile | undefined): LoadedFile | undefined {
  const readAt = Date.now();
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  const read = readSource(path, stats, trees, earlier);
  if (!read) return undefined;
  const file = earlier?.hash === read.hash ? earlier : read;
  if (file !== earlier) collected.register(file, path);
  return { version: new Version(path, stats, readAt, file.hash), hash: file.hash, file: new WeakRef(file) };
}

function readSource(path: string, stats: Stats, trees: TreeSource, earlier?: SourceFile): SourceFile | undefined {
  if (stats.size > MAX_FILE_BYTES) return SourceFile.unread(path, hashFile(path, stats.size));
  try {
    return SourceFile.fromBytes(path, readFileSync(path), trees, earlier);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === "ENOENT" ? undefined : SourceFile.unread(path, "", `The file can't be read (${code}).`);
  }
}

function hold(file: SourceFile, weight: number): void {
  held.set(file.path, { file, weight });
  heldBytes += weight;
  for (const oldest of held.keys()) {
    if (heldBytes <= HELD_BYTES) break;
    release(oldest);
  }
}

function release(path: string): void {
  heldBytes -= held.get(path)?.weight ?? 0;
  held.delete(path);
}
