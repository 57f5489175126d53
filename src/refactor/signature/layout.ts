/** The new parameter list of each function, and how it relates to the old one. */
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isPositional } from "../../semantics/calls/arguments.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import type { Expression, FunctionDef, Parameter, ParameterMode } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { TypedParameter } from "./typed.ts";

export interface Slot {
  readonly name: string;
  readonly mode: ParameterMode;
  /** The parameter that it continues. */
  readonly old: Parameter | undefined;
  /** Text that was typed, or the old expression. */
  readonly annotation: string | Expression | undefined;
  readonly default: string | Expression | undefined;
  /** The slot of the function at the cursor that this one follows. */
  readonly leader?: Slot;
}

export interface Layout {
  readonly fn: FunctionDef;
  readonly slots: readonly Slot[];
  /** For an override that takes some of the parameters as `*args`: whether that comes to hold the new arguments. */
  readonly rest?: "changes" | "stays";
}

export function isStarred({ mode }: Pick<Slot, "mode">): boolean {
  return mode === "star" || mode === "double_star";
}

export function takesPosition({ mode }: Pick<Slot, "mode">): boolean {
  return mode === "positional_only" || mode === "ordinary";
}

export function slotFor(old: Parameter): Slot {
  return { name: old.name.id, mode: old.mode, old, annotation: old.annotation, default: old.default };
}

export function removedBy({ fn, slots }: Layout): Parameter[] {
  return fn.params.items.filter((each) => !slots.some(({ old }) => old === each));
}

export function withAutodef(slots: readonly Slot[], autodef: string): Slot[] {
  const first = slots.findIndex((slot) => takesPosition(slot) && slot.default);
  return slots.map((slot, index) =>
    first >= 0 && index > first && takesPosition(slot) && !slot.default ? { ...slot, default: autodef } : slot,
  );
}

/** The old expression, if that is what was typed. */
function keptIfSame(typed: string | undefined, old: Expression | undefined): string | Expression | undefined {
  const squeezed = (code: string) => code.replace(/\s*\n\s*/g, " ");
  const isSame =
    old && [old, outerSpan(old)].some(({ start, end }) => squeezed(fileOf(old).text.slice(start, end)) === typed);
  return isSame ? old : typed;
}

export function layoutFrom(
  snapshot: Snapshot,
  fn: FunctionDef,
  typed: readonly TypedParameter[],
  autodef: string,
): Layout | Refusal {
  const slots: Slot[] = [];
  for (const each of typed) {
    const old = fn.params.items.find(({ name }) => name.id === each.name);
    if (old && old.mode !== each.mode && (isStarred(old) || isStarred(each)))
      return refuse(`${quote(old)} would hold something else if it gained or lost a star.`, old);
    const isBare = each.annotation === undefined && each.default === undefined;
    slots.push({
      ...each,
      old,
      annotation: keptIfSame(each.annotation, old?.annotation) ?? old?.annotation,
      default: isBare ? old?.default : keptIfSame(each.default, old?.default),
    });
  }
  const [receiver] = fn.params.items;
  const hasReceiver = !/function|static/.test(methodKind(snapshot, fn)) || fn.name.id === "__new__";
  if (hasReceiver && receiver && isPositional(receiver) && !(slots[0]?.old === receiver && takesPosition(slots[0])))
    return refuse(`\`${receiver.name.id}\` must stay first, since Python passes the object there.`, receiver);
  return { fn, slots: withAutodef(slots, autodef) };
}

/** Every call that works now would mean the same without being changed. */
export function keepsOldCalls(layout: Layout): boolean {
  const { fn, slots } = layout;
  const hasRest = fn.params.items.some(({ mode }) => mode === "star");
  return (
    removedBy(layout).length === 0 &&
    slots.every((slot, index) => {
      const { old } = slot;
      if (!old) return isStarred(slot) || (slot.default !== undefined && !(hasRest && takesPosition(slot)));
      const keepsPlace = !isPositional(old) || fn.params.items[index] === old;
      const keepsWays = slot.mode === old.mode || slot.mode === "ordinary";
      return keepsPlace && keepsWays && (!old.default || slot.default === old.default);
    })
  );
}
