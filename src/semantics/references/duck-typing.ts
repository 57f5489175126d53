/**
 * Implicit interfaces that inference can't see. Where an object can't be told, classes that share a name are otherwise
 * kept apart. These are the places that show them to be used alike.
 */
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Candidate } from "./candidates.ts";
import { isMember, type Part, type Resolution } from "./parts.ts";

function areKin(one: PyClass, other: PyClass): boolean {
  return one.mro.some((base) => base.isProject && other.mro.includes(base));
}

/** For each such use, the members that it may reach. They are one name. */
export function guessedInterfaces(
  snapshot: Snapshot,
  resolved: ReadonlyMap<Candidate, Resolution | undefined>,
): Map<Candidate, Resolution> {
  const members = [...new Set([...resolved.values()].flatMap((each): readonly Part[] => each?.parts ?? []))]
    .filter(isMember)
    .filter(({ cls }) => cls.isProject);
  const uses = members.length < 2 ? [] : [...resolved];
  const guesses = uses.flatMap(([candidate, resolution]): [Candidate, Resolution][] => {
    const { token } = candidate;
    const owner =
      token && resolution?.isOpen && resolution.parts.every(isMember) ? enclosing(token, "ClassDef") : undefined;
    if (!owner || token?.parent.kind !== "Attribute") return [];
    const receiver = token.parent.value;
    // A mixin's `super()` with nothing behind it is joined at run time to one of its neighbours.
    const isMixin =
      receiver.kind === "Call" && lastName(receiver.func) === "super" && classOf(snapshot, owner).bases.length === 0;
    // The nodes of a tree, say, hold one another, and call the same name on whichever kind they hold.
    const parts = members.filter(({ cls }) =>
      isMixin ? fileOf(cls.node) === fileOf(owner) : areKin(cls, classOf(snapshot, owner)),
    );
    return parts.length > 1 && (isMixin || parts.some(({ cls }) => classOf(snapshot, owner).mro.includes(cls)))
      ? [[candidate, { parts, isOpen: false }]]
      : [];
  });
  return new Map(guesses);
}
