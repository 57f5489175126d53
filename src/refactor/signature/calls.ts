/** Takes each call to the new signature of the function that it runs. */

import { plain } from "../../edits/code.ts";
import { quote } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { bindArguments } from "../../semantics/calls/arguments.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Callers } from "../call-sites/callers.ts";
import { hasDecorator } from "../call-sites/uses.ts";
import { passingFor } from "./arguments.ts";
import type { CallWriter } from "./call-writer.ts";
import { type Layout, type Slot, takesPosition } from "./layout.ts";

/** Rewrites the calls, and gives the arguments that go. */
export function rewriteCalls(
  writer: CallWriter,
  { calls }: Callers,
  main: Layout,
  layouts: ReadonlyMap<FunctionDef, Layout>,
  values: ReadonlyMap<string, string>,
): Expression[] | Refusal {
  const { edits } = writer.imports;
  const leaderOf = (slot: Slot) => slot.leader ?? slot;
  const slots = [...layouts.values()].flatMap((layout) => layout.slots);
  const mayName = (slot: Slot) =>
    slots.every(
      (other) => leaderOf(other) !== leaderOf(slot) || (other.name === slot.name && other.mode !== "positional_only"),
    );
  // An override that lacks the parameter takes it through `**kwargs`.
  const mayPlace = (slot: Slot) =>
    mayName(slot) &&
    [...layouts.values()].every((layout) =>
      layout.slots.some((other) => leaderOf(other) === leaderOf(slot) && takesPosition(other)),
    );
  const dropped: Expression[] = [];
  for (const caller of calls.toSorted((a, b) => a.call.end - b.call.end)) {
    const { call, skipped } = caller;
    // An overload, or an override that only takes `*args`, does not say what the call's arguments are for.
    const own = layouts.get(caller.fn);
    const isTelling = !own?.rest && !hasDecorator(caller.fn, /^overload$/);
    const layout = own && isTelling ? own : main;
    if (bindArguments(layout.fn.params, call, skipped).isMismatch) {
      edits.warn(`${quote(caller.written)} does not fit the present signature. It is left as it is.`, caller.written);
      continue;
    }
    const outer = enclosing(call, "FunctionDef");
    // What it hands on has been changed by its own callers.
    if (outer && layouts.get(outer)?.rest === "changes" && call.args.some(({ kind }) => kind === "Starred")) continue;
    const isOverriding =
      outer &&
      outer !== layout.fn &&
      owningClass(outer) &&
      call.func.kind === "Attribute" &&
      (skipped === 0 || (call.func.value.kind === "Call" && lastName(call.func.value.func) === "super"));
    const handedOn = isOverriding ? layouts.get(outer)?.slots : undefined;
    const valueFor = (slot: Slot) =>
      handedOn?.some((each) => !each.old && each.name === slot.name) && !slot.default
        ? plain(slot.name)
        : values.get(leaderOf(slot).name);
    const passing = passingFor(edits.snapshot, caller, layout, valueFor, { mayName, mayPlace });
    const refusal = passing instanceof Refusal ? passing : writer.write(caller, passing);
    if (refusal) return refusal;
    if (!(passing instanceof Refusal)) dropped.push(...passing.dropped);
  }
  return dropped;
}
