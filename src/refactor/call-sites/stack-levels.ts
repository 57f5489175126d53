/** Numbers that count frames up the stack, which must follow code that moves into a new frame or out of its own. */

import type { EditBuilder } from "../../edits/builder.ts";
import { plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { quote } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { callTargets } from "../../semantics/calls/targets.ts";
import { walkFrame } from "../../semantics/flow/range.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Call, Expression, Node } from "../../syntax/ast.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";

interface Level {
  readonly value: Expression;
  /** How many frames above the call's own it points, if it is a literal. */
  readonly above: number | undefined;
}

function callsIn(nodes: readonly Node[]): Call[] {
  const calls: Call[] = [];
  for (const root of nodes) walkFrame(root, (node) => void (node.kind === "Call" && calls.push(node)));
  return calls;
}

/** The `stacklevel` of a warning or a log record, or the depth of `sys._getframe`, if it may point at a caller. */
function levelOf({ func, args, keywords }: Call): Level | undefined {
  const isFrame = lastName(func) === "_getframe";
  const positional = isFrame ? args[0] : /^(warnings\.)?warn$/.test(textOf(func)) ? args[2] : undefined;
  const value = keywords.find(({ name }) => name?.id === "stacklevel")?.value ?? positional;
  // A level that a call works out is taken to look at the stack for itself.
  if (!value || !/^(Constant|Name|BinOp|IfExp)$/.test(value.kind)) return undefined;
  const above = value.kind === "Constant" ? Number(value.value) - (isFrame ? 0 : 1) : undefined;
  return above === undefined || above > 0 ? { value, above } : undefined;
}

export function looksAtCaller(call: Call): boolean {
  return levelOf(call) !== undefined;
}

/** `substitutions`, and those that keep the levels in `nodes` on the same callers from `by` frames deeper. */
export function withLevelsShifted(
  nodes: readonly Node[],
  by: 1 | -1,
  substitutions: readonly Substitution[],
): Substitution[] {
  const shifted = callsIn(nodes).flatMap((call): Substitution[] => {
    const value = levelOf(call)?.value;
    if (value?.kind === "Constant") return [[value, plain(String(Number(value.value) + by))]];
    return value ? [[value, python`${copy(value, substitutions)} ${by > 0 ? "+" : "-"} 1`]] : [];
  });
  // Of two substitutions for one node, the first counts.
  return [...shifted, ...substitutions];
}

/** A helper such as `deprecate(…)` may count frames past the code that calls it, and has other callers. */
export function warnOfCountingHelpers(edits: EditBuilder, nodes: readonly Node[]): void {
  const { snapshot } = edits;
  for (const call of callsIn(nodes).filter(({ func }) => /warn|deprecat/i.test(lastName(func) ?? ""))) {
    const inner = callTargets(snapshot, call).targets.flatMap(({ function: fn }) =>
      fn.kind === "FunctionDef" && snapshot.isProject(fileOf(fn).path) ? callsIn(fn.body) : [],
    );
    if (!looksAtCaller(call) && inner.some((each) => (levelOf(each)?.above ?? 0) > 1))
      edits.warn(`${quote(call.func)} counts frames up the stack, and will now point at another caller.`, call);
  }
}
