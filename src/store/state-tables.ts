/** The queries of history and the journal. Steps are JSON text here: `changes/steps.ts` knows what they say. */
import type { Database } from "./database.ts";

export interface EntryRow {
  readonly id: number;
  readonly description: string;
  /** Milliseconds since 1970. */
  readonly time: number;
}

export interface JournalRow {
  readonly token: string;
  readonly description: string;
  readonly steps: string;
}

/** The next to be undone, or redone, comes first. */
export function entriesOf(database: Database, isUndone: boolean): EntryRow[] {
  const query = "SELECT id, description, time FROM entries WHERE is_undone = ? ORDER BY position DESC";
  return database.prepare(query).all(Number(isUndone)) as EntryRow[];
}

export function stepsOfEntry(database: Database, id: number): string {
  return database.prepare("SELECT steps FROM entries WHERE id = ?").pluck().get(id) as string;
}

const NEXT_POSITION = "(SELECT coalesce(max(position), 0) + 1 FROM entries)";

/** Empties the redo list, and cuts the undo list to `limit`. */
export function addEntry(
  database: Database,
  entry: { readonly description: string; readonly steps: string; readonly contents: ReadonlyMap<string, Buffer> },
  limit: number,
): void {
  const { lastInsertRowid } = database
    .prepare(`INSERT INTO entries VALUES (NULL, ?, ?, 0, ${NEXT_POSITION}, ?)`)
    .run(entry.description, Date.now(), entry.steps);
  const use = database.prepare("INSERT INTO entry_contents VALUES (?, ?)");
  for (const hash of entry.contents.keys()) use.run(lastInsertRowid, hash);
  putContents(database, entry.contents);
  database.exec("DELETE FROM entries WHERE is_undone");
  database
    .prepare("DELETE FROM entries WHERE id NOT IN (SELECT id FROM entries ORDER BY position DESC LIMIT ?)")
    .run(limit);
  dropUnusedContents(database);
}

/** Puts an entry on top of the redo list, or of the undo list. */
export function shiftEntry(database: Database, id: number, isUndone: boolean, steps: string): void {
  const update = `UPDATE entries SET is_undone = ?, steps = ?, position = ${NEXT_POSITION} WHERE id = ?`;
  database.prepare(update).run(Number(isUndone), steps, id);
}

export function contentsOf(database: Database, hash: string): unknown {
  return database.prepare("SELECT bytes FROM contents WHERE hash = ?").pluck().get(hash);
}

export function readJournal(database: Database): JournalRow | undefined {
  return database.prepare("SELECT token, description, steps FROM journal").get() as JournalRow | undefined;
}

/** How many changes any process has ever begun. */
export function journalCount(database: Database): number {
  return Number(database.prepare("SELECT seq FROM sqlite_sequence WHERE name = 'journal'").pluck().get() ?? 0);
}

export function openJournal(database: Database, row: JournalRow, contents: ReadonlyMap<string, Buffer>): void {
  database.prepare("INSERT INTO journal VALUES (NULL, ?, ?, ?)").run(row.token, row.description, row.steps);
  putContents(database, contents);
}

export function amendJournal(database: Database, steps: string): void {
  database.prepare("UPDATE journal SET steps = ?").run(steps);
}

export function closeJournal(database: Database): void {
  database.exec("DELETE FROM journal");
  dropUnusedContents(database);
}

function putContents(database: Database, contents: ReadonlyMap<string, Buffer>): void {
  const has = database.prepare("SELECT 1 FROM contents WHERE hash = ?");
  const insert = database.prepare("INSERT INTO contents VALUES (?, ?)");
  for (const [hash, bytes] of contents) if (!has.get(hash)) insert.run(hash, bytes);
}

function dropUnusedContents(database: Database): void {
  database.exec("DELETE FROM contents WHERE hash NOT IN (SELECT hash FROM entry_contents)");
}
