/** Calls of the project's functions with their types, from a run or from reading the code. */
import { argumentValue, bindArguments } from "../semantics/calls/arguments.ts";
import { callTargets } from "../semantics/calls/targets.ts";
import { likelyTypeOf } from "../semantics/inference/type-of.ts";
import { perObject } from "../semantics/memo.ts";
import type { StoredCall } from "../store/object-info.ts";
import type { Call, FunctionDef, Node } from "../syntax/ast.ts";
import { nodeAt } from "../syntax/locate.ts";
import { enclosing, walk } from "../syntax/walk.ts";
import { hashBytes } from "../workspace/disk.ts";
import { relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../workspace/source-file.ts";
import type { Description, EventOf } from "./events.ts";
import { nameInModule, storeDescription, storeType } from "./stored-types.ts";

/** What a function is stored under. An edit elsewhere in its file changes neither. */
export interface FunctionKey {
  readonly name: string;
  readonly hash: string;
}

export interface Sighting extends FunctionKey {
  /** Absolute. */
  readonly path: string;
  readonly call: StoredCall;
}

export const keyOf = perObject(
  (node: FunctionDef): FunctionKey => ({
    name: nameInModule(node),
    hash: hashBytes(Buffer.from(textOf(node))).slice(0, 16),
  }),
);

/** Undefined if the function is no longer where it ran. */
export function sightingOfRun(snapshot: Snapshot, event: EventOf<"call">): Sighting | undefined {
  const file = snapshot.isProject(event.path) ? snapshot.file(event.path) : undefined;
  if (!file || event.line < 1 || event.line > file.lines.count) return undefined;
  // A function's first line is that of its first decorator.
  const node = nodeAt(file.module, file.lines.lineStart(event.line) + file.lines.lineText(event.line).search(/\S/));
  const fn = node.kind === "FunctionDef" ? node : enclosing(node, "FunctionDef");
  if (fn?.name.id !== event.name) return undefined;
  const store = (description: Description | undefined) => description && [storeDescription(snapshot, description)];
  const call: StoredCall = {
    arguments: event.arguments.map(([name, description]) => [name, store(description) ?? []]),
    result: store(event.result),
    yields: store(event.yields),
  };
  return { path: file.path, ...keyOf(fn), call };
}

/** Those of each call in the file, and in the functions that it calls, `soa_followed_calls` deep. */
export function* sightingsIn(snapshot: Snapshot, file: SourceFile | undefined): Generator<Sighting[]> {
  if (!file) return;
  const depths = new Map<Node, number>([[file.module, 0]]);
  for (const [root, depth] of depths) {
    for (const call of callsIn(root)) {
      const found = sightingsOfCall(snapshot, call, file);
      for (const { callee, path } of depth < snapshot.prefs.soa_followed_calls ? found : []) {
        if (path !== file.path && !depths.has(callee)) depths.set(callee, depth + 1);
      }
      yield found.map(({ callee: _, ...sighting }) => sighting);
    }
  }
}

function callsIn(root: Node): Call[] {
  const calls: Call[] = [];
  walk(root, (node) => {
    if (node.kind === "Call") calls.push(node);
  });
  return calls;
}

/** What the call passes to each of the project's functions that it may run. `caller` is the file being analysed. */
function sightingsOfCall(snapshot: Snapshot, call: Call, caller: SourceFile): (Sighting & { callee: FunctionDef })[] {
  if (call.args.length + call.keywords.length === 0) return [];
  return callTargets(snapshot, call).targets.flatMap(({ function: callee, skipped }) => {
    const { path } = fileOf(callee);
    if (callee.kind === "Lambda" || !snapshot.isProject(path)) return [];
    const passed = [...bindArguments(callee.params, call, skipped).given].flatMap(([parameter, argument]) => {
      const type = parameter.annotation ? [] : storeType(snapshot, likelyTypeOf(snapshot, argumentValue(argument)));
      return type.length > 0 ? [[parameter.name.id, type] as StoredCall["arguments"][number]] : [];
    });
    const from = { path: relativePath(snapshot.root, caller.path), hash: caller.hash };
    return passed.length > 0 ? { path, ...keyOf(callee), call: { arguments: passed, caller: from }, callee } : [];
  });
}
