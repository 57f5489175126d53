/** The same change of signature for an override, an overload or a stub. */

import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isPositional } from "../../semantics/calls/arguments.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { isRead, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Name, Parameter, ParameterMode } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { hasDecorator } from "../call-sites/uses.ts";
import { isStarred, keepsOldCalls, type Layout, type Slot, slotFor, takesPosition, withAutodef } from "./layout.ts";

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

/** `other` keeps its own names, defaults and further parameters. */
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
  if (rest && swallowed) return layoutWithRest(main, other, rest);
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

/**
 * An override that takes some of the parameters as `*args` names as many as it must for its own to keep their values.
 * What `args` holds may change only if it is never read, or is only handed on to the same method.
 */
function layoutWithRest(main: Layout, other: FunctionDef, rest: Parameter): Layout | Refusal {
  const before = main.fn.params.items;
  const own = other.params.items.filter(isPositional);
  const ownFor = ({ old }: Slot) => old && own[before.indexOf(old)];
  const front = main.slots.slice(0, main.slots.findLastIndex(ownFor) + 1);
  const [wasBehind, isBehind] = [before.slice(own.length), main.slots.slice(front.length)];
  const keepsFront = front.length === own.length && front.every((slot, index) => ownFor(slot) === own[index]);
  const keepsBack =
    wasBehind.length === isBehind.length && isBehind.every(({ old }, index) => old === wasBehind[index]);
  const reads = other.params.items
    .filter(isStarred)
    .flatMap(({ name }) => [variableOf(name) ?? []].flat().flatMap(tokensOf).filter(isRead));
  const isHandedOn = ({ parent }: Name) =>
    /^(Starred|Keyword)$/.test(parent.kind) &&
    parent.parent?.kind === "Call" &&
    lastName(parent.parent.func) === other.name.id;
  const look = reads.find((read) => !(keepsFront && isHandedOn(read)));
  if (!front.every(takesPosition) || (look && !keepsBack && !keepsOldCalls(main)))
    return refuse(
      `This \`${other.name.id}\` takes those arguments as ${quote(rest)}, which would hold other values.`,
      look ?? rest,
    );
  const named = front.map((leader): Slot => {
    const old = ownFor(leader);
    const value = typeof leader.default === "object" ? textOf(leader.default) : leader.default;
    return old ? slotFor(old) : { name: leader.name, mode: "ordinary", old, annotation: undefined, default: value };
  });
  const slots = [...named, ...other.params.items.slice(own.length).map(slotFor)];
  return { fn: other, slots, rest: keepsFront && !keepsBack ? "changes" : "stays" };
}
