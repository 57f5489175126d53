/** Opens SQLite databases that several processes share, and sorts their failures. */
import { renameSync, rmSync } from "node:fs";
import type BetterSqlite3 from "better-sqlite3";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";

export type Database = BetterSqlite3.Database;

export interface OpenOptions {
  /** Makes or migrates the tables. It runs again on the database that replaces a damaged or unusable one. */
  readonly prepare: (database: Database) => void;
  /** Runs before anything is written. If it gives a reason, the file is left untouched and memory stands in. */
  readonly reject?: (database: Database) => string | undefined;
  /** Set before the switch to WAL, which is the first write to a new file. */
  readonly pragmas?: readonly string[];
  readonly onDamage: "delete" | "setAside";
  /** How long a write waits for another process's, in milliseconds. The wait blocks the thread. */
  readonly timeout?: number;
}

export interface OpenDatabase {
  readonly database: Database;
  /** Why the database is in memory though a path was given. */
  readonly fallbackReason?: string;
  /** Where a damaged file was moved to. */
  readonly setAside?: string;
}

const SIDE_FILES = ["-wal", "-shm", "-journal"];

/** With no path, or one that can't be used, the database is in memory. A lock that outlasts the timeout is thrown. */
export function openDatabase(path: string | undefined, options: OpenOptions): OpenDatabase {
  if (path === undefined) return { database: openMemory(options) };
  let setAside: string | undefined;
  try {
    try {
      return openFile(path, options);
    } catch (error) {
      if (!isDamage(error)) throw error;
      if (options.onDamage === "delete") deleteDatabase(path);
      else setAside = setDatabaseAside(path);
      return { ...openFile(path, options), setAside };
    }
  } catch (error) {
    if (!isUnwritable(error) && !isDamage(error)) throw error;
    return { database: openMemory(options), fallbackReason: (error as Error).message, setAside };
  }
}

/** Junk shows when a database is first read, and deeper damage at any later query. */
export function isDamage(error: unknown): boolean {
  return /^SQLITE_(NOTADB|CORRUPT)/.test(codeOf(error));
}

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|LOCKED|PROTOCOL)/.test(codeOf(error));
}

/** A full disk, a read-only or missing folder, or another failure of the file system. */
export function isUnwritable(error: unknown): boolean {
  if (error instanceof TypeError && error.message.includes("directory does not exist")) return true;
  return /^(SQLITE_(CANTOPEN|READONLY|FULL|IOERR|PERM|NOLFS)|E[A-Z]+$|ERR_FS_)/.test(codeOf(error));
}

/** The connection must be closed first. */
export function deleteDatabase(path: string): void {
  for (const suffix of [...SIDE_FILES, ""]) rmSync(path + suffix, { force: true });
}

/** Renames a database whose connection is closed, and gives its new path. */
export function setDatabaseAside(path: string): string {
  const aside = `${path}.damaged-${new Date().toISOString().replace(/\D/g, "")}`;
  for (const suffix of [...SIDE_FILES, ""]) {
    try {
      renameSync(path + suffix, aside + suffix);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
    }
  }
  return aside;
}

/** SQLite reports some locks at once, whatever the timeout: the switch to WAL is one. */
export function retryWhileBusy<T>(timeout: number, work: () => T): T {
  const deadline = Date.now() + timeout;
  for (let pause = 1; ; pause = Math.min(2 * pause, 50)) {
    try {
      return work();
    } catch (error) {
      if (!isBusy(error) || Date.now() >= deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause * (1 + Math.random()));
    }
  }
}

function openFile(path: string, options: OpenOptions): OpenDatabase {
  const timeout = options.timeout ?? 10_000;
  const database = connect(path, timeout);
  try {
    const fallbackReason = retryWhileBusy(timeout, () => {
      const reason = options.reject?.(database);
      if (reason !== undefined) return reason;
      for (const pragma of [...(options.pragmas ?? []), "journal_mode = WAL"]) database.pragma(pragma);
      options.prepare(database);
      return undefined;
    });
    if (fallbackReason === undefined) return { database };
    database.close();
    return { database: openMemory(options), fallbackReason };
  } catch (error) {
    if (database.open) database.close();
    throw error;
  }
}

function openMemory({ prepare }: OpenOptions): Database {
  const database = connect(":memory:", 0);
  prepare(database);
  return database;
}

function connect(path: string, timeout: number): Database {
  try {
    const Sqlite: typeof BetterSqlite3 = require("better-sqlite3");
    return new Sqlite(path, { timeout });
  } catch (error) {
    const missing = /^(MODULE_NOT_FOUND|ERR_DLOPEN_FAILED)$/.test(codeOf(error)) || /bindings file/.test(`${error}`);
    if (!missing) throw error;
    throw new ProtocolError(
      ErrorCode.fileSystem,
      "The binary of better-sqlite3 is missing, or was built for another Node. Run `npm rebuild better-sqlite3` " +
        "in ropewalk's folder, or install ropewalk again with `--allow-scripts=better-sqlite3`.",
    );
  }
}

function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}
