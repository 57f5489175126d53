import type { Cache } from "../store/cache.ts";
import type { Parsed } from "../syntax/ast.ts";
import { decodeParsed, encodeParsed, TREE_FORMAT } from "../syntax/codec.ts";
import { isWithin } from "./paths.ts";
import type { SourceFile, TreeSource } from "./source-file.ts";
import { stubsFolder, stubTree } from "./stubs.ts";

export function treeKey(hash: string): string {
  return `${TREE_FORMAT}:${hash}`;
}

/** Trees in the cache database. New ones wait for `save`, so that no request pays for storing them. */
export class TreeStore implements TreeSource {
  /** Whether any tree has been given to it. */
  hasGrown = false;
  private readonly unsaved = new Set<SourceFile>();

  constructor(
    private readonly cache: Cache,
    private onUnsaved: (() => void) | undefined,
  ) {}

  load(file: SourceFile): Parsed | undefined {
    const built = isWithin(stubsFolder(), file.path) ? stubTree(file.hash) : undefined;
    const bytes = built ?? this.cache.blob(treeKey(file.hash));
    try {
      return bytes && decodeParsed(bytes, file.text);
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  store(file: SourceFile): void {
    if (!this.cache.isWritable) return;
    this.hasGrown = true;
    this.unsaved.add(file);
    this.onUnsaved?.();
  }

  /** Stores trees for about `budget` characters of source. Gives whether all are done. */
  save(budget = Number.POSITIVE_INFINITY): boolean {
    const blobs: [string, Uint8Array][] = [];
    let spent = 0;
    for (const file of this.unsaved) {
      if (spent >= budget) break;
      this.unsaved.delete(file);
      spent += file.text.length;
      blobs.push([treeKey(file.hash), encodeParsed(file.parsed)]);
    }
    if (blobs.length > 0) this.cache.putBlobs(blobs);
    return this.unsaved.size === 0;
  }

  /** The files of libraries outlive a project and still point here, so this must let go of it. */
  detach(): void {
    this.onUnsaved = undefined;
  }
}
