import type { Cache, FileRow } from "../store/cache.ts";
import { borrowBytes, hashBytes, MAX_FILE_BYTES, mayHold } from "./disk.ts";
import type { FileRecord, Inventory } from "./inventory.ts";
import { relativePath } from "./paths.ts";
import { checkpoint } from "./task.ts";
import { sameStamp } from "./version.ts";
import { WordQuery, wordFilter } from "./words.ts";

/** Making a file's filter costs about as much as this many searches of it, so it is made once as many have been paid. */
const SEARCHES_BEFORE_INDEXING = 4;
const FILES_BETWEEN_CHECKPOINTS = 64;

/** Which of the project's files mention a word. A file with no filter yet is searched, so no query waits for the indexer. */
export class NameIndex {
  private readonly searches = new WeakMap<FileRecord, number>();
  private isLoaded = false;
  private readonly unsaved = new Map<string, FileRecord>();

  constructor(
    private readonly root: string,
    private readonly cache: Cache,
  ) {}

  filesMentioning(inventory: Inventory, word: string): string[] {
    this.load(inventory);
    const query = new WordQuery(word);
    const found: string[] = [];
    let searched = 0;
    for (const record of inventory.records) {
      if (!record.words && ++searched % FILES_BETWEEN_CHECKPOINTS === 0) checkpoint();
      if (record.words ? query.mayBeIn(record.words) : this.search(record, query)) found.push(record.version.path);
    }
    return found;
  }

  /** Gives the records what an earlier process stored of them. */
  load(inventory: Inventory): void {
    if (this.isLoaded) return;
    this.isLoaded = true;
    const rows = new Map(this.cache.files().map((row) => [row.path, row]));
    for (const record of rows.size > 0 ? inventory.records : []) {
      const row = rows.get(relativePath(this.root, record.version.path));
      if (!row || !sameStamp(row, record.version) || !record.version.admits(row.hash)) continue;
      record.hash = row.hash;
      record.words = row.words;
    }
  }

  /** Takes the filter of bytes that were read after the record was made. */
  learn(record: FileRecord, hash: string, words: Uint8Array): void {
    if (record.words || !record.version.admits(hash)) return;
    record.hash = hash;
    record.words = words;
    this.unsaved.set(record.version.path, record);
  }

  /** A row is trusted by its stamp alone, so only those whose stamps have settled are stored. */
  save(): void {
    const rows: FileRow[] = [];
    for (const [path, { version, hash, words }] of this.cache.isWritable ? this.unsaved : []) {
      if (!version.isSettled && version.holds() && !version.isSettled) continue;
      this.unsaved.delete(path);
      if (!version.isSettled || hash === undefined || !words) continue;
      const { ino, size, mtimeMs, ctimeMs } = version;
      rows.push({ path: relativePath(this.root, path), ino, size, mtimeMs, ctimeMs, hash, words });
    }
    if (!this.cache.isWritable) this.unsaved.clear();
    if (rows.length > 0) this.cache.putFiles(rows);
  }

  private search(record: FileRecord, query: WordQuery): boolean {
    const { path, size } = record.version;
    if (size > MAX_FILE_BYTES) return mayHold(path, query.needle);
    const bytes = borrowBytes(path);
    if (!bytes) return true;
    const searches = this.searches.get(record) ?? 0;
    this.searches.set(record, searches + 1);
    if (searches < SEARCHES_BEFORE_INDEXING) return query.isInBytes(bytes);
    const words = wordFilter(bytes);
    this.learn(record, hashBytes(bytes), words);
    return query.mayBeIn(words);
  }
}
