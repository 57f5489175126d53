import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { findMember, ownMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import type { Value } from "../../semantics/inference/values.ts";
import { definingNode } from "../../semantics/references/parts.ts";
import { findReferences } from "../../semantics/references/search.ts";
import { receiverOfString } from "../../semantics/references/strings.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { nodeAt, outerSpan } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCallsByName } from "../by-name.ts";
import { defineRefactoring } from "../command.ts";
import { dottedName } from "../name-fields.ts";
import { judgeBrokenFiles } from "../resources.ts";
import {
  chooseClass,
  type Movable,
  movableAt,
  moveInto,
  obstacleInCollector,
  obstacleInSuper,
} from "./moving-members.ts";

export const pushDown = defineRefactoring({
  name: "push_down",
  title: "Push down",
  summary: "Moves a method or a class attribute to the one subclass that uses it.",
  example: "shop.cart.Cart.wrap GiftCart",
  needs: "position",
  questions: { destination: dottedName("Subclass") },
  options: {},
  prepare(snapshot, cursor) {
    const moved = movableAt(snapshot, cursor);
    if (moved instanceof Refusal) return moved;
    const { cls, name } = moved.member;
    if (isDunder(name))
      return refuse(`Python calls \`${name}\` by itself, on any \`${cls.name}\`.`, definingNode(moved.member));
    const heirs = subclassesOf(snapshot, cls);
    return heirs.length > 0
      ? { moved, heirs }
      : refuse(`\`${cls.name}\` has no subclass in the project.`, cls.node.name);
  },
  suggest: ({ heirs }) => (heirs.length === 1 ? { destination: heirs[0]?.name } : {}),
  plan(snapshot, { moved, heirs }, { destination }) {
    const { member } = moved;
    const heir = chooseClass(snapshot, destination, heirs, `a subclass of \`${member.cls.name}\``);
    if (heir instanceof Refusal) return heir;
    const line = [heir, ...subclassesOf(snapshot, heir)];
    const edits = new EditBuilder(snapshot);
    const obstacle =
      obstacleInLookup(snapshot, moved, heir, line) ??
      obstacleInSuper(snapshot, moved, heir, line) ??
      obstacleInUses(edits, moved, heir);
    if (obstacle) return obstacle;
    const writer = new ImportWriter(edits);
    moveInto(edits, writer, moved, heir);
    writer.flush();
    return edits.finish(`Push ${member.name} down to ${heir.name}`);
  },
});

function obstacleInLookup(
  snapshot: Snapshot,
  moved: Movable,
  heir: PyClass,
  line: readonly PyClass[],
): Refusal | undefined {
  const { member } = moved;
  const { name, cls } = member;
  const overridden = findMember(snapshot, cls, name, cls);
  if (overridden)
    return refuse(
      `Other objects of \`${cls.name}\` would get the \`${name}\` of \`${overridden.cls.name}\`.`,
      definingNode(member),
    );
  for (const each of line) {
    const between = each.mro.slice(each.mro.indexOf(heir), each.mro.indexOf(cls));
    const [hidden] = between.flatMap((base) => ownMember(snapshot, base, name) ?? []);
    if (hidden)
      return refuse(
        hidden.cls === heir
          ? `\`${heir.name}\` has its own \`${name}\` already.`
          : `\`${each.name}\` gets its \`${name}\` from \`${hidden.cls.name}\`, which the moved one would hide.`,
        definingNode(hidden),
      );
  }
  return obstacleInCollector(snapshot, moved, heir);
}

/** A use of the member on something that is not surely an `heir`. */
function obstacleInUses(edits: EditBuilder, { member, statements }: Movable, heir: PyClass): Refusal | undefined {
  const { snapshot } = edits;
  const token = member.variable?.bindings[0]?.token;
  if (!token) return undefined;
  const references = findReferences(snapshot, symbolOf(snapshot, token), { inHierarchy: false });
  const skipped = judgeBrokenFiles(snapshot, references.brokenFiles);
  if (skipped instanceof Refusal) return skipped;
  edits.addWarnings(skipped);
  warnOfCallsByName(edits, references, member.name);
  const losesIt = (value: Value): PyClass | undefined => {
    const cls =
      value.kind === "super"
        ? value.after
        : value.kind === "instance" || value.kind === "class"
          ? value.cls
          : undefined;
    const keepsIt = cls?.mro.includes(heir) && !(value.kind === "super" && cls === heir);
    return cls &&
      !keepsIt &&
      findMember(snapshot, cls, member.name, value.kind === "super" ? cls : undefined) === member
      ? cls
      : undefined;
  };
  for (const occurrence of references.occurrences) {
    const { file, token, start } = occurrence;
    const string = token ? undefined : nodeAt(file.module, start);
    const receiver =
      token?.parent.kind === "Attribute"
        ? token.parent.value
        : string?.kind === "Constant"
          ? receiverOfString(string)
          : undefined;
    const isInside = statements.some(
      (statement) => fileOf(statement) === file && contains(outerSpan(statement), occurrence),
    );
    if (!receiver || (isInside && receiver.kind === "Name" && /^(self|cls)$/.test(receiver.id))) continue;
    const { values, isOpen } = typeOf(snapshot, receiver);
    const loser = values.map(losesIt).find(Boolean);
    if (loser)
      return refuse(
        `${quote(receiver)} may be a \`${loser.name}\`, which would no longer have \`${member.name}\`.`,
        occurrence,
      );
    if (isOpen || occurrence.certainty !== "sure")
      edits.warn(
        `${quote(receiver)} can't be told. It must be a \`${heir.name}\` to have \`${member.name}\`.`,
        occurrence,
      );
  }
  return undefined;
}
