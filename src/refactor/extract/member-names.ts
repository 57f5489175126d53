/** Whether a class can take a new member of some name. */
import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { ClassDef } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { obstacleToNewMember } from "../new-members.ts";

/** A refusal if the class, or a subclass, has the name already or inherits it. */
export function refuseTakenMember(snapshot: Snapshot, owner: ClassDef, name: string): Refusal | undefined {
  const cls = classOf(snapshot, owner);
  const taken = obstacleToNewMember(snapshot, cls, name);
  if (taken) return taken;
  if (isDunder(name)) return refuse(`Python gives names like \`${name}\` a meaning of its own in a class.`, owner.name);
  // It may be set from outside, or come from a base that could not be found.
  const use = tokensSpelled(fileOf(owner), name, owner).find(
    ({ kind, parent }) =>
      kind === "Identifier" &&
      parent.kind === "Attribute" &&
      parent.value.kind === "Name" &&
      /^(self|cls)$/.test(parent.value.id),
  );
  return use && refuse(`\`${cls.name}\` already uses an attribute \`${name}\`.`, use);
}

/** The class makes something of each name that its body binds, as an enum or a model does. */
export function collectsItsNames(snapshot: Snapshot, owner: ClassDef): boolean {
  const { mro, hasUnknownBase } = classOf(snapshot, owner);
  return (
    hasUnknownBase ||
    mro.some(({ isProject, name, node }) =>
      isProject
        ? node.keywords.some(({ name: key, value }) => key?.id === "metaclass" && lastName(value) !== "ABCMeta")
        : /Enum|Flag|Model|Protocol|TypedDict|Schema|Form|Serializer|Declarative/.test(name),
    )
  );
}
