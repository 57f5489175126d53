/** The tables of the state database, and the way from each format to the next. docs/formats.md describes them. */
import type { Database } from "./database.ts";

/** The one at index N turns format N into N + 1, and format 0 is an empty file. A released one never changes. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE entries (
     id INTEGER PRIMARY KEY AUTOINCREMENT, description TEXT NOT NULL, time INTEGER NOT NULL,
     is_undone INTEGER NOT NULL, position INTEGER NOT NULL, steps TEXT NOT NULL);
   CREATE TABLE contents (hash TEXT PRIMARY KEY, bytes BLOB NOT NULL);
   CREATE TABLE entry_contents (
     entry INTEGER NOT NULL REFERENCES entries ON DELETE CASCADE, hash TEXT NOT NULL, PRIMARY KEY (entry, hash)
   ) WITHOUT ROWID;
   CREATE TABLE journal (
     id INTEGER PRIMARY KEY AUTOINCREMENT, token TEXT NOT NULL, description TEXT NOT NULL, steps TEXT NOT NULL);
   CREATE TABLE object_info (path TEXT PRIMARY KEY, hash TEXT NOT NULL, info TEXT NOT NULL);`,
];

export const STATE_FORMAT = MIGRATIONS.length;

export function formatOf(database: Database): number {
  return Number(database.pragma("user_version", { simple: true }));
}

export function migrate(database: Database): void {
  if (formatOf(database) === STATE_FORMAT) return;
  const upgrade = (): void => {
    // Another process may have migrated it while this one waited for the lock.
    const format = formatOf(database);
    if (format >= STATE_FORMAT) return;
    if (format < 0) throw damage(`its format is ${format}`);
    for (const migration of MIGRATIONS.slice(format)) database.exec(migration);
    database.pragma(`user_version = ${STATE_FORMAT}`);
  };
  try {
    database.transaction(upgrade).immediate();
  } catch (error) {
    throw hasWrongTables(error) ? damage("its tables are not those of its format") : error;
  }
}

export function hasWrongTables(error: unknown): boolean {
  return error instanceof Error && /^(no such (table|column)|table \S+ (already exists|has ))/.test(error.message);
}

/** For damage inside a value, which SQLite does not notice. */
export function damage(reason: string): Error {
  return Object.assign(new Error(`The state file is damaged: ${reason}.`), { code: "SQLITE_CORRUPT" });
}
