import { refuse } from "../edits/refusal.ts";
import type { Refusal } from "../protocol/errors.ts";
import type { PyClass } from "../semantics/classes/class.ts";
import { subclassesOf } from "../semantics/classes/hierarchy.ts";
import { findMember } from "../semantics/classes/members.ts";
import { membersNamed } from "../semantics/references/attributes.ts";
import { libraryHasAttribute } from "../semantics/references/library-names.ts";
import { definingNode } from "../semantics/references/parts.ts";
import { mangle, normalizeName } from "../syntax/names.ts";
import type { Snapshot } from "../workspace/snapshot.ts";

/** Why `owner` can't get a member `name`: it, a base or a subclass has one already. */
export function obstacleToNewMember(snapshot: Snapshot, owner: PyClass, name: string): Refusal | undefined {
  const word = normalizeName(name);
  const namesakes = membersNamed(snapshot, word);
  const below = namesakes.map(({ cls }) => cls).filter((cls) => cls.mro.includes(owner));
  // A subclass may also inherit the name from its other bases. Finding subclasses is costly, so that waits for a reason.
  const mayMeet =
    owner.isProject && below.length === 0 && (namesakes.length > 0 || libraryHasAttribute(snapshot, word));
  const heirs = mayMeet ? subclassesOf(snapshot, owner) : below;
  for (const cls of [owner, ...heirs]) {
    const taken = findMember(snapshot, cls, mangle(word, owner.name));
    if (!taken) continue;
    const reason =
      taken.cls === cls
        ? `\`${cls.name}\` has its own \`${name}\` already.`
        : `\`${cls.name}\` inherits \`${name}\` from \`${taken.cls.name}\`.`;
    return refuse(reason, taken.cls.isProject ? definingNode(taken) : cls.node.name);
  }
  return undefined;
}
