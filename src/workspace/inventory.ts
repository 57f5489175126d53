/** The walk over the project's files, and the sweep that keeps it fresh. Links are noted, and never followed. */
import { statOf } from "./disk.ts";
import { Evidence } from "./evidence.ts";
import { type IgnoreRules, isEnvironment } from "./ignore-rules.ts";
import { Listing } from "./listing.ts";
import { childPath } from "./paths.ts";
import type { StampHelpers } from "./stamp-helpers.ts";
import { Version } from "./version.ts";

/** One version of one Python file. The name index fills in what it learns of it. */
export interface FileRecord {
  readonly version: Version;
  hash: string | undefined;
  words: Uint8Array | undefined;
  /** Whether it is good Python, once that has been seen. */
  parses: boolean | undefined;
}

/** Every list is sorted by folder, and holds nothing that is ignored. */
export class Inventory {
  readonly files: string[] = [];
  readonly folders: string[] = [];
  readonly links: string[] = [];
  readonly records: FileRecord[] = [];
  readonly pythonFiles: readonly string[];
  private byPath: Map<string, FileRecord> | undefined;

  constructor(top: Folder) {
    const add = (folder: Folder): void => {
      this.folders.push(folder.path);
      for (const path of folder.files) this.files.push(path);
      for (const path of folder.links) this.links.push(path);
      for (const record of folder.records) this.records.push(record);
      folder.folders.forEach(add);
    };
    add(top);
    this.pythonFiles = this.records.map((record) => record.version.path);
  }

  recordOf(path: string): FileRecord | undefined {
    this.byPath ??= new Map(this.records.map((record) => [record.version.path, record]));
    return this.byPath.get(path);
  }
}

/** It costs one `stat` for each folder and Python file, and lists again only the folders that changed. */
export class Sweeper {
  private readonly top: Folder;
  private last: Inventory | undefined;

  constructor(
    root: string,
    private readonly rules: IgnoreRules,
    private readonly helpers: StampHelpers,
  ) {
    this.top = new Folder(root, true);
  }

  /** The same object while nothing has changed. */
  sweep(): Inventory {
    const changed = this.helpers.share((holds) => this.top.refresh(this.rules, holds));
    if (changed || !this.last) this.last = new Inventory(this.top);
    return this.last;
  }
}

class Folder {
  files: string[] = [];
  links: string[] = [];
  records: FileRecord[] = [];
  folders: Folder[] = [];
  private listing: Listing | undefined;
  private rules: IgnoreRules | undefined;
  private gitignore: { readonly evidence: Evidence; readonly text: string | undefined } | undefined;

  constructor(
    readonly path: string,
    private readonly isRoot: boolean,
  ) {}

  /** Whether anything in it or below it changed. */
  refresh(outer: IgnoreRules, holds: (version: Version) => boolean): boolean {
    const listing = this.listing?.refreshed() ?? Listing.of(this.path);
    const rules = outer.within(this.path, listing.typeOf(".gitignore") === "file" ? this.gitignoreText() : undefined);
    const isSameList = listing === this.listing && rules === this.rules;
    let changed = isSameList ? this.refreshRecords(holds) : this.relist(listing, rules);
    this.listing = listing;
    this.rules = rules;
    for (const folder of this.folders) changed = folder.refresh(rules, holds) || changed;
    return changed;
  }

  private gitignoreText(): string | undefined {
    if (!this.gitignore?.evidence.holds()) {
      const evidence = new Evidence();
      this.gitignore = { evidence, text: evidence.text(childPath(this.path, ".gitignore")) };
    }
    return this.gitignore.text;
  }

  private refreshRecords(holds: (version: Version) => boolean): boolean {
    const first = this.records.findIndex((record) => !holds(record.version));
    if (first < 0) return false;
    this.records = this.records.flatMap((record, at) =>
      at < first ? record : (current(record.version.path, record) ?? []),
    );
    return true;
  }

  private relist(listing: Listing, rules: IgnoreRules): boolean {
    const before = { files: this.files, links: this.links, records: this.records, folders: this.folders };
    const oldRecords = new Map(this.records.map((record) => [record.version.path, record]));
    const oldFolders = new Map(this.folders.map((folder) => [folder.path, folder]));
    this.files = [];
    this.links = [];
    this.records = [];
    this.folders = [];
    for (const name of !this.isRoot && isEnvironment(listing) ? [] : listing.names) {
      const path = childPath(this.path, name);
      const type = listing.typeOf(name);
      if (rules.ignores(path, type === "folder")) continue;
      if (type === "folder") this.folders.push(oldFolders.get(path) ?? new Folder(path, false));
      else if (type === "link") this.links.push(path);
      else this.files.push(path);
      const record = type === "file" && rules.isPython(path) ? current(path, oldRecords.get(path)) : undefined;
      if (record) this.records.push(record);
    }
    return (["files", "links", "records", "folders"] as const).some((list) => !sameItems(before[list], this[list]));
  }
}

function current(path: string, known: FileRecord | undefined): FileRecord | undefined {
  if (known?.version.holds()) return known;
  const readAt = Date.now();
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  return { version: new Version(path, stats, readAt), hash: undefined, words: undefined, parses: undefined };
}

function sameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, at) => item === b[at]);
}
