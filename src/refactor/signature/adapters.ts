/** A function that is handed to code which only calls it goes inside a lambda that takes the old arguments. */

import { type Code, concat, joined, plain } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { Refusal } from "../../protocol/errors.ts";
import { callTargets } from "../../semantics/calls/targets.ts";
import { parametersFilledBy } from "../../semantics/effects/callees.ts";
import { obstacleToRepeating } from "../../semantics/effects/moving.ts";
import { isLasting } from "../../semantics/effects/order.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { isRead, tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression } from "../../syntax/ast.ts";
import { callOf } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Handing } from "../call-sites/callers.ts";
import { defaultAt } from "../call-sites/relocation.ts";
import { isInClassBody } from "../call-sites/run-ahead.ts";
import { relayOf } from "../call-sites/uses.ts";
import { isStarred, type Layout, takesPosition } from "./layout.ts";
import { typedAt } from "./typed.ts";

/** Library functions that call an argument, and neither keep it for others to see nor look at it. */
const ONLY_CALL =
  /^(sorted|sort|min|max|map|filter|reduce|starmap|accumulate|groupby|takewhile|dropwhile|filterfalse|sub|subn|nlargest|nsmallest|cmp_to_key)$/;
const DEEPEST_HANDING = 3;

function holdsOnlyToCall(snapshot: Snapshot, variable: Variable | undefined, depth: number): boolean {
  if (!variable || depth > DEEPEST_HANDING) return false;
  return tokensOf(variable).every((token) => !isRead(token) || isOnlyCalled(snapshot, token, depth + 1));
}

function isOnlyCalled(snapshot: Snapshot, use: Expression, depth = 0): boolean {
  if (callOf(use)) return true;
  const { parent } = use;
  if (parent.kind === "IfExp") return parent.test !== use && isOnlyCalled(snapshot, parent, depth);
  if (parent.kind === "Assign")
    return parent.targets.every((target) => {
      const variable = target.kind === "Name" ? variableOf(target) : undefined;
      return variable?.scope.kind === "function" && holdsOnlyToCall(snapshot, variable, depth);
    });
  const argument = use.parent.kind === "Keyword" ? use.parent : use;
  const call = argument.parent;
  if (call.kind !== "Call") return false;
  if (relayOf(use)) return true;
  const { targets, isOpen } = callTargets(snapshot, call);
  if (!targets.some((each) => snapshot.isProject(fileOf(each.function).path)))
    return ONLY_CALL.test(lastName(call.func) ?? "") && !isOpen;
  return parametersFilledBy(snapshot, call, argument).every((variable) => holdsOnlyToCall(snapshot, variable, depth));
}

/** The lambda that takes the place of `use`, or undefined if something could tell the two apart. */
export function adapterFor(
  imports: ImportWriter,
  { use, fn, skipped }: Handing,
  layout: Layout,
  values: ReadonlyMap<string, string>,
): Code | Refusal | undefined {
  const { snapshot } = imports.edits;
  if (!isOnlyCalled(snapshot, use) || obstacleToRepeating(snapshot, use) || isInClassBody(use)) return undefined;
  // A lambda that is stored looks its names up later.
  const isStored = use.parent.kind !== "Call" && use.parent.kind !== "Keyword";
  if (isStored && !isLasting(use.kind === "Attribute" ? use.value : use)) return undefined;
  const taken = new Set([
    ...variableTokensIn(use).map(({ id }) => id),
    ...[...values.values()].flatMap((typed) => typed.match(/\w+/g) ?? []),
  ]);
  const old = fn.params.items.slice(skipped);
  if (old.some(({ name, mode }) => taken.has(name.id) || (mode !== "ordinary" && mode !== "positional_only")))
    return undefined;
  const parameters: Code[] = [];
  for (const parameter of old) {
    const value = parameter.default && defaultAt(imports, parameter, use);
    if (value instanceof Refusal) return value;
    parameters.push(concat(parameter.name.id, ...(value ? ["=", value] : [])));
  }
  const passed: Code[] = [];
  let isAfterGap = false;
  for (const slot of layout.slots.slice(skipped).filter((each) => !isStarred(each))) {
    const typed = values.get((slot.leader ?? slot).name);
    const value = slot.old ? plain(slot.old.name.id) : typed && typedAt(imports, typed, fileOf(fn), use);
    if (value instanceof Refusal) return value;
    if ((!value && !slot.default) || (value && isAfterGap && slot.mode === "positional_only")) return undefined;
    if (value) passed.push(isAfterGap || !takesPosition(slot) ? concat(`${slot.name}=`, value) : value);
    else isAfterGap = true;
  }
  return concat(
    old.length > 0 ? "lambda " : "lambda",
    joined(parameters, ", "),
    ": ",
    copy(use),
    "(",
    joined(passed, ", "),
    ")",
  );
}
