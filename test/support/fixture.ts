import assert from "node:assert/strict";
import { join, relative } from "node:path";
import { locationOf } from "../../src/edits/refusal.ts";
import { ProtocolError, unlessRefused } from "../../src/protocol/errors.ts";
import {
  checkValues,
  commandNamed,
  commandsAt,
  initialValues,
  plan,
  prepare,
  search,
} from "../../src/session/commands.ts";
import { placeAt } from "../../src/session/places.ts";
import { nameAt, nodeAt, nodeCovering } from "../../src/syntax/locate.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { temporaryFolder } from "./folders.ts";
import { readMarks } from "./marks.ts";

interface FixtureOptions {
  readonly prefs?: Record<string, unknown>;
  /** For a command that needs a path, when no file has a mark. */
  readonly path?: string;
}

/** A project on disk, analysed in this process. `‸` marks the cursor and `«…»` the selection. Nothing is written to it. */
export function fixture(marked: Record<string, string>, options: FixtureOptions = {}) {
  return new Fixture(marked, options);
}

export class Fixture {
  readonly root: string;
  readonly workspace: Workspace;
  readonly snapshot;
  /** As a request would give it. */
  readonly where;

  constructor(marked: Record<string, string>, { prefs, path }: FixtureOptions) {
    const { files, where } = readMarks(marked);
    const name = where.path ?? path;
    this.root = temporaryFolder(files);
    this.where = { ...where, path: name && this.path(name) };
    this.workspace = Workspace.open(this.root, { prefs, ropeFolder: null, watch: false });
    this.snapshot = this.workspace.snapshot();
  }

  path(name: string) {
    return join(this.root, name);
  }

  file(name: string) {
    return this.snapshot.file(this.path(name)) ?? assert.fail(`There is no file ${name}.`);
  }

  /** The marked `{file, start, end}`. */
  get place() {
    const { path, position, end } = this.where;
    assert.ok(position, "No file has a mark.");
    return placeAt(this.snapshot.file(path), position, end);
  }

  /** The innermost node at the cursor, or the one that covers the selection. */
  get node() {
    const { file, start, end } = this.place;
    return start === end ? nodeAt(file.module, start) : nodeCovering(file.module, { start, end });
  }

  /** The name at the cursor. */
  get name() {
    return nameAt(this.place.file.module, this.place.start) ?? assert.fail("The mark is on no name.");
  }

  /** `main.py:2:7`, for a location, a place or a node. */
  at(where) {
    const { path, line, column } = "line" in where ? where : locationOf(where);
    return `${relative(this.root, path)}:${line}:${column}`;
  }

  /** The change set. A refusal is thrown. */
  plan(command: string, values = {}) {
    const declared = commandNamed(command);
    return plan(this.snapshot, declared, this.where, checkValues(declared, values));
  }

  /** The new text of each file that the command changes, creates or moves, and null for each that is gone. */
  changed(command: string, values = {}): Record<string, string | null> {
    const after = this.snapshot.with(this.plan(command, values).changes);
    const paths = [...new Set([...this.snapshot.files(), ...after.files()])].sort();
    return Object.fromEntries(
      paths
        .filter((path) => after.file(path)?.text !== this.snapshot.file(path)?.text)
        .map((path) => [relative(this.root, path), after.file(path)?.text ?? null]),
    );
  }

  warnings(command: string, values = {}) {
    return this.plan(command, values).warnings.map(({ message, location }) => ({ message, ...this.placed(location) }));
  }

  /** `{reason, at}` of a refusal or a bad value, with no `at` if it has no place. Fails if the command is done. */
  refusal(command: string, values = {}) {
    try {
      if ("search" in commandNamed(command)) this.found(command, values);
      else this.plan(command, values);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      return { reason: error.message, ...this.placed(error.data?.location) };
    }
    return assert.fail(`${command} was not refused.`);
  }

  /** What a search finds, as `main.py:2:7`, with `?` after an unsure place. */
  found(command: string, values = {}): string[] {
    const declared = commandNamed(command);
    const locations = search(this.snapshot, declared, this.where, checkValues(declared, values));
    return locations.map((location) => this.at(location) + (location.unsure ? "?" : ""));
  }

  /** The values that a dialog starts with. */
  suggested(command: string) {
    const declared = commandNamed(command);
    return initialValues(declared, unlessRefused(prepare(this.snapshot, declared, this.where)));
  }

  /** The names of the commands that can start at the mark. */
  offered(): string[] {
    return commandsAt(this.snapshot, this.where).map(({ name }) => name);
  }

  private placed(location) {
    return location ? { at: this.at(location) } : {};
  }
}
