/** The right to write the project's files. It is a lock of the operating system, so it ends with its process. */
import { lstatSync, rmSync } from "node:fs";
import { join } from "node:path";
import type BetterSqlite3 from "better-sqlite3";

const WAIT_MS = 60_000;

/** Waits for any other process that holds the lock. With no folder, nothing is shared and nothing is locked. */
export function whileLocked<T>(folder: string | undefined, work: () => T): T {
  if (folder === undefined) return work();
  const path = join(folder, "state.lock");
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats && (!stats.isFile() || stats.size > 0)) rmSync(path, { force: true });
  // Node has no file locks. A transaction on an empty database takes one, and needs no room on the disk.
  const Sqlite: typeof BetterSqlite3 = require("better-sqlite3");
  const lock = new Sqlite(path, { timeout: WAIT_MS });
  try {
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN IMMEDIATE");
    return work();
  } finally {
    lock.close();
  }
}
