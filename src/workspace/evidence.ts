import { type Decoded, decode } from "../syntax/encoding.ts";
import { bytesOf, hashBytes, MAX_FILE_BYTES, realPathOf, statOf } from "./disk.ts";
import { Listing } from "./listing.ts";
import { Version } from "./version.ts";

export type PathKind = "file" | "folder";

/** Looks at the disk, and remembers what it saw. A result worked out from it stands for as long as it `holds`. */
export class Evidence {
  private readonly kinds = new Map<string, PathKind | undefined>();
  private readonly realPaths = new Map<string, string | undefined>();
  private readonly listings = new Map<string, Listing>();
  private readonly versions: Version[] = [];

  kind(path: string): PathKind | undefined {
    if (!this.kinds.has(path)) this.kinds.set(path, kindOf(path));
    return this.kinds.get(path);
  }

  realPath(path: string): string | undefined {
    if (!this.realPaths.has(path)) this.realPaths.set(path, realPathOf(path));
    return this.realPaths.get(path);
  }

  listing(folder: string): Listing {
    let listing = this.listings.get(folder);
    if (!listing) {
      listing = Listing.of(folder);
      this.listings.set(folder, listing);
    }
    return listing;
  }

  listingIfSeen(folder: string): Listing | undefined {
    return this.listings.get(folder);
  }

  /** Undefined for all but a plain file that can be read and is within the size limit. */
  bytes(path: string): Buffer | undefined {
    const readAt = Date.now();
    const stats = statOf(path);
    if (!stats?.isFile()) {
      this.kinds.set(path, stats?.isDirectory() ? "folder" : undefined);
      return undefined;
    }
    const bytes = stats.size <= MAX_FILE_BYTES ? bytesOf(path) : undefined;
    const version = new Version(path, stats, readAt, bytes && hashBytes(bytes));
    this.versions.push(version);
    return bytes;
  }

  decoded(path: string): Decoded | undefined {
    const bytes = this.bytes(path);
    return bytes && decode(bytes);
  }

  text(path: string): string | undefined {
    return this.decoded(path)?.text;
  }

  holds(): boolean {
    for (const listing of this.listings.values()) if (listing.refreshed() !== listing) return false;
    for (const [path, kind] of this.kinds) if (kindOf(path) !== kind) return false;
    for (const [path, real] of this.realPaths) if (realPathOf(path) !== real) return false;
    return this.versions.every((version) => version.holds());
  }
}

function kindOf(path: string): PathKind | undefined {
  const stats = statOf(path);
  if (stats?.isFile()) return "file";
  return stats?.isDirectory() ? "folder" : undefined;
}
