import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { type Member, membersInOrder, ownMember } from "../../semantics/classes/members.ts";
import { newObjectIn } from "../../semantics/effects/freshness.ts";
import { equalTrees } from "../../semantics/matching/match.ts";
import { definingNode } from "../../semantics/references/parts.ts";
import { findReferences } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { defineRefactoring } from "../command.ts";
import { dottedName } from "../name-fields.ts";
import { meansTheSame } from "../same-meaning.ts";
import {
  chooseClass,
  type Movable,
  movable,
  movableAt,
  moveInto,
  obstacleInCollector,
  obstacleInSuper,
  removeMember,
} from "./moving-members.ts";

const basesOf = ({ member }: Movable) => member.cls.mro.slice(1).filter((cls) => cls.isProject);

export const pullUp = defineRefactoring({
  name: "pull_up",
  title: "Pull up",
  summary: "Moves a method or a class attribute to a base class, and drops equal copies from its other subclasses.",
  example: "shop.cart.GiftCart.wrap Cart",
  needs: "position",
  questions: { destination: dottedName("Base class") },
  options: {},
  prepare(snapshot, cursor) {
    const moved = movableAt(snapshot, cursor);
    if (moved instanceof Refusal || basesOf(moved).length > 0) return moved;
    return refuse(`\`${moved.member.cls.name}\` has no base class in the project.`, moved.member.cls.node.name);
  },
  suggest: (moved) => ({ destination: basesOf(moved)[0]?.name }),
  plan(snapshot, moved, { destination }) {
    const { member } = moved;
    const base = chooseClass(snapshot, destination, basesOf(moved), `a base of \`${member.cls.name}\``);
    if (base instanceof Refusal) return base;
    const family = [base, ...subclassesOf(snapshot, base)];
    const heirsOf = ({ cls }: Member) => family.filter((each) => each.mro.includes(cls));
    const copies = family.flatMap((cls) => {
      const own = cls === member.cls ? undefined : ownMember(snapshot, cls, member.name);
      const other = own && movable(snapshot, own);
      return other &&
        !(other instanceof Refusal) &&
        isCopy(snapshot, moved, other) &&
        !obstacleInSuper(snapshot, other, base, heirsOf(other.member))
        ? other
        : [];
    });
    const isThere = copies.some((each) => each.member.cls === base);
    // A copy that stands below a different definition hides it, and so must stay.
    const same = new Set([member, ...copies.map((each) => each.member)]);
    const dropped = copies.filter(
      (each) =>
        each.member.cls !== base &&
        !changedLookup(snapshot, heirsOf(each.member), base, new Set([member, each.member]), same),
    );
    const obstacle =
      (isThere ? undefined : obstacleInBase(snapshot, moved, base)) ??
      obstacleInSuper(snapshot, moved, base, heirsOf(member)) ??
      changedLookup(snapshot, family, base, new Set([member, ...dropped.map((each) => each.member)]), same);
    if (obstacle) return obstacle;

    const edits = new EditBuilder(snapshot);
    const writer = new ImportWriter(edits);
    if (isThere) removeMember(edits, writer, moved.statements);
    else moveInto(edits, writer, moved, base);
    for (const { statements } of dropped) removeMember(edits, writer, statements);
    writer.flush();
    const gainer = family.find((cls) => cls !== base && membersInOrder(snapshot, cls, member.name).next().done);
    if (gainer && isDunder(member.name))
      return refuse(
        `\`${gainer.name}\` would gain \`${member.name}\`, and Python would start to call it.`,
        gainer.node.name,
      );
    if (!isThere) warnOfProbes(edits, member, base);
    return edits.finish(`Pull ${member.name} up to ${base.name}`);
  },
});

function isCopy(snapshot: Snapshot, one: Movable, other: Movable): boolean {
  const isLocal = (token: NameToken) =>
    variableOf(token)?.scope.kind === "function" || variableOf(token)?.scope.kind === "comprehension";
  const isOwn = (token: NameToken) => isLocal(token) || variableOf(token) === one.member.variable;
  const isSame = (a: NameToken, b: NameToken) => isOwn(a) || meansTheSame(snapshot, a, b);
  return (
    one.statements.length === other.statements.length &&
    one.statements.every((statement, index) => {
      const twin = other.statements[index];
      // Two lists that look alike are still two lists, and so are the defaults of two functions.
      const values =
        statement.kind === "FunctionDef"
          ? statement.params.items.flatMap((each) => each.default ?? [])
          : "value" in statement && statement.value
            ? [statement.value]
            : [];
      const isUnique = statement.kind === "ClassDef" || values.some((value) => newObjectIn(snapshot, value));
      return twin && !isUnique && equalTrees(statement, twin, (a, b) => a.id === b.id && isSame(a, b));
    })
  );
}

function obstacleInBase(snapshot: Snapshot, moved: Movable, base: PyClass): Refusal | undefined {
  const { member, statements } = moved;
  const taken = ownMember(snapshot, base, member.name);
  if (taken) return refuse(`\`${base.name}\` has a different \`${member.name}\` already.`, definingNode(taken));
  const abstract = statements.flatMap(tokensIn).find(({ id }) => id === "abstractmethod");
  if (abstract) return refuse(`Every subclass of \`${base.name}\` would have to define \`${member.name}\`.`, abstract);
  return obstacleInCollector(snapshot, moved, base);
}

/** A class that would find another definition once `gone` have left and `base` has one that equals `same`. */
function changedLookup(
  snapshot: Snapshot,
  classes: readonly PyClass[],
  base: PyClass,
  gone: ReadonlySet<Member>,
  same: ReadonlySet<Member>,
): Refusal | undefined {
  const [moved] = same;
  if (!moved) return undefined;
  for (const cls of classes) {
    const before = [...membersInOrder(snapshot, cls, moved.name)];
    const rank = (member: Member) => (cls.mro.includes(member.cls) ? cls.mro.indexOf(member.cls) : cls.mro.length);
    const staying = before.filter((member) => !gone.has(member));
    const after = [
      ...staying.filter((each) => rank(each) < cls.mro.indexOf(base)),
      moved,
      ...staying.filter((each) => rank(each) > cls.mro.indexOf(base)),
    ];
    for (const [index, was] of before.entries()) {
      const now = after[index];
      if (now !== was && !(now && same.has(now) && same.has(was))) {
        return refuse(
          `\`${cls.name}\` would get ${now === moved ? "the moved" : `\`${now?.cls.name}\`'s`} \`${moved.name}\`, not that of \`${was.cls.name}\`.`,
          was.cls.isProject ? definingNode(was) : cls.node.name,
        );
      }
      const isProperty = moved.variable?.bindings.some(
        ({ node }) => node.kind === "FunctionDef" && node.decorators.length > 0,
      );
      if (!was.variable && isProperty)
        return refuse(
          `\`${cls.name}\` sets \`${moved.name}\` on its objects, and the moved one would get in the way.`,
          definingNode(was),
        );
      // What comes later in the method order matters only to a definition that calls on it.
      if (!was.variable?.bindings.some(({ node }) => tokensIn(node).some(({ id }) => id === "super"))) break;
    }
  }
  return undefined;
}

function warnOfProbes(edits: EditBuilder, { variable, name }: Member, base: PyClass): void {
  const token = variable?.bindings[0]?.token;
  if (token && isDunder(name))
    edits.warn(`Python will call \`${name}\` on plain objects of \`${base.name}\` too.`, token);
  const found =
    token && findReferences(edits.snapshot, symbolOf(edits.snapshot, token), { inHierarchy: true, tolerant: true });
  for (const occurrence of found?.occurrences ?? []) {
    if (!occurrence.token)
      edits.warn(`If this asks whether an object has \`${name}\`, more objects will now.`, occurrence);
  }
}
