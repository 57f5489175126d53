/** The new parameter list of each function, and how it relates to the old one. */
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isPositional } from "../../semantics/calls/arguments.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { isRead, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef, Parameter, ParameterMode } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { hasDecorator } from "../call-sites/uses.ts";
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

function withAutodef(slots: readonly Slot[], autodef: string): Slot[] {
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

/** The parameter of `other` that takes what `parameter` of `fn` does: the one of its name, or else in its place. */
function counterpart(
  snapshot: Snapshot,
  parameter: Parameter,
  fn: FunctionDef,
  other: FunctionDef,
): Parameter | undefined {
  const { items } = other.params;
  if (isStarred(parameter)) return items.find(({ mode }) => mode === parameter.mode);
  const shift = Number(methodKind(snapshot, fn) === "static") - Number(methodKind(snapshot, other) === "static");
  const inPlace = isPositional(parameter)
    ? items.filter(isPositional)[fn.params.items.indexOf(parameter) + shift]
    : undefined;
  const named = items.find((each) => each.name.id === parameter.name.id && !isStarred(each));
  return named && !isPositional(named) ? named : (inPlace ?? named);
}

const MODES: readonly ParameterMode[] = ["positional_only", "ordinary", "star", "keyword_only", "double_star"];

/** The same change for an override, an overload or a stub, which keeps its own names, defaults and further parameters. */
export function layoutFollowing(
  snapshot: Snapshot,
  main: Layout,
  other: FunctionDef,
  autodef: string,
): Layout | Refusal {
  const pairs = new Map(main.fn.params.items.map((each) => [each, counterpart(snapshot, each, main.fn, other)]));
  const isStub = fileOf(other).path.endsWith(".pyi") || hasDecorator(other, /^overload$/);
  const rest = other.params.items.find(({ mode }) => mode === "star");
  const swallowed = main.fn.params.items.some((each) => isPositional(each) && !pairs.get(each));
  if (rest && swallowed) return restUnchanged(main, other, rest);
  const slots = main.slots.flatMap((leader): Slot[] => {
    const old = leader.old && pairs.get(leader.old);
    const isChanged = leader.default !== leader.old?.default;
    const typedDefault = isStub && leader.default && fileOf(other).path.endsWith(".pyi") ? "..." : leader.default;
    if (!leader.old) {
      const isThere = isStarred(leader) && other.params.items.some(({ mode }) => mode === leader.mode);
      const namesake = other.params.items.find(({ name }) => name.id === leader.name);
      if (namesake && !isThere) return [{ ...slotFor(namesake), mode: leader.mode, leader }];
      return isThere ? [] : [{ ...leader, default: typedDefault, leader }];
    }
    if (!old) return [];
    const mode = leader.mode === leader.old.mode ? old.mode : leader.mode;
    return [{ ...slotFor(old), mode, default: isChanged ? typedDefault : old.default, leader }];
  });
  const namesake = slots.find(({ old, leader }) => old && !leader?.old);
  if (namesake?.old)
    return refuse(`This \`${other.name.id}\` has a parameter \`${namesake.name}\` of its own already.`, namesake.old);
  const own = other.params.items.filter((each) => ![...pairs.values()].includes(each)).map(slotFor);
  const isReceiver = ({ old }: Slot) =>
    old === other.params.items[0] &&
    methodKind(snapshot, main.fn) === "static" &&
    methodKind(snapshot, other) !== "static";
  const all = [...own.filter(isReceiver), ...slots, ...own.filter((each) => !isReceiver(each))];
  const lastBound = all.findLastIndex(({ mode }) => mode === "positional_only");
  const bounded = all.map(
    (slot, index): Slot =>
      index < lastBound && slot.mode === "ordinary" ? { ...slot, mode: "positional_only" } : slot,
  );
  return {
    fn: other,
    slots: withAutodef(
      bounded.sort((a, b) => MODES.indexOf(a.mode) - MODES.indexOf(b.mode)),
      autodef,
    ),
  };
}

/** An override that takes `*args` keeps its header, provided that it doesn't look inside. */
function restUnchanged(main: Layout, other: FunctionDef, rest: Parameter): Layout | Refusal {
  const variable = variableOf(rest.name);
  const look = variable && tokensOf(variable).find((token) => isRead(token) && token.parent.kind !== "Starred");
  const named = other.params.items.filter(isPositional).length;
  const keepsNamed = main.fn.params.items.slice(0, named).every((each, index) => main.slots[index]?.old === each);
  if ((look || !keepsNamed) && !keepsOldCalls(main))
    return refuse(
      `This \`${other.name.id}\` takes those arguments as ${quote(rest)}, which would hold other values.`,
      look ?? rest,
    );
  return { fn: other, slots: other.params.items.map(slotFor) };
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
