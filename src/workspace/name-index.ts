import type { Cache, FileRow } from "../store/cache.ts";
import { borrowBytes, hashBytes, MAX_FILE_BYTES, mayHold } from "./disk.ts";
import type { FileRecord, Inventory } from "./inventory.ts";
import { relativePath } from "./paths.ts";
import type { SourceFile } from "./source-file.ts";
import { checkpoint } from "./task.ts";
import { sameStamp } from "./version.ts";
import { WordQuery, wordFilter } from "./words.ts";

/** Making a file's filter costs about as much as this many searches of it, so it is made once as many have been paid. */
const SEARCHES_BEFORE_INDEXING = 4;
const FILES_BETWEEN_CHECKPOINTS = 64;
const QUERIES_BEFORE_PACKING = 8;

/** The filter of each record lies between its offset and the next. One that had none yet takes no room. */
interface Pack {
  readonly bytes: Uint8Array;
  readonly offsets: Uint32Array;
}

const EMPTY_PACK: Pack = { bytes: new Uint8Array(), offsets: new Uint32Array() };

function pack(records: readonly FileRecord[]): Pack {
  const bytes = new Uint8Array(records.reduce((sum, { words }) => sum + (words?.length ?? 0), 0));
  const offsets = new Uint32Array(records.length + 1);
  let end = 0;
  for (const [at, record] of records.entries()) {
    if (record.words) {
      bytes.set(record.words, end);
      record.words = bytes.subarray(end, end + record.words.length);
      end += record.words.length;
    }
    offsets[at + 1] = end;
  }
  return { bytes, offsets };
}

/** Which of the project's files mention a word. A file with no filter yet is searched, so no query waits for the indexer. */
export class NameIndex {
  private readonly searches = new WeakMap<FileRecord, number>();
  private queries = new WeakMap<Inventory, number>();
  private readonly packs = new WeakMap<Inventory, Pack>();
  private isLoaded = false;
  private readonly unsaved = new Map<string, FileRecord>();

  constructor(
    private readonly root: string,
    private readonly cache: Cache,
  ) {}

  filesMentioning(inventory: Inventory, word: string): string[] {
    this.load(inventory);
    const query = new WordQuery(word);
    const { bytes, offsets } = this.packOf(inventory);
    let searched = 0;
    const isIn = (record: FileRecord): boolean => {
      if (record.words) return query.mayBeIn(record.words);
      if (++searched % FILES_BETWEEN_CHECKPOINTS === 0) checkpoint();
      return this.search(record, query);
    };
    const found = inventory.records.filter((record, at) => {
      const start = offsets[at] ?? 0;
      const end = offsets[at + 1] ?? 0;
      return start < end ? query.mayBeIn(bytes, start, end) : isIn(record);
    });
    return found.map(({ version }) => version.path);
  }

  /** The file is good Python, and the word never follows a dot or a quote in it. `read` gives the file. */
  hasOnlyBare(record: FileRecord, word: string, read: () => SourceFile | undefined): boolean {
    if (record.version.size > MAX_FILE_BYTES) return false;
    const bytes = record.words ? undefined : borrowBytes(record.version.path);
    if (bytes) this.learn(record, hashBytes(bytes), wordFilter(bytes));
    if (!record.words || new WordQuery(word).mayBeIndirectIn(record.words)) return false;
    const file = record.parses === undefined ? read() : undefined;
    if (file) this.learnWhetherParses(record, file.hash, !file.problem);
    return record.parses === true;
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
      record.parses = row.parses === 1 || undefined;
    }
  }

  /** Takes the filter of bytes that were read after the record was made. */
  learn(record: FileRecord, hash: string, words: Uint8Array): void {
    if (record.words || !record.version.admits(hash)) return;
    record.hash = hash;
    record.words = words;
    // The next pack takes it in.
    this.queries = new WeakMap();
    this.unsaved.set(record.version.path, record);
  }

  learnWhetherParses(record: FileRecord, hash: string, parses: boolean): void {
    if (record.hash !== hash || record.parses === parses) return;
    record.parses = parses;
    this.unsaved.set(record.version.path, record);
  }

  /** A row is trusted by its stamp alone, so only those whose stamps have settled are stored. */
  save(): void {
    const rows: FileRow[] = [];
    for (const [path, { version, hash, words, parses }] of this.cache.isWritable ? this.unsaved : []) {
      if (!version.isSettled && version.holds() && !version.isSettled) continue;
      this.unsaved.delete(path);
      if (!version.isSettled || hash === undefined || !words) continue;
      const { ino, size, mtimeMs, ctimeMs } = version;
      rows.push({
        path: relativePath(this.root, path),
        ino,
        size,
        mtimeMs,
        ctimeMs,
        hash,
        words,
        parses: parses ? 1 : 0,
      });
    }
    if (!this.cache.isWritable) this.unsaved.clear();
    if (rows.length > 0) this.cache.putFiles(rows);
  }

  /** Filters that lie side by side are read many times faster than scattered ones, but copying them costs a few queries. */
  private packOf(inventory: Inventory): Pack {
    const queries = (this.queries.get(inventory) ?? 0) + 1;
    this.queries.set(inventory, queries);
    if (queries === QUERIES_BEFORE_PACKING) this.packs.set(inventory, pack(inventory.records));
    return this.packs.get(inventory) ?? EMPTY_PACK;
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
