/** What is special in inlining an attribute: the object that has it, and the class's machinery. */

import { copy, type Substitution } from "../../edits/copy.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { recordFields, recordKind } from "../../semantics/classes/records.ts";
import { obstacleToDropping, obstacleToRepeating } from "../../semantics/effects/moving.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import type { Value } from "../../semantics/inference/values.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { isMember } from "../../semantics/references/parts.ts";
import { findReferences, type References } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { lastName, tokensIn } from "../../semantics/scopes/annotations.ts";
import { variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Attribute, Name } from "../../syntax/ast.ts";
import { expressionOf } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { refuseMoving } from "../obstacles.ts";
import type { Assignment } from "./target.ts";

/** Something other than the project's own reads depends on the attribute, or the value changes on its way out. */
export function refuseAttribute(
  snapshot: Snapshot,
  { target, value }: Assignment,
  references: References,
): Refusal | undefined {
  const name = `\`${lastName(target)}\``;
  const [member] = [...references.parts].filter(isMember).filter(({ cls }) => cls.isProject);
  if (references.libraryParts.length > 0)
    return refuse(`${name} also belongs to code outside the project, which may read it.`, target);
  if (!member) {
    const isOfModule = target.kind === "Name" || modulesNamedBy(snapshot, target.value).length > 0;
    return isOfModule
      ? undefined
      : refuse(`${name} is set from outside its class, so other objects may not have it.`, target);
  }
  const { cls } = member;
  if (member.variable && recordKind(snapshot, cls) && recordFields(snapshot, cls).includes(member))
    return refuse(`${name} is a field of \`${cls.name}\`, so each object may have its own value.`, target);
  if (target.kind === "Name") {
    if (cls.mro.some((base) => base.name === "Enum" && !base.isProject))
      return refuse(`${name} is a member of an enumeration, and is not the same as its value.`, target);
    const binds = (each: Value) =>
      each.kind === "function"
        ? !each.receiver && !fileOf(each.node).path.endsWith("builtins.pyi")
        : each.kind === "instance" && findMember(snapshot, each.cls, "__get__");
    if (typeOf(snapshot, value).values.some(binds))
      return refuse(
        `Reading ${name} binds ${quote(value)} to the object, so it is not the same as that value.`,
        target,
      );
  }
  // A constructor may go on to change what the value was made from.
  for (const token of tokensIn(value).filter(({ parent }) => parent.kind === "Attribute")) {
    const source = token.kind === "Identifier" && target.kind === "Attribute" ? symbolOf(snapshot, token) : undefined;
    if (!source?.parts.some((part) => isMember(part) && part.cls.isProject)) continue;
    const writes = findReferences(snapshot, source, { inHierarchy: true }).occurrences.filter(
      (each) => expressionOf(each.token)?.context === "store",
    );
    if (writes.length > 1)
      return refuse(`${quote(token.parent)} is assigned again here, so ${quote(value)} may change.`, writes.at(-1));
  }
  return undefined;
}

/** In the value of `self.size = self.rows * 2`, `self` stands for whichever object the use reads from. */
export function receiverSubstitutions(
  snapshot: Snapshot,
  { target, value }: Assignment,
  use: Name | Attribute,
): Substitution[] | Refusal {
  if (use.kind === "Name") return [];
  const owner = target.kind === "Attribute" && target.value.kind === "Name" ? variableOf(target.value) : undefined;
  if (owner && use.value.kind === "Name" && variableOf(use.value) === owner) return [];
  const tokens = variableTokensIn(value);
  const local = tokens.find((token) => {
    const variable = variableOf(token);
    return variable !== owner && variable?.scope.kind === "function" && variable.scope.node === frameAround(target);
  });
  if (local) return refuse(`The value reads \`${local.id}\`, which does not exist where ${quote(use)} is used.`, use);
  const mentions = tokens.filter((token) => owner && variableOf(token) === owner);
  const obstacle =
    obstacleToDropping(snapshot, use.value) ??
    (mentions.length > 1 ? obstacleToRepeating(snapshot, use.value) : undefined);
  if (obstacle && !(obstacle.kind === "raises" && mentions.length > 0))
    return refuseMoving(use.value, obstacle, "later");
  return mentions.map((token) => [token, copy(use.value)]);
}
