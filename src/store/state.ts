/** The state database: history, the journal and object info. Unlike the cache, it is never deleted. */
import { lstatSync } from "node:fs";
import { join } from "node:path";
import type { Warning } from "../protocol/places.ts";
import { type Database, isDamage, openDatabase, setDatabaseAside } from "./database.ts";
import { formatOf, hasWrongTables, migrate, STATE_FORMAT } from "./state-format.ts";

export const STATE_FILE = "state.db";

const PRAGMAS = [
  "synchronous = NORMAL",
  "foreign_keys = ON",
  "cache_size = -1000",
  "journal_size_limit = 4000000",
  "trusted_schema = OFF",
];

interface Connection {
  readonly database: Database;
  /** The inode of the file. Undefined if the database is in memory. */
  readonly inode: number | undefined;
}

export class State {
  private readonly path: string | undefined;
  private connection: Connection | undefined;
  private readonly warnings: Warning[] = [];
  private lastFallback: string | undefined;

  /** With no folder, all is kept in memory. The file is opened at the first use, and made at the first write. */
  constructor(private readonly folder: string | undefined) {
    this.path = folder === undefined ? undefined : join(folder, STATE_FILE);
  }

  /** Undefined while nothing is stored. A damaged file is set aside, and the query then runs on a new one. */
  read<T>(query: (database: Database) => T): T | undefined {
    this.dropIfReplaced();
    if (!this.connection && inodeOf(this.path) === undefined) return undefined;
    return this.attempt((database) => database.transaction(query)(database));
  }

  /** One transaction. A durable one is on the disk before this returns; any other only outlives the process. */
  write<T>(update: (database: Database) => T, { isDurable = false } = {}): T {
    this.dropIfReplaced();
    return this.attempt((database) => {
      database.pragma(isDurable ? "synchronous = FULL" : "synchronous = NORMAL");
      return database.transaction(update).immediate(database);
    });
  }

  /** Makes the file if it is missing, and gives its folder. Undefined if memory stands in for it. */
  storedIn(): string | undefined {
    this.dropIfReplaced();
    // What kept the file from opening, such as a full disk, may have passed.
    if (this.lastFallback !== undefined && this.connection && isUnused(this.connection.database)) this.close();
    this.connection ??= this.connect();
    return this.connection.inode === undefined ? undefined : this.folder;
  }

  /** What the user has not yet been told about the file. */
  takeWarnings(): Warning[] {
    return this.warnings.splice(0);
  }

  close(): void {
    this.connection?.database.close();
    this.connection = undefined;
  }

  private attempt<T>(work: (database: Database) => T): T {
    this.connection ??= this.connect();
    try {
      return work(this.connection.database);
    } catch (error) {
      const { inode } = this.connection;
      if (this.path === undefined || inode === undefined || !(isDamage(error) || hasWrongTables(error))) throw error;
      this.close();
      if (inodeOf(this.path) === inode) this.noteSetAside(setDatabaseAside(this.path));
      this.connection = this.connect();
      return work(this.connection.database);
    }
  }

  /** Another process may have set the file aside or migrated it, and the user may have deleted it. */
  private dropIfReplaced(): void {
    if (this.connection?.inode === undefined) return;
    try {
      const { database, inode } = this.connection;
      if (inodeOf(this.path) === inode && formatOf(database) === STATE_FORMAT) return;
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    this.close();
  }

  private connect(): Connection {
    const obstacle = this.path === undefined ? undefined : obstacleTo(this.path);
    const path = obstacle === undefined ? this.path : undefined;
    const opened = openDatabase(path, {
      onDamage: "setAside",
      // The first has an effect only before any table is made.
      pragmas: inodeOf(path) === undefined ? ["auto_vacuum = FULL", ...PRAGMAS] : PRAGMAS,
      prepare: migrate,
      reject: (database) => (formatOf(database) > STATE_FORMAT ? "a newer release of ropewalk wrote it" : undefined),
    });
    if (opened.setAside !== undefined) this.noteSetAside(opened.setAside);
    const reason = obstacle ?? opened.fallbackReason;
    if (reason !== undefined && reason !== this.lastFallback) {
      const message = `${this.path} is left untouched (${reason}). History is kept only until this process ends.`;
      this.warnings.push({ message });
    }
    this.lastFallback = reason;
    return { database: opened.database, inode: reason === undefined ? inodeOf(path) : undefined };
  }

  private noteSetAside(aside: string): void {
    this.warnings.push({ message: `${this.path} was damaged, and is set aside as ${aside}. History starts anew.` });
  }
}

function isUnused(database: Database): boolean {
  return !database.prepare("SELECT 1 FROM entries UNION ALL SELECT 1 FROM journal").get();
}

function inodeOf(path: string | undefined): number | undefined {
  try {
    return path === undefined ? undefined : lstatSync(path, { throwIfNoEntry: false })?.ino;
  } catch {
    return undefined;
  }
}

function obstacleTo(path: string): string | undefined {
  try {
    // A link that came with the project could lead to a database that is not ours.
    return lstatSync(path, { throwIfNoEntry: false })?.isFile() === false ? "it is not a plain file" : undefined;
  } catch (error) {
    return (error as Error).message;
  }
}
