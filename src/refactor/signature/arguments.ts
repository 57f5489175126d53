/** Works out what a call must pass under a new signature, and in which order. */

import { Code } from "../../edits/code.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { argumentValue, type BoundArguments, bindArguments, isPositional } from "../../semantics/calls/arguments.ts";
import { obstacleToSwapping } from "../../semantics/effects/moving.ts";
import type { Call, Expression, Keyword, Node, Parameter, ParameterMode } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Caller } from "../call-sites/callers.ts";
import { isStarred, type Layout, type Slot, takesPosition } from "./layout.ts";

export interface Argument {
  /** Undefined for what goes to `*args` or `**kwargs`, or is unpacked. */
  readonly slot?: Slot;
  /** The old argument, typed text, finished code, or the parameter whose old default it is. */
  readonly source: Expression | Keyword | string | Code | Parameter;
  readonly isKeyword: boolean;
}

export interface Passing {
  /** In the order in which they are written and run. */
  readonly passed: readonly Argument[];
  readonly dropped: readonly Expression[];
  /** Old arguments that would run after one that they now run before, where that shows. */
  readonly overtaken: readonly Node[];
}

export type ValueFor = (slot: Slot) => string | Code | undefined;

export function oldArgument({ source }: Argument): Expression | Keyword | undefined {
  return typeof source === "string" || source instanceof Code || source.kind === "Parameter" ? undefined : source;
}

/** Where the first parameter that a `*sequence` may fill is now. Those after it must have kept their order. */
function startOfUnpacked(call: Call, { fn, slots }: Layout, bound: BoundArguments): number | undefined | Refusal {
  const star = call.args.find(({ kind }) => kind === "Starred");
  const before = fn.params.items.filter(isPositional);
  const first = before.findIndex((each) => bound.unknown.has(each));
  if (!star || first < 0) return undefined;
  const after = slots.filter(takesPosition);
  const start = after.findIndex(({ old }) => old === before[first]);
  const tail = before.slice(first);
  const hasRest = fn.params.items.some(({ mode }) => mode === "star");
  const fits = start >= 0 && tail.every((each, index) => after[start + index]?.old === each);
  if (fits && !(hasRest && after.length > start + tail.length)) return start;
  return refuse(
    `${quote(star)} fills parameters by their places, which would change. Spell its values out first.`,
    star,
  );
}

function refuseUnknown(
  call: Call,
  layout: Layout,
  bound: BoundArguments,
  unpacked: number | undefined,
): Refusal | undefined {
  const mapping = call.keywords.find(({ name }) => !name);
  for (const parameter of bound.unknown) {
    const slot = layout.slots.find(({ old }) => old === parameter);
    const losesName = mapping && parameter.mode !== "positional_only" && slot?.mode === "positional_only";
    if (slot && !losesName && (!parameter.default || slot.default === parameter.default)) continue;
    const holder = (unpacked === undefined ? mapping : undefined) ?? bound.extraPositional[0] ?? call;
    return refuse(`${quote(holder)} may or may not hold \`${parameter.name.id}\`, so this call can't follow.`, holder);
  }
  // A key that is spelled near the call or in the body is likely to be in the mapping.
  const isKey = ({ old, name }: Slot) =>
    !old && [call, layout.fn].some((node) => new RegExp(`["']${name}["']`).test(fileOf(node).text));
  const key = mapping && layout.fn.params.items.some(({ mode }) => mode === "double_star") && layout.slots.find(isKey);
  if (key)
    return refuse(
      `${quote(mapping)} may hold \`${key.name}\`, which goes to \`**\` now and would go to the new parameter.`,
      mapping,
    );
  const clash = bound.extraKeywords.find(({ name }) =>
    layout.slots.some((slot) => slot.name === name?.id && /ordinary|keyword_only/.test(slot.mode)),
  );
  return clash && refuse(`${quote(clash)} goes to \`**\` now, and would go to the parameter of that name.`, clash);
}

function overtakenIn(snapshot: Snapshot, call: Call, passed: readonly Argument[]): Node[] {
  const before: Node[] = [...call.args, ...call.keywords];
  const after = passed.flatMap((each) => oldArgument(each) ?? []);
  return after.filter((node, index) =>
    after
      .slice(0, index)
      .some((other) => before.indexOf(other) > before.indexOf(node) && obstacleToSwapping(snapshot, other, node)),
  );
}

/** What suits every function that a call may run. */
export interface Ways {
  /** An argument that has no keyword may be given one. */
  mayName(slot: Slot): boolean;
  /** An argument may lose its keyword. */
  mayPlace(slot: Slot): boolean;
}

/** Arguments go by position up to the first gap. The keywords that a call has stay, if no other argument follows them. */
export function passingFor(
  snapshot: Snapshot,
  { call, skipped, isForwarded }: Caller,
  layout: Layout,
  valueFor: ValueFor,
  { mayName, mayPlace }: Ways,
): Passing | Refusal {
  const bound = bindArguments(layout.fn.params, call, skipped);
  const unpacked = startOfUnpacked(call, layout, bound);
  if (unpacked instanceof Refusal) return unpacked;
  const obstacle = refuseUnknown(call, layout, bound, unpacked);
  if (obstacle) return obstacle;
  const sources = new Map<Slot, Argument["source"]>();
  const named = layout.slots.filter((slot, index) => !isStarred(slot) && !(takesPosition(slot) && index < skipped));
  for (const slot of named) {
    const { old } = slot;
    if (old && bound.unknown.has(old)) continue;
    const lostDefault = old && slot.default !== old.default ? old : undefined;
    const source = (old && bound.given.get(old)) ?? (!old || lostDefault ? valueFor(slot) : undefined) ?? lostDefault;
    if (source) sources.set(slot, source);
    else if (!slot.default)
      return refuse(
        `This call has nothing to pass for \`${slot.name}\`. Give it a default, or a line \`${slot.name}: …\` in \`values\`.`,
        call,
      );
  }
  const keeps = (mode: ParameterMode) => layout.slots.some((slot) => slot.old?.mode === mode);
  const loses = (mode: ParameterMode) => !keeps(mode) && layout.fn.params.items.some((each) => each.mode === mode);
  const rest = loses("star") && unpacked === undefined ? [] : bound.extraPositional;
  const mapping = loses("double_star") ? bound.extraKeywords.filter(({ name }) => !name) : bound.extraKeywords;
  const inOrder = named.filter(takesPosition).slice(0, unpacked === undefined ? undefined : unpacked - skipped);
  const isWritten = (slot: Slot) =>
    typeof sources.get(slot) === "object" && (sources.get(slot) as Node).kind === "Keyword";
  const needsPlace = (slot: Slot) =>
    sources.has(slot) && (slot.mode === "positional_only" || !(isWritten(slot) || mayName(slot)));
  const fewest = rest.length > 0 ? inOrder.length : inOrder.findLastIndex(needsPlace) + 1;
  for (const slot of inOrder.slice(0, fewest).filter((each) => !sources.has(each))) {
    const filler = slot.old && bound.unknown.has(slot.old) ? undefined : (slot.old ?? slot.default);
    if (!filler)
      return refuse(`\`${slot.name}\` comes from \`**\` here, so what follows it can't be passed by position.`, call);
    sources.set(slot, filler);
  }
  const evaluated: Node[] = [...call.args, ...call.keywords];
  const arranged = (count: number): Argument[] => {
    const placed = inOrder.slice(0, count);
    const entry = (slot: Slot, isKeyword: boolean): Argument[] => {
      const source = sources.get(slot);
      return source ? [{ slot, source, isKeyword }] : [];
    };
    const lastMapping = call.keywords.findLast(({ name }) => !name);
    const newRank = lastMapping && lastMapping === evaluated.at(-1) ? evaluated.length - 1.5 : evaluated.length;
    const rank = (each: Argument) => (oldArgument(each) ? evaluated.indexOf(each.source as Node) : newRank);
    const keywords = [
      ...named.filter((slot) => !placed.includes(slot)).flatMap((slot) => entry(slot, true)),
      ...mapping.map((source): Argument => ({ source, isKeyword: true })),
    ];
    return [
      ...placed.flatMap((slot) => entry(slot, false)),
      ...rest.map((source) => ({ source, isKeyword: false })),
      ...keywords.sort((a, b) => rank(a) - rank(b)),
    ];
  };
  const gap = inOrder.findIndex((slot) => !sources.has(slot) || (isWritten(slot) && (isForwarded || !mayPlace(slot))));
  const beforeGap = gap < 0 ? inOrder : inOrder.slice(0, gap);
  const most = Math.max(fewest, beforeGap.findLastIndex((slot) => !isWritten(slot)) + 1);
  const choices = Array.from({ length: most - fewest + 1 }, (_, fewer) => arranged(most - fewer));
  const passed = choices.find((each) => overtakenIn(snapshot, call, each).length === 0) ?? arranged(most);
  const dropped = [...call.args, ...call.keywords].filter((each) => !passed.some(({ source }) => source === each));
  return { passed, dropped: dropped.map(argumentValue), overtaken: overtakenIn(snapshot, call, passed) };
}
