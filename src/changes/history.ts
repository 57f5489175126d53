/** Performs, undoes and redoes change sets: each whole or not at all, and one at a time among all processes. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { HistoryEntry } from "../protocol/history.ts";
import type { Warning } from "../protocol/places.ts";
import type { Outcome } from "../protocol/shapes.ts";
import type { Database } from "../store/database.ts";
import { State } from "../store/state.ts";
import { whileLocked } from "../store/state-lock.ts";
import { addEntry, entriesOf, journalCount, readJournal, shiftEntry } from "../store/state-tables.ts";
import type { ChangeSet } from "../workspace/change.ts";
import { relativePath } from "../workspace/paths.ts";
import { makeProjectFolder } from "../workspace/project-folder.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { asFailure, causeOf, stale } from "./errors.ts";
import { Journal, loadContents } from "./journal.ts";
import { outcomeOf } from "./outcome.ts";
import { Plan } from "./plan.ts";
import { record } from "./record.ts";
import { rehearse } from "./rehearse.ts";
import { chooseEntries } from "./selection.ts";
import { type Contents, invertAll, type Step } from "./steps.ts";
import { Transaction } from "./transaction.ts";

interface Work {
  readonly description: string;
  readonly steps: readonly Step[];
  readonly contents: Contents;
  /** Updates the lists, given the steps as they were taken. */
  readonly note: (database: Database, taken: readonly Step[]) => void;
}

export class History {
  /** The state database, which holds object info too. */
  readonly state: State;
  /** Holds the lists while `save_history` is off. */
  private readonly unsaved = new State(undefined);
  private readonly warnings: Warning[] = [];
  /** A change of this process whose rollback failed. Only this object knows its progress, if the state is in memory. */
  private unfinished: Journal | undefined;
  private changesSeen = 0;

  private constructor(private readonly workspace: Workspace) {
    this.state = new State(workspace.ropeFolder);
  }

  /** Reads and writes nothing yet. */
  static open(workspace: Workspace): History {
    return new History(workspace);
  }

  /**
   * Waits for a change that another process is making, and rolls back one that was cut short. Call it before taking a
   * snapshot. It gives each warning once, but for that of a rollback which still fails.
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

  /** The change set must have been planned on this snapshot. */
  perform(snapshot: Snapshot, { description, changes, warnings, location }: ChangeSet): Outcome {
    const outcome = this.exclusively(() => {
      const { steps, contents, touchesProject } = record(new Plan(snapshot, changes));
      // If another process wrote while this one read, what was read may be part before and part after.
      const isDisturbed = (this.state.read(journalCount) ?? 0) !== this.changesSeen;
      if (isDisturbed && steps.length > 0 && snapshot !== this.workspace.snapshot()) {
        throw stale(changes[0]?.path ?? snapshot.root, "was read while another ropewalk process changed the project");
      }
      const note = (database: Database, taken: readonly Step[]): void => {
        const entry = { description, steps: JSON.stringify(taken), contents };
        if (touchesProject) addEntry(database, entry, snapshot.prefs.max_history_items);
      };
      return this.carryOut(snapshot, { description, steps, contents, note });
    });
    return { ...outcome, warnings: [...warnings, ...outcome.warnings], ...(location && { location }) };
  }

  /** With an `id`, that entry goes, and the later ones that touch its files. */
  undo(id?: number): Outcome {
    return this.shift("undo", id);
  }

  redo(id?: number): Outcome {
    return this.shift("redo", id);
  }

  /** In each list, the entry that would go next comes first. */
  list(): { undo: HistoryEntry[]; redo: HistoryEntry[] } {
    const read = (database: Database, isUndone: boolean): HistoryEntry[] =>
      entriesOf(database, isUndone).map((row) => ({ ...row, time: new Date(row.time).toJSON() }));
    try {
      const lists = this.listsOf(this.workspace.narrowSnapshot());
      return lists.read((each) => ({ undo: read(each, false), redo: read(each, true) })) ?? { undo: [], redo: [] };
    } catch (error) {
      throw asFailure(error, this.workspace.ropeFolder ?? this.workspace.root);
    }
  }

  close(): void {
    this.state.close();
    this.unsaved.close();
  }

  private shift(verb: "undo" | "redo", id: number | undefined): Outcome {
    const isUndo = verb === "undo";
    const oriented = (steps: readonly Step[]): readonly Step[] => (isUndo ? invertAll(steps) : steps);
    return this.exclusively(() => {
      const snapshot = this.workspace.narrowSnapshot();
      const found = this.listsOf(snapshot).read((database) => {
        const entries = chooseEntries(database, !isUndo, id);
        const steps = entries.flatMap((entry) => oriented(entry.steps));
        return { entries, steps, contents: loadContents(database, steps) };
      });
      if (!found || found.entries.length === 0) {
        const lack = id === undefined ? `There is nothing to ${verb}.` : `The ${verb} list has no entry ${id}.`;
        throw new ProtocolError(ErrorCode.notFound, [lack, ...messagesOf(this.takeWarnings())].join(" "), { id });
      }
      const note = (database: Database, taken: readonly Step[]): void => {
        const left = [...taken];
        for (const entry of found.entries) {
          shiftEntry(database, entry.id, isUndo, JSON.stringify(oriented(left.splice(0, entry.steps.length))));
        }
      };
      const description = found.entries.map((entry) => entry.description).join("; ");
      const title = `${isUndo ? "Undo" : "Redo"} ${description}`;
      return { ...this.carryOut(snapshot, { ...found, description: title, note }), description };
    });
  }

  private carryOut(snapshot: Snapshot, { description, steps, contents, note }: Work): Outcome {
    const { root, ropeFolder } = this.workspace;
    const isSource = (path: string): boolean => snapshot.isPython(path) && snapshot.isProject(path);
    const keptFolders = rehearse({ root, ropeFolder: ropeFolder && relativePath(root, ropeFolder), isSource }, steps);
    if (steps.length === 0) return outcomeOf(root, description, steps, keptFolders, this.takeWarnings());
    const journal = Journal.begin(this.state, description, steps, contents);
    const transaction = new Transaction(root, journal);
    const lists = this.listsOf(snapshot);
    try {
      transaction.run(keptFolders);
      journal.close((database) => lists === this.state && note(database, journal.steps));
    } catch (error) {
      const left = messagesOf(this.rollBack(journal, error));
      const failure = asFailure(error, journal.folder ?? root);
      if (!(failure instanceof ProtocolError)) throw failure;
      const result = left.length === 0 ? ["Nothing was changed."] : ["The change was rolled back.", ...left];
      throw new ProtocolError(failure.code, [failure.message, ...result].join(" "), failure.data);
    } finally {
      journal.release();
    }
    if (lists !== this.state) lists.write((database) => note(database, journal.steps));
    this.changesSeen++;
    return outcomeOf(root, description, steps, keptFolders, [...this.takeWarnings(), ...transaction.warnings]);
  }

  private exclusively<T>(work: () => T): T {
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

  private listsOf({ prefs }: Snapshot): State {
    return prefs.save_history ? this.state : this.unsaved;
  }

  private takeWarnings(): Warning[] {
    return [...this.state.takeWarnings(), ...this.warnings.splice(0)];
  }
}

function messagesOf(warnings: readonly Warning[]): string[] {
  return warnings.map(({ message }) => message);
}
