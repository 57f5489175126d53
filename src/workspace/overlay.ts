import { basename, dirname } from "node:path";
import { ErrorCode, ProtocolError, Refusal } from "../protocol/errors.ts";
import type { Change } from "./change.ts";
import type { DiskView } from "./disk-view.ts";
import type { PathKind } from "./evidence.ts";
import { childPath, isWithin, rebase } from "./paths.ts";
import { SourceFile } from "./source-file.ts";
import type { View } from "./view.ts";

/** What stands at a path instead of what the disk has there. It hides all that the disk has below the path too. */
type Entry =
  | { readonly kind: "file"; readonly file: SourceFile }
  | { readonly kind: "gone" }
  /** A new folder, or else one that shows the folder `from` of the disk. `moved` has those of its files that were read. */
  | { readonly kind: "folder"; readonly from?: string; readonly moved: Map<string, SourceFile> };

/** Where a path leads: to an entry of its own, to a path of the disk, or to nothing. */
interface Place {
  readonly entry?: Entry;
  readonly onDisk?: string;
  readonly moved?: Map<string, SourceFile>;
}

const GONE: Entry = { kind: "gone" };

/** Changes laid over the disk. It is filled by `apply` and `put` before it is shared, and never changes afterwards. */
export class Overlay implements View {
  private readonly entries: Map<string, Entry>;
  private readonly lists = new Map<string, readonly string[]>();
  /** Whether any path was made or removed. If none was, all but the contents is as on disk. */
  isReshaped: boolean;

  constructor(
    private readonly disk: DiskView,
    earlier?: Overlay,
  ) {
    this.entries = new Map(earlier?.entries);
    this.isReshaped = earlier?.isReshaped ?? false;
  }

  apply(change: Change): void {
    if (change.kind === "edit") {
      this.put((this.file(change.path) ?? missing(change.path)).edited(change.edits));
    } else if (change.kind === "createFile") {
      this.put(SourceFile.fromText(this.canonical(change.path), change.text));
    } else if (change.kind === "createFolder") {
      this.makeFolder(this.canonical(change.path));
    } else if (change.kind === "move") {
      this.move(this.linkItself(change.path), this.linkItself(change.to));
    } else {
      this.replace(this.linkItself(change.path), GONE);
    }
  }

  put(file: SourceFile): void {
    if (this.kind(file.path) === "file") {
      this.entries.set(file.path, { kind: "file", file });
    } else {
      this.makeFolder(dirname(file.path));
      this.replace(file.path, { kind: "file", file });
    }
  }

  canonical(path: string): string {
    return this.isReshaped && this.place(path).onDisk !== path ? path : this.disk.canonical(path);
  }

  kind(path: string): PathKind | undefined {
    if (!this.isReshaped) return this.disk.kind(path);
    const { entry, onDisk } = this.place(this.canonical(path));
    if (entry) return entry.kind === "gone" ? undefined : entry.kind;
    return onDisk === undefined ? undefined : this.disk.kind(onDisk);
  }

  children(given: string): readonly string[] {
    if (!this.isReshaped) return this.disk.children(given);
    const folder = this.canonical(given);
    return this.list(`children ${folder}`, () => {
      const { onDisk } = this.place(folder);
      const names = new Set(onDisk === undefined ? [] : this.disk.children(onDisk));
      for (const [path, entry] of this.entries) {
        if (dirname(path) !== folder) continue;
        if (entry.kind === "gone") names.delete(basename(path));
        else names.add(basename(path));
      }
      return [...names].sort();
    });
  }

  file(given: string): SourceFile | undefined {
    const path = this.canonical(given);
    const { entry, onDisk, moved } = this.place(path);
    if (entry) return entry.kind === "file" ? entry.file : undefined;
    const file = moved?.get(path) ?? (onDisk === undefined ? undefined : this.disk.file(onDisk));
    if (!file || !moved || file.path === path) return file;
    const copy = file.movedTo(path);
    moved.set(path, copy);
    return copy;
  }

  isProject(given: string): boolean {
    if (!this.isReshaped) return this.disk.isProject(given);
    const path = this.canonical(given);
    return this.disk.allows(path, this.kind(path) === "folder");
  }

  files(): readonly string[] {
    if (!this.isReshaped) return this.disk.files();
    return this.list("files", () => this.merge(this.disk.files(), () => true));
  }

  pythonFiles(): readonly string[] {
    if (!this.isReshaped) return this.disk.pythonFiles();
    return this.list("python", () => this.merge(this.disk.pythonFiles(), (path) => this.isPython(path)));
  }

  filesMentioning(word: string): readonly string[] {
    return this.list(`mention ${word}`, () => {
      const onDisk = this.disk.filesMentioning(word);
      const known = new Set(onDisk);
      return this.merge(onDisk, (path) => {
        if (!this.isPython(path)) return false;
        const from = this.place(path).onDisk;
        if (from !== undefined && this.disk.inventory.recordOf(from)) return known.has(from);
        return this.file(path)?.mentions(word) ?? false;
      });
    });
  }

  hasOnlyBare(path: string, word: string): boolean {
    return this.place(path).onDisk === path && this.disk.hasOnlyBare(path, word);
  }

  private isPython(path: string): boolean {
    return this.disk.project.rules.isPython(path);
  }

  private list(key: string, make: () => readonly string[]): readonly string[] {
    let list = this.lists.get(key);
    if (!list) {
      list = make();
      this.lists.set(key, list);
    }
    return list;
  }

  /** Those of the disk's paths that no entry hides, and the project files that entries bring, if they are wanted. */
  private merge(onDisk: readonly string[], isWanted: (path: string) => boolean): string[] {
    const kept = onDisk.filter((path) => this.place(path).onDisk === path && !this.place(path).moved);
    const brought = this.list("brought", () => {
      const paths = new Set<string>();
      const add = (path: string): void => {
        const { onDisk: from } = this.place(path);
        if (!this.isProject(path) || (from !== undefined && this.disk.canonical(from) !== from)) return;
        if (this.kind(path) === "file") paths.add(path);
        else for (const name of this.children(path)) add(childPath(path, name));
      };
      for (const [path, entry] of this.entries) if (entry.kind !== "gone") add(path);
      return [...paths];
    });
    return [...kept, ...brought.filter(isWanted)].sort();
  }

  private place(path: string): Place {
    const own = this.entries.get(path);
    if (own) return { entry: own, onDisk: own.kind === "folder" ? own.from : undefined };
    if (!this.isReshaped) return { onDisk: path };
    for (let below = path, above = dirname(path); above !== below; below = above, above = dirname(above)) {
      const entry = this.entries.get(above);
      if (!entry) continue;
      if (entry.kind !== "folder" || entry.from === undefined) return {};
      return { onDisk: rebase(path, above, entry.from), moved: entry.moved };
    }
    return { onDisk: path };
  }

  /** Moving or removing a link acts on the link, not on what it leads to. */
  private linkItself(path: string): string {
    return childPath(this.canonical(dirname(path)), basename(path));
  }

  private makeFolder(path: string): void {
    if (this.kind(path) === "folder" || dirname(path) === path) return;
    this.makeFolder(dirname(path));
    this.replace(path, { kind: "folder", moved: new Map() });
  }

  private move(from: string, to: string): void {
    if (from === to) return;
    if (isWithin(from, to)) throw new Refusal(`${from} can't be moved into itself.`).toError();
    const file = this.file(from);
    if (!file && this.kind(from) !== "folder") missing(from);
    const top: Entry = file
      ? { kind: "file", file }
      : { kind: "folder", from: this.place(from).onDisk, moved: new Map() };
    const below = [...this.entries].filter(([path]) => path !== from && isWithin(from, path));
    this.replace(from, GONE);
    this.makeFolder(dirname(to));
    this.replace(to, relocated(top, to));
    for (const [path, entry] of below) {
      const target = rebase(path, from, to);
      this.entries.set(target, relocated(entry, target));
    }
  }

  private replace(path: string, entry: Entry): void {
    if (this.kind(path) === "folder") {
      for (const each of this.entries.keys()) if (isWithin(path, each)) this.entries.delete(each);
    }
    this.entries.set(path, entry);
    this.isReshaped = true;
  }
}

function relocated(entry: Entry, path: string): Entry {
  if (entry.kind === "file") return { kind: "file", file: entry.file.movedTo(path) };
  return entry.kind === "folder" ? { ...entry, moved: new Map() } : entry;
}

function missing(path: string): never {
  throw new ProtocolError(ErrorCode.notFound, `There is no file ${path}.`, { path });
}
