/** The cache database. It may be deleted at any time, and no failure of it reaches a caller: a read misses, a write is lost. */
import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import type BetterSqlite3 from "better-sqlite3";
import { type Database, deleteDatabase, isBusy, isDamage, openDatabase } from "./database.ts";

/** The number changes with the tables, the word filters or the decoding of text, so that releases don't share a file. */
export const CACHE_FILE = "cache-2.db";

/** What is known of a project file while it keeps its stamp. */
export interface FileRow {
  /** Relative to the root. */
  readonly path: string;
  readonly ino: number;
  readonly size: number;
  readonly mtimeMs: number;
  readonly ctimeMs: number;
  readonly hash: string;
  readonly words: Uint8Array;
  /** 1 if it is known to be good Python. */
  readonly parses: 0 | 1;
}

/** SQLite does not notice damage inside a value, so each blob carries a checksum. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS files (
    path TEXT PRIMARY KEY, ino REAL, size REAL, mtimeMs REAL, ctimeMs REAL, hash TEXT, parses INTEGER,
    checksum INTEGER, words BLOB);
  CREATE TABLE IF NOT EXISTS blobs (key TEXT PRIMARY KEY, day INTEGER, checksum INTEGER, data BLOB);`;

const DAY = 24 * 60 * 60 * 1000;
const DAYS_KEPT = 30;
/** How much of the blobs of libraries, other branches and earlier edits is kept, besides those of the present files. */
const SPARE_BYTES = 128 * 1024 * 1024;
const PAUSE_AFTER_FAILURE = 30_000;

export class Cache {
  private database: Database | undefined;
  private readonly statements = new Map<string, BetterSqlite3.Statement>();
  private readonly usedToday = new Set<string>();
  private pausedUntil = 0;
  private path: string | undefined;

  /** With no folder, nothing is stored. The file is opened at the first use, and made at the first write. */
  constructor(folder: string | undefined) {
    this.path = folder === undefined ? undefined : join(folder, CACHE_FILE);
  }

  /** Whether a write is likely to be kept. */
  get isWritable(): boolean {
    return this.path !== undefined && Date.now() >= this.pausedUntil;
  }

  files(): FileRow[] {
    const rows = this.read(() => this.statement("SELECT * FROM files").all() as (FileRow & { checksum: number })[]);
    return (rows ?? []).filter((row) => isIntact(row.words, row.checksum));
  }

  putFiles(rows: readonly FileRow[]): boolean {
    return this.write(() => {
      const insert = this.statement("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)");
      for (const { path, ino, size, mtimeMs, ctimeMs, hash, parses, words } of rows) {
        insert.run(path, ino, size, mtimeMs, ctimeMs, hash, parses, crc32(words), words);
      }
    });
  }

  blob(key: string): Buffer | undefined {
    type Row = { day: number; checksum: number; data: Buffer } | undefined;
    const row = this.read(() => this.statement("SELECT day, checksum, data FROM blobs WHERE key = ?").get(key) as Row);
    if (!row || !isIntact(row.data, row.checksum)) return undefined;
    if (row.day !== today()) this.usedToday.add(key);
    return row.data;
  }

  blobKeys(): Set<string> {
    return new Set(this.read(() => this.statement("SELECT key FROM blobs").pluck().all() as string[]));
  }

  putBlobs(blobs: Iterable<readonly [key: string, data: Uint8Array]>): boolean {
    return this.write(() => {
      const insert = this.statement("INSERT OR REPLACE INTO blobs VALUES (?, ?, ?, ?)");
      for (const [key, data] of blobs) insert.run(key, today(), crc32(data), data);
    });
  }

  /** Drops the rows of other files, and those other blobs that are long unused or over the budget. */
  prune(paths: ReadonlySet<string>, keys: ReadonlySet<string>): void {
    const old = this.read(() => {
      const files = this.statement("SELECT path FROM files").pluck().all() as string[];
      const newestFirst = "SELECT key, day, length(data) AS size FROM blobs ORDER BY day DESC, rowid DESC";
      const blobs = this.statement(newestFirst).all() as { key: string; day: number; size: number }[];
      let spareBytes = 0;
      return {
        files: files.filter((path) => !paths.has(path)),
        blobs: blobs.filter(({ key, day, size }) => {
          if (keys.has(key) || this.usedToday.has(key)) return false;
          spareBytes += size;
          return spareBytes > SPARE_BYTES || day < today() - DAYS_KEPT;
        }),
      };
    });
    if (!old || old.files.length + old.blobs.length === 0) return;
    this.write(() => {
      for (const path of old.files) this.statement("DELETE FROM files WHERE path = ?").run(path);
      for (const { key } of old.blobs) this.statement("DELETE FROM blobs WHERE key = ?").run(key);
    });
    this.read((database) => database.pragma("incremental_vacuum"));
  }

  /** Records which blobs were read, so that they outlive those that were not. */
  noteUse(): void {
    if (this.usedToday.size === 0) return;
    this.write(() => {
      for (const key of this.usedToday) this.statement("UPDATE blobs SET day = ? WHERE key = ?").run(today(), key);
    });
    this.usedToday.clear();
  }

  close(): void {
    this.noteUse();
    this.disconnect();
    this.path = undefined;
  }

  private read<T>(query: (database: Database) => T): T | undefined {
    if (!this.database && !(this.isWritable && this.path !== undefined && existsSync(this.path))) return undefined;
    return this.attempt(query);
  }

  private write(update: () => void): boolean {
    if (!this.isWritable) return false;
    const commit = (database: Database): boolean => {
      database.transaction(update).immediate();
      return true;
    };
    // Rows written to a file that has been deleted would be lost unseen.
    if (this.path !== undefined && !existsSync(this.path)) this.disconnect();
    return this.attempt(commit) ?? false;
  }

  private attempt<T>(work: (database: Database) => T): T | undefined {
    try {
      this.database ??= this.connect();
      return work(this.database);
    } catch (error) {
      if (isBusy(error)) return undefined;
      const isWrongSchema = (error as { code?: string }).code === "SQLITE_ERROR";
      if (isDamage(error) || isWrongSchema) this.discard();
      else this.pausedUntil = Date.now() + PAUSE_AFTER_FAILURE;
      return undefined;
    }
  }

  private connect(): Database {
    // A link that came with the project could lead to a database that is not ours.
    if (this.path !== undefined && lstatSync(this.path, { throwIfNoEntry: false })?.isSymbolicLink()) this.discard();
    // This one takes the write lock, and has an effect only before the first table is made.
    const forNewFile = this.path !== undefined && existsSync(this.path) ? [] : ["auto_vacuum = INCREMENTAL"];
    const { database, fallbackReason } = openDatabase(this.path, {
      onDamage: "delete",
      timeout: 100,
      pragmas: ["synchronous = OFF", "cache_size = -1000", "journal_size_limit = 4000000", ...forNewFile],
      prepare: (each) => each.exec(SCHEMA),
    });
    if (fallbackReason === undefined) return database;
    database.close();
    throw new Error(fallbackReason);
  }

  private statement(sql: string): BetterSqlite3.Statement {
    const statement = this.statements.get(sql) ?? this.database?.prepare(sql);
    if (!statement) throw new Error("The cache is not open.");
    this.statements.set(sql, statement);
    return statement;
  }

  private disconnect(): void {
    this.statements.clear();
    this.database?.close();
    this.database = undefined;
  }

  private discard(): void {
    this.disconnect();
    try {
      if (this.path !== undefined) deleteDatabase(this.path);
    } catch {
      this.pausedUntil = Date.now() + PAUSE_AFTER_FAILURE;
    }
  }
}

function isIntact(data: unknown, checksum: number): boolean {
  return data instanceof Uint8Array && crc32(data) === checksum;
}

function today(): number {
  return Math.floor(Date.now() / DAY);
}
