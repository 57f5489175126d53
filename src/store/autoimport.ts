/** The global names of the project's modules and of installed ones. It is a cache: damage empties it, and no more. */
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { type Database, deleteDatabase, isBusy, isDamage, isUnwritable, openDatabase } from "./database.ts";

/** The number changes with the tables or with what is put in them, so that releases don't share a file. */
export const AUTOIMPORT_FILE = "cache-autoimport-1.db";

export type StoredOrigin = "project" | "library";

export interface ModuleEntry {
  readonly path: string;
  /** Dotted. */
  readonly module: string;
  readonly origin: StoredOrigin;
  /** Changes with the file and with its dotted name. It is empty if it can't vouch for the contents. */
  readonly stamp: string;
}

export interface NameEntry {
  readonly name: string;
  /** `module` is the module itself. `reexport` is a name that is defined elsewhere. */
  readonly kind: "class" | "function" | "variable" | "module" | "reexport";
  readonly line: number;
  readonly column: number;
  /** 2 if `__all__` lists it, 0 if `__all__` leaves it out, and 1 if there is no telling. */
  readonly exposure: number;
}

export interface ModuleSummary extends ModuleEntry {
  readonly names: readonly NameEntry[];
  /** The modules whose star imports it passes on. */
  readonly stars: readonly string[];
  /** What it imports, if it is the project's. */
  readonly uses: readonly (readonly [name: string, module: string])[];
}

export type NameRow = NameEntry & Omit<ModuleEntry, "stamp">;

export interface UseRow {
  readonly name: string;
  readonly module: string;
  readonly count: number;
}

/** `part` finds the text anywhere in a name, in either case. */
export type Match = "exact" | "prefix" | "part";

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS modules (id INTEGER PRIMARY KEY, path TEXT UNIQUE, module TEXT, origin TEXT, stamp TEXT);
  CREATE TABLE IF NOT EXISTS names (
    origin TEXT, name TEXT, id INTEGER REFERENCES modules ON DELETE CASCADE,
    kind TEXT, line INTEGER, "column" INTEGER, exposure INTEGER, PRIMARY KEY (origin, name, id, kind)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS stars (
    source TEXT, id INTEGER REFERENCES modules ON DELETE CASCADE, PRIMARY KEY (source, id)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS uses (
    name TEXT, module TEXT, id INTEGER REFERENCES modules ON DELETE CASCADE, PRIMARY KEY (name, module, id)) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS flags (name TEXT PRIMARY KEY);
  CREATE INDEX IF NOT EXISTS names_by_id ON names (id);
  CREATE INDEX IF NOT EXISTS stars_by_id ON stars (id);
  CREATE INDEX IF NOT EXISTS uses_by_id ON uses (id);`;

const CONDITIONS: Readonly<Record<Match, string>> = {
  exact: "name = :text",
  prefix: "name >= :text AND name < :text || char(1114111)",
  part: "instr(lower(name), lower(:text))",
};

const IS_SHOWN = "(substr(name, 1, 1) <> '_' OR EXISTS (SELECT 1 FROM flags WHERE flags.name = 'underlineds'))";

export class AutoimportStore {
  /** Grows whenever the rows were lost, so that whoever fills the store knows to begin again. */
  generation = 0;
  #database: Database | undefined;
  #path: string | undefined;

  /** With no folder, it lasts until it is closed. Nothing is opened before the first use. */
  constructor(folder: string | undefined) {
    this.#path = folder === undefined ? undefined : join(folder, AUTOIMPORT_FILE);
  }

  /** By path. */
  modules(origin: StoredOrigin): Map<string, ModuleEntry> {
    const rows = this.#all<ModuleEntry>("SELECT path, module, origin, stamp FROM modules WHERE origin = ?", origin);
    return new Map(rows.map((row) => [row.path, row]));
  }

  update(summaries: readonly ModuleSummary[], gone: readonly string[] = []): void {
    if (summaries.length + gone.length === 0) return;
    this.#write((database) => {
      const remove = database.prepare("DELETE FROM modules WHERE path = ?");
      const addModule = database.prepare("INSERT INTO modules VALUES (NULL, ?, ?, ?, ?)");
      const addName = database.prepare("INSERT OR IGNORE INTO names VALUES (?, ?, ?, ?, ?, ?, ?)");
      const addStar = database.prepare("INSERT OR IGNORE INTO stars VALUES (?, ?)");
      const addUse = database.prepare("INSERT OR IGNORE INTO uses VALUES (?, ?, ?)");
      for (const path of gone) remove.run(path);
      for (const { path, module, origin, stamp, names, stars, uses } of summaries) {
        remove.run(path);
        const id = addModule.run(path, module, origin, stamp).lastInsertRowid;
        for (const each of names) addName.run(origin, each.name, id, each.kind, each.line, each.column, each.exposure);
        for (const source of stars) addStar.run(source, id);
        for (const [name, source] of uses) addUse.run(name, source, id);
      }
    });
  }

  /** The shortest names first. */
  names(origin: StoredOrigin, text: string, match: Match, limit: number): NameRow[] {
    const sql = `
      SELECT name, kind, line, "column", exposure, path, module, modules.origin FROM (
        SELECT * FROM names WHERE origin = :origin AND ${CONDITIONS[match]} AND ${IS_SHOWN}
        ORDER BY length(name), name LIMIT :limit) JOIN modules USING (id)`;
    return this.#all(sql, { origin, text, limit });
  }

  /** How many of the project's modules import each such name, from each module. */
  uses(text: string, match: Match): UseRow[] {
    const where = `${CONDITIONS[match]} AND ${IS_SHOWN}`;
    return this.#all(`SELECT name, module, count(*) AS count FROM uses WHERE ${where} GROUP BY name, module`, { text });
  }

  starImporters(module: string): string[] {
    const sql = "SELECT module FROM stars JOIN modules USING (id) WHERE source = ?";
    return this.#all<{ module: string }>(sql, module).map((row) => row.module);
  }

  /** How many names the modules at these paths hold. */
  countNames(paths: readonly string[]): number {
    const sql = `
      SELECT count(*) AS count FROM modules JOIN names USING (id)
      WHERE path IN (SELECT value FROM json_each(?)) AND kind <> 'module' AND ${IS_SHOWN}`;
    return this.#all<{ count: number }>(sql, JSON.stringify(paths))[0]?.count ?? 0;
  }

  /** Whether names with a leading underscore are found. */
  get underlineds(): boolean {
    return this.#all("SELECT 1 FROM flags WHERE name = 'underlineds'").length > 0;
  }

  set underlineds(isOn: boolean) {
    const sql = isOn ? "INSERT OR IGNORE INTO flags VALUES (?)" : "DELETE FROM flags WHERE name = ?";
    this.#write((database) => database.prepare(sql).run("underlineds"));
  }

  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#attempt((database) => database.prepare(sql).all(...values) as Row[]);
  }

  #write(update: (database: Database) => unknown): void {
    this.#attempt((database) => database.transaction(() => update(database)).immediate());
  }

  /** A damaged file is made anew. A temporary one stands in for one that can't be written, or that stays locked. */
  #attempt<Result>(work: (database: Database) => Result, mayRebuild = true): Result {
    try {
      this.#database ??= this.#connect();
      return work(this.#database);
    } catch (error) {
      const isBroken = isDamage(error) || (error as { code?: string }).code === "SQLITE_ERROR";
      if (this.#path === undefined || !(isBroken || isBusy(error) || isUnwritable(error))) throw error;
      this.close();
      this.generation++;
      if (!(isBroken && mayRebuild && deleted(this.#path))) this.#path = undefined;
      return this.#attempt(work, false);
    }
  }

  #connect(): Database {
    // A link that came with the project could lead to a database that is not ours.
    if (this.#path && lstatSync(this.#path, { throwIfNoEntry: false })?.isSymbolicLink()) this.#path = undefined;
    // The empty name is SQLite's for a database that nobody else can see, and that needs little memory however it grows.
    return openDatabase(this.#path ?? "", {
      onDamage: "delete",
      timeout: 1000,
      pragmas: ["synchronous = OFF", "cache_size = -1000", "journal_size_limit = 4000000"],
      prepare: (database) => database.exec(SCHEMA),
    }).database;
  }
}

function deleted(path: string): boolean {
  try {
    deleteDatabase(path);
    return true;
  } catch {
    return false;
  }
}
