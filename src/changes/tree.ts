/** The project's folders as they will be after some steps, for trying those steps without touching the disk. */
import { isUtf8 } from "node:buffer";
import { lstatSync, readdirSync, type Stats } from "node:fs";
import { join } from "node:path";
import { refused } from "./errors.ts";
import { folderOf, inFolder, isSameButForCase, nameOf } from "./paths.ts";

export interface Item {
  readonly kind: "file" | "folder" | "link" | "device";
  /** Where it is on the disk now. An item that a step makes has no origin. */
  readonly origin?: { readonly path: string; readonly stats: Stats };
}

interface Folder {
  /** A name with no item is known not to be there. */
  readonly items: Map<string, Item | undefined>;
  isListed: boolean;
}

/** It reads the disk on demand, and follows no link. */
export class Tree {
  private readonly top: Item;
  private readonly folders = new Map<Item, Folder>();

  constructor(readonly root: string) {
    this.top = { kind: "folder", origin: { path: "", stats: lstatSync(root) } };
  }

  absolute(path: string): string {
    return path === "" ? this.root : join(this.root, path);
  }

  at(path: string): Item | undefined {
    if (path === "") return this.top;
    const above = this.at(folderOf(path));
    if (above?.kind !== "folder") return undefined;
    const { items, isListed } = this.folder(above);
    const name = nameOf(path);
    if (!items.has(name) && !isListed && above.origin) items.set(name, this.load(inFolder(above.origin.path, name)));
    return items.get(name);
  }

  /** What a move from `from` would overwrite. Where case is ignored, another spelling of `from` only seems taken. */
  occupant(to: string, from: string): Item | undefined {
    const item = this.at(to);
    if (!item || !isSameButForCase(from, to)) return item;
    const names = item.origin && readdirSync(this.absolute(folderOf(item.origin.path)));
    return names?.includes(nameOf(to)) === false ? undefined : item;
  }

  /** The folder above the path must be there. */
  put(path: string, item: Item | undefined): void {
    const above = this.at(folderOf(path));
    if (above?.kind !== "folder") throw new Error(`There is no folder for ${path}.`);
    this.folder(above).items.set(nameOf(path), item);
  }

  /** The paths in a folder, sorted. */
  list(path: string): string[] {
    const item = this.at(path);
    if (item?.kind !== "folder") return [];
    const folder = this.folder(item);
    if (item.origin && !folder.isListed) {
      for (const name of readdirSync(this.absolute(item.origin.path), "buffer")) {
        if (!isUtf8(name)) throw refused(this.absolute(inFolder(path, `${name}`)), "has a name that is not UTF-8");
        this.at(inFolder(path, `${name}`));
      }
      folder.isListed = true;
    }
    return [...folder.items].flatMap(([name, each]) => (each ? [inFolder(path, name)] : [])).sort();
  }

  /** The path and all below it, each folder before what it holds. */
  *walk(path: string, isSkipped: (path: string) => boolean): Generator<readonly [string, Item]> {
    const item = this.at(path);
    if (!item) return;
    yield [path, item];
    for (const each of this.list(path)) if (!isSkipped(each)) yield* this.walk(each, isSkipped);
  }

  /** The items that have been looked at or made, wherever they are now. */
  *seen(path = "", item = this.top): Generator<readonly [string, Item]> {
    yield [path, item];
    for (const [name, each] of this.folders.get(item)?.items ?? [])
      if (each) yield* this.seen(inFolder(path, name), each);
  }

  private folder(item: Item): Folder {
    const folder = this.folders.get(item) ?? { items: new Map(), isListed: false };
    this.folders.set(item, folder);
    return folder;
  }

  private load(path: string): Item | undefined {
    const stats = lstatSync(this.absolute(path), { throwIfNoEntry: false });
    if (!stats) return undefined;
    const kind = stats.isFile() ? "file" : stats.isDirectory() ? "folder" : stats.isSymbolicLink() ? "link" : "device";
    return { kind, origin: { path, stats } };
  }
}
