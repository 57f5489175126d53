/**
 * Implicit interfaces that the type of a receiver does not show. Classes that share a name are otherwise kept apart.
 * These are the places that show them to be used alike.
 */
import type { Attribute } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { impostorsAt } from "../calls/impostors.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import type { Member } from "../classes/members.ts";
import { typeOf } from "../inference/type-of.ts";
import { lastName } from "../scopes/annotations.ts";
import { storedName } from "../scopes/variables.ts";
import { looseAttributesOn, resolveOnType } from "./attributes.ts";
import type { Candidate } from "./candidates.ts";
import { isMember, isProjectPart, LooseAttribute, type Part, type Resolution } from "./parts.ts";

function areKin(one: PyClass, other: PyClass): boolean {
  return one.mro.some((base) => base.isProject && other.mro.includes(base));
}

/** The members that a use on an unknown object reaches, going by the class that it stands in. */
function neighbours(snapshot: Snapshot, use: Attribute, members: readonly Member[]): Member[] {
  const node = enclosing(use, "ClassDef");
  if (!node) return [];
  const owner = classOf(snapshot, node);
  // A mixin's `super()` with nothing behind it is joined at run time to one of its neighbours.
  const isMixin = use.value.kind === "Call" && lastName(use.value.func) === "super" && owner.bases.length === 0;
  // The nodes of a tree, say, hold one another, and call the same name on whichever kind they hold.
  const found = members.filter(({ cls }) => (isMixin ? fileOf(cls.node) === fileOf(node) : areKin(cls, owner)));
  return found.length > 1 && (isMixin || found.some(({ cls }) => owner.mro.includes(cls))) ? found : [];
}

/**
 * What else a use of a member reaches: on the objects that calls pass in spite of an annotation, and on those that have
 * one of the `assigned` attributes.
 */
function doubles(snapshot: Snapshot, use: Attribute, declared: readonly Member[], assigned: ReadonlySet<Part>): Part[] {
  if (!declared.some(({ cls }) => cls.isProject)) return [];
  const name = storedName(use.attr);
  const values = impostorsAt(snapshot, use.value);
  // Where no protocol invites it, a library's object is more likely a mistake of inference than a fake.
  const isInvited = declared.some(({ cls }) => cls.isProtocol);
  const defined = resolveOnType(snapshot, { values, isOpen: false }, name).parts.filter(
    (part) => !(part instanceof LooseAttribute) && (isInvited || isProjectPart(snapshot, part)),
  );
  const holders = assigned.size > 0 ? [...typeOf(snapshot, use.value).values, ...values] : [];
  return [...defined, ...looseAttributesOn(snapshot, holders, name).filter((part) => assigned.has(part))];
}

/** For each such use, the parts that it may reach. They are one name. */
export function guessedInterfaces(
  snapshot: Snapshot,
  resolved: ReadonlyMap<Candidate, Resolution | undefined>,
): Map<Candidate, Resolution> {
  const all = new Set<Part>();
  const assigned = new Set<Part>();
  for (const [{ token }, resolution] of resolved) {
    const isStore = token?.parent.kind === "Attribute" && token.parent.context === "store";
    for (const part of resolution?.parts ?? []) {
      all.add(part);
      if (isStore && part instanceof LooseAttribute) assigned.add(part);
    }
  }
  const members = [...all].filter(isMember).filter(({ cls }) => cls.isProject);
  const guesses = new Map<Candidate, Resolution>();
  if (all.size < 2 && !members.some(({ cls }) => cls.isProtocol)) return guesses;
  for (const [candidate, resolution] of resolved) {
    const use = candidate.token?.parent;
    if (!resolution || candidate.role !== "attribute" || use?.kind !== "Attribute") continue;
    const declared = resolution.parts.filter(isMember);
    const isUntold = resolution.isOpen && declared.length === resolution.parts.length;
    const others = doubles(snapshot, use, declared, assigned);
    const parts = [...(isUntold ? neighbours(snapshot, use, members) : []), ...others];
    if (parts.length > 0)
      guesses.set(candidate, { parts: others.length > 0 ? [...declared, ...parts] : parts, isOpen: false });
  }
  return guesses;
}
