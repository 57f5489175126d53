/** Writes changes under the journal: each whole or not at all, and one at a time among all processes. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { Warning } from "../protocol/places.ts";
import type { Database } from "../store/database.ts";
import type { State } from "../store/state.ts";
import { whileLocked } from "../store/state-lock.ts";
import { journalCount, readJournal } from "../store/state-tables.ts";
import { makeProjectFolder } from "../workspace/project-folder.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { asFailure, causeOf } from "./errors.ts";
import { Journal } from "./journal.ts";
import type { Contents, Step } from "./steps.ts";
import { Transaction } from "./transaction.ts";

export interface Work {
  readonly description: string;
  readonly steps: readonly Step[];
  readonly contents: Contents;
  /** Updates the history's lists, given the steps as they were taken. */
  readonly note?: (database: Database, taken: readonly Step[]) => void;
}

export class Writer {
  private readonly warnings: Warning[] = [];
  /** A change of this process whose rollback failed. Only this object knows its progress, if the state is in memory. */
  private unfinished: Journal | undefined;
  private changesSeen = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly state: State,
  ) {}

  /**
   * Waits for a change that another process is making, and rolls back one that was cut short. It gives each warning
   * once, but for that of a rollback which still fails.
   */
  recover(): Warning[] {
    try {
      const look = (database: Database) => ({ count: journalCount(database), isOpen: !!readJournal(database) });
      const { count = 0, isOpen = false } = this.state.read(look) ?? {};
      this.changesSeen = count;
      if (isOpen) this.exclusively(() => undefined);
    } catch (error) {
      const failure = asFailure(error, this.workspace.root);
      if (!(failure instanceof ProtocolError)) throw failure;
      this.warnings.push({ message: failure.message });
    }
    return this.takeWarnings();
  }

  /** Whether another process has begun a change since the last `recover`. */
  isDisturbed(): boolean {
    return (this.state.read(journalCount) ?? 0) !== this.changesSeen;
  }

  /** Call it within `exclusively`. Gives the steps as they were taken. */
  write({ description, steps, contents, note }: Work, keptFolders: ReadonlySet<string>): readonly Step[] {
    const { root } = this.workspace;
    const journal = Journal.begin(this.state, description, steps, contents);
    const transaction = new Transaction(root, journal);
    try {
      transaction.run(keptFolders);
      journal.close((database) => note?.(database, journal.steps));
    } catch (error) {
      const left = messagesOf(this.rollBack(journal, error));
      const failure = asFailure(error, journal.folder ?? root);
      if (!(failure instanceof ProtocolError)) throw failure;
      const result = left.length === 0 ? ["Nothing was changed."] : ["The change was rolled back.", ...left];
      throw new ProtocolError(failure.code, [failure.message, ...result].join(" "), failure.data);
    } finally {
      journal.release();
    }
    this.changesSeen++;
    this.warnings.push(...transaction.warnings);
    return journal.steps;
  }

  takeWarnings(): Warning[] {
    return [...this.state.takeWarnings(), ...this.warnings.splice(0)];
  }

  /** Holds the lock, with any change that was cut short rolled back. */
  exclusively<T>(work: () => T): T {
    const { ropeFolder } = this.workspace;
    // `git clean` may have taken it since the project was opened.
    if (ropeFolder !== undefined && !existsSync(join(ropeFolder, ".gitignore"))) makeProjectFolder(ropeFolder);
    try {
      return whileLocked(this.state.storedIn(), () => {
        const journal = this.unfinished ?? Journal.find(this.state);
        if (journal) {
          const message = `"${journal.description}" was cut short, and has been rolled back.`;
          const isTouched = journal.begun > 0;
          const warnings = this.rollBack(journal);
          if (isTouched) this.warnings.push({ message }, ...warnings);
        }
        return work();
      });
    } catch (error) {
      throw asFailure(error, this.workspace.ropeFolder ?? this.workspace.root);
    }
  }

  private rollBack(journal: Journal, cause?: unknown): Warning[] {
    const transaction = new Transaction(this.workspace.root, journal);
    this.unfinished = journal.folder === undefined ? journal : undefined;
    try {
      transaction.rollBack();
    } catch (error) {
      this.warnings.push(...transaction.warnings);
      const path = cause instanceof ProtocolError ? (cause.data?.path ?? this.workspace.root) : this.workspace.root;
      const message =
        `"${journal.description}" was cut short, and can't be rolled back yet: ${causeOf(error)}. ` +
        "The project is partly changed. Each request tries the rollback again.";
      throw new ProtocolError(ErrorCode.fileSystem, message, { path });
    } finally {
      journal.release();
    }
    this.unfinished = undefined;
    try {
      journal.close();
    } catch (error) {
      // The files are whole, and the journal says that no step has begun. The next change drops it.
      if (cause === undefined) throw error;
    }
    return transaction.warnings;
  }
}

export function messagesOf(warnings: readonly Warning[]): string[] {
  return warnings.map(({ message }) => message);
}
