/** What has been learned of a project's functions, and which of it still holds. */
import { resolve } from "node:path";
import { getOrMake } from "../semantics/memo.ts";
import {
  pathsWithObjectInfo,
  readObjectInfo,
  reviseObjectInfo,
  type StoredCall,
  type StoredFunction,
} from "../store/object-info.ts";
import { State } from "../store/state.ts";
import type { FunctionDef } from "../syntax/ast.ts";
import { walk } from "../syntax/walk.ts";
import { relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";
import { type FunctionKey, keyOf, type Sighting } from "./sightings.ts";

/** For one function. The newest are kept. */
const MOST_CALLS = 64;

export class ObjectInfo {
  /** Holds it while `save_objectdb` is off. */
  readonly #unsaved = new State(undefined);
  /** For each snapshot, what has been read for it. A new one reads again, and so sees what other processes stored. */
  #read = new WeakMap<Snapshot, Map<string, StoredFunction[] | undefined>>();

  constructor(private readonly saved: State) {}

  /** With `validate_objectdb`, only those of code that is as it was then. */
  callsOf(snapshot: Snapshot, node: FunctionDef): StoredCall[] {
    const functions = this.#functionsIn(snapshot, fileOf(node).path);
    if (functions.length === 0) return [];
    const { name, hash } = keyOf(node);
    const validates = snapshot.prefs.validate_objectdb;
    const calls = functions.flatMap((each) =>
      each.name === name && (!validates || each.hash === hash) ? each.calls : [],
    );
    return validates ? calls.filter((call) => isCallerUnchanged(snapshot, call)) : calls;
  }

  /** Adds the sightings, and drops what no longer holds from the rows of their files. */
  add(snapshot: Snapshot, sightings: readonly Sighting[]): void {
    const state = this.#stateFor(snapshot);
    const byPath = new Map<string, Sighting[]>();
    for (const sighting of sightings) getOrMake(byPath, sighting.path, () => []).push(sighting);
    for (const path of snapshot.prefs.validate_objectdb ? pathsWithObjectInfo(state) : []) {
      const absolute = resolve(snapshot.root, path);
      if (snapshot.kind(absolute) !== "file") byPath.set(absolute, []);
    }
    const revisions = [...byPath].map(([path, added]) => {
      const file = snapshot.file(path);
      const revise = (stored: StoredFunction[]) => (file ? merged(stillValid(snapshot, file, stored), added) : []);
      return { path: relativePath(snapshot.root, path), hash: file?.hash ?? "", revise };
    });
    reviseObjectInfo(state, revisions);
    this.#read = new WeakMap();
  }

  close(): void {
    this.#unsaved.close();
  }

  #stateFor({ prefs }: Snapshot): State {
    return prefs.save_objectdb ? this.saved : this.#unsaved;
  }

  #functionsIn(given: Snapshot, path: string): StoredFunction[] {
    const snapshot = given.base ?? given;
    const state = this.#stateFor(snapshot);
    const rows = this.#read.get(snapshot) ?? new Map(pathsWithObjectInfo(state).map((each) => [each, undefined]));
    this.#read.set(snapshot, rows);
    const key = relativePath(snapshot.root, path);
    if (!rows.has(key) || !snapshot.isProject(path)) return [];
    const functions = rows.get(key) ?? readObjectInfo(state, key);
    rows.set(key, functions);
    return functions;
  }
}

/** An unsaved edit of the caller does not count: it is saving that has its calls learned again. */
function isCallerUnchanged(snapshot: Snapshot, { caller }: StoredCall): boolean {
  return !caller || (snapshot.base ?? snapshot).file(resolve(snapshot.root, caller.path))?.hash === caller.hash;
}

function spell({ name, hash }: FunctionKey): string {
  return `${name} ${hash}`;
}

function stillValid(snapshot: Snapshot, file: SourceFile, stored: StoredFunction[]): StoredFunction[] {
  if (!snapshot.prefs.validate_objectdb || stored.length === 0) return stored;
  const present = new Set<string>();
  walk(file.module, (node) => {
    if (node.kind === "FunctionDef") present.add(spell(keyOf(node)));
  });
  return stored
    .filter((each) => present.has(spell(each)))
    .map((each) => ({ ...each, calls: each.calls.filter((call) => isCallerUnchanged(snapshot, call)) }));
}

function merged(stored: readonly StoredFunction[], added: readonly Sighting[]): StoredFunction[] {
  const relearned = new Set(added.flatMap(({ call }) => call.caller?.path ?? []));
  const isKept = ({ caller }: StoredCall) => !caller || !relearned.has(caller.path);
  const functions = new Map(stored.map((each) => [spell(each), { ...each, calls: each.calls.filter(isKept) }]));
  for (const { name, hash, call } of added)
    getOrMake(functions, spell({ name, hash }), () => ({ name, hash, calls: [] })).calls.push(call);
  return [...functions.values()]
    .map((each) => ({ ...each, calls: distinctCalls(each.calls).slice(-MOST_CALLS) }))
    .filter(({ calls }) => calls.length > 0);
}

/** A call is reported when it starts, in case it never returns. One that has an outcome takes that report's place. */
function distinctCalls(calls: readonly StoredCall[]): StoredCall[] {
  const start = (call: StoredCall) => JSON.stringify([call.arguments, call.caller]);
  const ended = new Set(calls.filter(({ result, yields }) => result || yields).map(start));
  const kept = calls.filter((call) => call.result || call.yields || !ended.has(start(call)));
  return [...new Map(kept.map((call) => [start(call) + JSON.stringify([call.result, call.yields]), call])).values()];
}
