/** Performs, undoes and redoes change sets, and keeps the lists of them. */
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { HistoryEntry } from "../protocol/history.ts";
import type { Warning } from "../protocol/places.ts";
import type { Outcome } from "../protocol/shapes.ts";
import type { Database } from "../store/database.ts";
import { State } from "../store/state.ts";
import { addEntry, entriesOf, shiftEntry } from "../store/state-tables.ts";
import type { ChangeSet } from "../workspace/change.ts";
import { relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { asFailure, stale } from "./errors.ts";
import { loadContents } from "./journal.ts";
import { outcomeOf } from "./outcome.ts";
import { Plan } from "./plan.ts";
import { record } from "./record.ts";
import { rehearse } from "./rehearse.ts";
import { chooseEntries } from "./selection.ts";
import { invertAll, type Step } from "./steps.ts";
import { messagesOf, type Work, Writer } from "./writer.ts";

export class History {
  /** The state database, which holds object info too. */
  readonly state: State;
  /** Holds the lists while `save_history` is off. */
  private readonly unsaved = new State(undefined);
  private readonly writer: Writer;

  private constructor(private readonly workspace: Workspace) {
    this.state = new State(workspace.ropeFolder);
    this.writer = new Writer(workspace, this.state);
  }

  /** Reads and writes nothing yet. */
  static open(workspace: Workspace): History {
    return new History(workspace);
  }

  /** Call it before taking a snapshot: see `Writer.recover`. */
  recover(): Warning[] {
    return this.writer.recover();
  }

  /** The change set must have been planned on this snapshot. */
  perform(snapshot: Snapshot, { description, changes, warnings, location }: ChangeSet): Outcome {
    const outcome = this.writer.exclusively(() => {
      const { steps, contents, touchesProject } = record(new Plan(snapshot, changes));
      // If another process wrote while this one read, what was read may be part before and part after.
      if (this.writer.isDisturbed() && steps.length > 0 && snapshot !== this.workspace.snapshot()) {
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
    return this.writer.exclusively(() => {
      const snapshot = this.workspace.narrowSnapshot();
      const found = this.listsOf(snapshot).read((database) => {
        const entries = chooseEntries(database, !isUndo, id);
        const steps = entries.flatMap((entry) => oriented(entry.steps));
        return { entries, steps, contents: loadContents(database, steps) };
      });
      if (!found || found.entries.length === 0) {
        const lack = id === undefined ? `There is nothing to ${verb}.` : `The ${verb} list has no entry ${id}.`;
        throw new ProtocolError(ErrorCode.notFound, [lack, ...messagesOf(this.writer.takeWarnings())].join(" "), {
          id,
        });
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
    const lists = this.listsOf(snapshot);
    if (steps.length > 0) {
      // Lists that are stored change in the transaction that ends the journal.
      const isStored = lists === this.state;
      const taken = this.writer.write({ description, steps, contents, note: isStored ? note : undefined }, keptFolders);
      if (!isStored) lists.write((database) => note?.(database, taken));
    }
    return outcomeOf(root, description, steps, keptFolders, this.writer.takeWarnings());
  }

  private listsOf({ prefs }: Snapshot): State {
    return prefs.save_history ? this.state : this.unsaved;
  }
}
