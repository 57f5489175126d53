/** The record of a change that is under way. It is stored before the first step, and dropped after the last. */
import { randomBytes } from "node:crypto";
import type { Database } from "../store/database.ts";
import type { State } from "../store/state.ts";
import { damage } from "../store/state-format.ts";
import { ProgressFile } from "../store/state-progress.ts";
import { amendJournal, closeJournal, contentsOf, openJournal, readJournal } from "../store/state-tables.ts";
import { hashBytes } from "../workspace/disk.ts";
import { type Contents, hashesOf, parseSteps, type Step } from "./steps.ts";

/** The caller holds the lock from before a journal is begun or found until it is released. */
export class Journal {
  private readonly progress: ProgressFile | undefined;
  #begun = 0;

  private constructor(
    private readonly state: State,
    /** Where the state is stored, unless it is in memory. */
    readonly folder: string | undefined,
    readonly token: string,
    readonly description: string,
    readonly steps: Step[],
    readonly contents: Contents,
  ) {
    this.progress = folder === undefined ? undefined : new ProgressFile(folder, token);
  }

  static begin(state: State, description: string, steps: readonly Step[], contents: Contents): Journal {
    const token = randomBytes(6).toString("hex");
    const journal = new Journal(state, state.storedIn(), token, description, [...steps], contents);
    try {
      journal.begun = 0;
      const row = { token, description, steps: JSON.stringify(steps) };
      state.write((database) => openJournal(database, row, contents), { isDurable: true });
      return journal;
    } catch (error) {
      journal.release();
      throw error;
    }
  }

  /** The journal of a change that was cut short. */
  static find(state: State): Journal | undefined {
    const found = state.read((database) => {
      const row = readJournal(database);
      if (!row) return undefined;
      if (!/^\w+$/.test(row.token)) throw damage("the journal has no token");
      const steps = parseSteps(row.steps);
      return { ...row, steps, contents: loadContents(database, steps) };
    });
    if (!found) return undefined;
    const { token, description, steps, contents } = found;
    const journal = new Journal(state, state.storedIn(), token, description, steps, contents);
    journal.#begun = Math.min(journal.progress?.read() ?? steps.length, steps.length);
    return journal;
  }

  /** How many steps have begun. All but the last of them are complete. */
  get begun(): number {
    return this.#begun;
  }

  set begun(count: number) {
    this.progress?.write(count);
    this.#begun = count;
  }

  amend(index: number, step: Step): void {
    this.steps[index] = step;
    this.state.write((database) => amendJournal(database, JSON.stringify(this.steps)));
  }

  /** Drops the journal, in one transaction with whatever else records the result. */
  close(alongside?: (database: Database) => void): void {
    this.state.write((database) => {
      alongside?.(database);
      closeJournal(database);
    });
  }

  release(): void {
    this.progress?.close();
  }
}

export function loadContents(database: Database, steps: readonly Step[]): Contents {
  const contents = new Map<string, Buffer>();
  for (const hash of new Set(steps.flatMap(hashesOf))) {
    const bytes = contentsOf(database, hash);
    if (!Buffer.isBuffer(bytes) || hashBytes(bytes) !== hash)
      throw damage("a file's contents are not as they were stored");
    contents.set(hash, bytes);
  }
  return contents;
}
