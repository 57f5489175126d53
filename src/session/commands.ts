/** Running a declared command on a snapshot: what dialogs, batches and code actions share. */
import { refuseIfBroken } from "../edits/refusal.ts";
import { badParams, ErrorCode, notFound, ProtocolError, Refusal, unlessRefused } from "../protocol/errors.ts";
import type { Location } from "../protocol/places.ts";
import type { Values, Where } from "../protocol/shapes.ts";
import type { Command, Needs, Refactoring, Search, Selections } from "../refactor/command.ts";
import { BadValue, type Field, type Fields } from "../refactor/fields.ts";
import { commands } from "../refactor/registry.ts";
import type { ChangeSet } from "../workspace/change.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileAt, placeAt, shownPath } from "./places.ts";
import { didYouMean } from "./spelling.ts";

/** Values by name, as a person types them. */
export type Typed = Readonly<Record<string, string | undefined>>;

export function commandNamed(name: string): Command {
  const command = commands.find((each) => each.name === name);
  if (command) return command;
  const names = commands.map((each) => each.name);
  throw badParams("command", `There is no command \`${name}\`.${didYouMean(name, names)}`, names);
}

export function isRefactoring(command: Command): command is Refactoring {
  return "plan" in command;
}

export function refactoringNamed(name: string): Refactoring {
  const command = commandNamed(name);
  if (isRefactoring(command)) return command;
  throw badParams("command", `\`${name}\` is a search, not a change.`, "a refactoring");
}

export function fieldsOf(command: Command): Fields {
  return { ...command.questions, ...command.options };
}

function missingPart(command: Command, { path, position }: Where): "path" | "position" | undefined {
  if (command.needs === "nothing") return undefined;
  if (path === undefined) return "path";
  return command.needs === "path" || position ? undefined : "position";
}

function refuseFile(snapshot: Snapshot, command: Command, path: string): Refusal | undefined {
  const name = shownPath(snapshot.root, path);
  const isFile = snapshot.kind(path) === "file";
  if (isFile && !snapshot.isPython(path) && !/\.pyi?$/.test(path)) {
    return new Refusal(`${name} is not a Python file. The preference \`python_files\` says which are.`);
  }
  if (!isRefactoring(command)) return undefined;
  if (!isWithin(snapshot.root, path)) return new Refusal(`${name} is outside the project.`);
  if (path !== snapshot.root && !snapshot.isProject(path)) {
    return new Refusal(`${name} is ignored, by \`ignored_resources\` or .gitignore, so it is not refactored.`);
  }
  return isFile ? refuseIfBroken(fileAt(snapshot, path), name) : undefined;
}

function select(snapshot: Snapshot, command: Command, where: Where): Selections[Needs] | Refusal {
  const missing = missingPart(command, where);
  if (missing) throw badParams(missing, `${command.title} needs a ${missing}.`, `a ${missing}`);
  if (command.needs === "nothing" || where.path === undefined) return undefined;
  const path = snapshot.canonical(where.path);
  if (!snapshot.kind(path)) throw notFound(`There is no file ${shownPath(snapshot.root, where.path)}.`, where.path);
  const refusal = refuseFile(snapshot, command, path);
  if (refusal) return refusal;
  if (command.needs === "path" || !where.position) return { path };
  return placeAt(fileAt(snapshot, path), where.position, where.end);
}

/** What the command works on there, or a `Refusal`. The path must be absolute. */
export function prepare(snapshot: Snapshot, command: Command, where: Where): unknown {
  const selection = select(snapshot, command, where);
  return selection instanceof Refusal ? selection : command.prepare(snapshot, selection);
}

/** Exactly those of the commands that `prepare` accepts there, each with its target. */
export function targetsAt(snapshot: Snapshot, where: Where, among = commands): Map<Command, unknown> {
  const isFolder = where.path !== undefined && snapshot.kind(where.path) === "folder";
  const targets = new Map<Command, unknown>();
  for (const command of among) {
    if (missingPart(command, isFolder ? { path: where.path } : where)) continue;
    try {
      const target = prepare(snapshot, command, where);
      if (!(target instanceof Refusal)) targets.set(command, target);
    } catch (error) {
      // A bug in one command must not take the whole menu with it.
      if (!(error instanceof ProtocolError)) console.error(error);
      else if (error.code !== ErrorCode.refused) throw error;
    }
  }
  return targets;
}

export function commandsAt(snapshot: Snapshot, where: Where): Command[] {
  return [...targetsAt(snapshot, where).keys()];
}

/** What a dialog for this target starts with. */
export function initialValues(command: Command, target: unknown): Typed {
  const suggested = command.suggest?.(target) ?? {};
  return Object.fromEntries(
    Object.entries(fieldsOf(command)).map(([name, field]) => [name, suggested[name] ?? field.default]),
  );
}

function readValue(name: string, field: Field<unknown>, typed: string | undefined): unknown {
  const allowed = field.choices ?? (field.kind === "boolean" ? ["yes", "no"] : field.prompt);
  if (typed === undefined) throw badParams(name, `\`${name}\` needs a value: ${field.prompt}.`, allowed);
  const value = field.parse(typed);
  if (value instanceof BadValue) throw badParams(name, `Bad value for \`${name}\`: ${value.message}`, allowed);
  return value;
}

/** Throws `badParams` for a name or a value that the command does not take. */
export function checkValues(command: Command, values: Values): Typed {
  const fields = fieldsOf(command);
  const entries = Object.entries(values).map(([name, given]) => {
    const field = Object.hasOwn(fields, name) ? fields[name] : undefined;
    if (!field) {
      const names = Object.keys(fields);
      throw badParams(name, `${command.title} has no option \`${name}\`.${didYouMean(name, names)}`, names);
    }
    if (typeof given === "boolean" && field.kind !== "boolean") {
      throw badParams(name, `\`${name}\` takes text, not ${given}.`, field.choices ?? field.prompt);
    }
    const value = readValue(name, field, String(given));
    if (field.kind === "boolean") return [name, value ? "yes" : "no"];
    return [name, String(given)];
  });
  return Object.fromEntries(entries);
}

/** The target and the values. What is not in `typed` is as a dialog would start. */
function inputs(snapshot: Snapshot, command: Command, where: Where, typed: Typed): [unknown, Record<string, unknown>] {
  const target = unlessRefused(prepare(snapshot, command, where));
  const all = { ...initialValues(command, target), ...typed };
  const values = Object.entries(fieldsOf(command)).map(([name, field]) => [name, readValue(name, field, all[name])]);
  return [target, Object.fromEntries(values)];
}

/** The whole of a refactoring but its writing. */
export function plan(snapshot: Snapshot, command: Refactoring, where: Where, typed: Typed): ChangeSet {
  return unlessRefused(command.plan(snapshot, ...inputs(snapshot, command, where, typed)));
}

export function search(snapshot: Snapshot, command: Search, where: Where, typed: Typed): readonly Location[] {
  return unlessRefused(command.search(snapshot, ...inputs(snapshot, command, where, typed)));
}

/** `plan`, for a name and values that came from outside. */
export function planNamed(snapshot: Snapshot, name: string, where: Where, values: Values): ChangeSet {
  const command = refactoringNamed(name);
  return plan(snapshot, command, where, checkValues(command, values));
}
