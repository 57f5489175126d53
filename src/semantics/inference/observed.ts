/** Types that were seen in calls, in a real run or by an earlier analysis. They add to what inference leaves open. */
import type { FunctionDef } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { matchArguments } from "../calls/arguments.ts";
import { type Arguments, forgetTypes, type Operand } from "./context.ts";
import { operandType } from "./expressions.ts";
import { NEVER, type Type, union, type Value } from "./values.ts";

/** One distinct set of argument types, and what came of it. */
export interface ObservedCall {
  /** By the parameter's name. */
  readonly arguments: ReadonlyMap<string, Type>;
  /** For a coroutine function, what `await` gives. */
  readonly result?: Type;
  readonly yields?: Type;
}

export type Observations = (snapshot: Snapshot, fn: FunctionDef) => readonly ObservedCall[];

const providers = new Map<string, Observations>();

/** Gives the project at `root` its observations, or takes them away. Call it again whenever they have changed. */
export function setObservations(root: string, provider: Observations | undefined): void {
  if (provider) providers.set(root, provider);
  else providers.delete(root);
  forgetTypes();
}

function observedCalls(snapshot: Snapshot, fn: FunctionDef): readonly ObservedCall[] {
  return providers.get(snapshot.root)?.(snapshot, fn) ?? [];
}

export function observedArgument(snapshot: Snapshot, fn: FunctionDef, name: string): Type {
  return union(observedCalls(snapshot, fn).map((call) => call.arguments.get(name) ?? NEVER));
}

function isAlike(a: Value, b: Value): boolean {
  return a.kind === b.kind && (!("cls" in a && "cls" in b) || a.cls === b.cls);
}

function mayBe(seen: Type | undefined, operand: Operand): boolean {
  const { values } = operandType(operand);
  if (!seen?.values.length || values.length === 0) return true;
  return values.some((value) => seen.values.some((other) => isAlike(value, other)));
}

/** What the calls with arguments like `args` gave, or all calls if there was none such. */
export function observedOutcome(
  snapshot: Snapshot,
  fn: FunctionDef,
  part: "result" | "yields",
  args?: Arguments,
): Type {
  const calls = observedCalls(snapshot, fn);
  const given = args && calls.length > 1 ? [...matchArguments(fn.params, args, 0).given] : [];
  const alike = calls.filter((call) => given.every(([{ name }, each]) => mayBe(call.arguments.get(name.id), each)));
  return union((alike.length > 0 ? alike : calls).map((call) => call[part] ?? NEVER));
}
