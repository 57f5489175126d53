import { type Dirent, readdirSync } from "node:fs";
import { statOf } from "./disk.ts";
import { isSettled, type Stamp, sameStamp } from "./version.ts";

export type EntryType = "file" | "folder" | "link";

const MAX_REMEMBERED = 5000;
const remembered = new Map<string, Listing>();

/** What a folder held. Pipes, sockets and devices are left out. A missing or forbidden folder holds nothing. */
export class Listing {
  static readonly NONE = new Listing("", new Map(), undefined);

  /** Sorted. */
  readonly names: readonly string[];

  private constructor(
    readonly path: string,
    private readonly types: ReadonlyMap<string, EntryType>,
    /** Undefined while the folder's stamp has not settled, and null if the folder is missing. */
    private stamp: Stamp | null | undefined,
  ) {
    this.names = [...types.keys()].sort();
  }

  /** The folder as it is now. While its entries stay the same, so does the object, as a rule. */
  static of(path: string): Listing {
    const known = remembered.get(path);
    const listing = known?.refreshed() ?? Listing.read(path);
    if (listing !== known) {
      if (remembered.size >= MAX_REMEMBERED) remembered.clear();
      remembered.set(path, listing);
    }
    return listing;
  }

  typeOf(name: string): EntryType | undefined {
    return this.types.get(name);
  }

  /** This object if the folder's entries are the same, else a new one. */
  refreshed(): Listing {
    if (this.stamp !== undefined) {
      const stats = statOf(this.path);
      if (this.stamp === null ? !stats : stats && sameStamp(this.stamp, stats)) return this;
    }
    const next = Listing.read(this.path);
    if (next.names.length !== this.names.length) return next;
    if (!next.names.every((name) => next.typeOf(name) === this.typeOf(name))) return next;
    this.stamp = next.stamp;
    return this;
  }

  private static read(path: string): Listing {
    const readAt = Date.now();
    const stats = statOf(path);
    const types = new Map<string, EntryType>();
    if (!stats) return new Listing(path, types, null);
    for (const entry of entriesOf(path)) {
      if (entry.isFile()) types.set(entry.name, "file");
      else if (entry.isDirectory()) types.set(entry.name, "folder");
      else if (entry.isSymbolicLink()) types.set(entry.name, "link");
    }
    const { ino, size, mtimeMs, ctimeMs } = stats;
    return new Listing(path, types, isSettled(stats, readAt) ? { ino, size, mtimeMs, ctimeMs } : undefined);
  }
}

function entriesOf(path: string): Dirent[] {
  try {
    return readdirSync(path, { withFileTypes: true });
  } catch {
    return [];
  }
}
