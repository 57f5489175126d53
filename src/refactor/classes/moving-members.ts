/** What pull up, push down and extract superclass share: taking a member's statements from one class to another. */
import type { EditBuilder } from "../../edits/builder.ts";
import type { Code } from "../../edits/code.ts";
import { copy, placeOfStatements } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { isDefinition } from "../../edits/layout.ts";
import { type Place, quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { findMember, type Member } from "../../semantics/classes/members.ts";
import { recordFields, recordKind } from "../../semantics/classes/records.ts";
import { effectIn } from "../../semantics/effects/collect.ts";
import { qualifiedName } from "../../semantics/modules/qualified-names.ts";
import { definingNode } from "../../semantics/references/parts.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import type { Statement } from "../../syntax/ast.ts";
import { isStatement } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { memberAt } from "./targets.ts";

export interface Movable {
  readonly member: Member;
  /** All that define it: a property's accessors, or a function's overloads. */
  readonly statements: readonly Statement[];
}

/** Its class builds something from its attributes as it is made, so they can't come and go. */
export function collectsAttributes(snapshot: Snapshot, cls: PyClass): boolean {
  const hasMetaclass = ({ node }: PyClass) =>
    node.keywords.some(
      ({ name, value }) => name?.id === "metaclass" && !tokensIn(value).some(({ id }) => id === "ABCMeta"),
    );
  return recordKind(snapshot, cls) !== undefined || cls.mro.some(hasMetaclass);
}

/** Why an attribute can't join `to`. */
export function obstacleInCollector(
  snapshot: Snapshot,
  { member, statements }: Movable,
  to: PyClass,
): Refusal | undefined {
  if (statements.every(isDefinition) || !collectsAttributes(snapshot, to)) return undefined;
  return refuse(
    `\`${to.name}\` is built from its attributes, and would take \`${member.name}\` for one of them.`,
    to.node.name,
  );
}

export function movable(snapshot: Snapshot, member: Member): Movable | Refusal {
  const { cls, variable } = member;
  const at = definingNode(member);
  if (!variable)
    return refuse(`\`${member.name}\` is set on each object, not defined in the body of \`${cls.name}\`.`, at);
  if (variable.bindings[0]?.token.id !== member.name)
    return refuse(
      `\`${variable.bindings[0]?.token.id}\` is private to \`${cls.name}\`, and would be another name in another class.`,
      at,
    );
  if (/^__(slots|init_subclass|class_getitem|set_name|doc)__$/.test(member.name))
    return refuse(`\`${member.name}\` means something for the very class that holds it.`, at);
  const statements: Statement[] = [];
  for (const { node, token } of variable.bindings) {
    const isAlone =
      node.kind === "Assign"
        ? node.targets.length === 1 && node.targets[0] === token
        : isStatement(node) && node.kind !== "For";
    if (!isStatement(node) || !isAlone || node.parent !== cls.node)
      return refuse(`\`${member.name}\` is not defined by a statement of its own here.`, token);
    const effect = isDefinition(node) || !("value" in node) || !node.value ? undefined : effectIn(snapshot, node.value);
    if (effect) return refuse(`${quote(effect)} would run at another time, when the other class is made.`, effect);
    if (
      !isDefinition(node) &&
      collectsAttributes(snapshot, cls) &&
      (!recordKind(snapshot, cls) || recordFields(snapshot, cls).includes(member))
    ) {
      return refuse(`\`${cls.name}\` is built from its attributes, so \`${member.name}\` can't leave it.`, token);
    }
    statements.push(node);
  }
  const own = statements.flatMap(tokensIn).find(({ id, parent }) => id === "__class__" && parent.kind !== "Attribute");
  return own ? refuse("`__class__` would be another class.", own) : { member, statements };
}

export function movableAt(snapshot: Snapshot, cursor: Place): Movable | Refusal {
  const found = memberAt(snapshot, cursor);
  return found instanceof Refusal ? found : movable(snapshot, found.member);
}

/** The class that `name` means among `choices`: by its own name, or by the end of its dotted name. */
export function chooseClass(
  snapshot: Snapshot,
  name: string,
  choices: readonly PyClass[],
  relation: string,
): PyClass | Refusal {
  const [found, other] = choices.filter(({ node }) => `.${qualifiedName(snapshot, node)}`.endsWith(`.${name}`));
  if (found && !other) return found;
  const listed = (other ? [found, other] : choices.slice(0, 8))
    .flatMap((cls) => (cls ? qualifiedName(snapshot, cls.node) : []))
    .join(", ");
  return new Refusal(
    other
      ? `\`${name}\` may be either of ${listed}.`
      : `\`${name}\` is not ${relation} in the project. Choose from ${listed}.`,
  );
}

/** Why a `super()` in the member would find something else from `to`, for an object of one of `classes`. */
export function obstacleInSuper(
  snapshot: Snapshot,
  { member, statements }: Movable,
  to: PyClass,
  classes: readonly PyClass[],
): Refusal | undefined {
  for (const token of statements.flatMap(tokensIn).filter(({ kind, id }) => kind === "Name" && id === "super")) {
    const call = token.parent;
    const use = call.kind === "Call" && call.args.length === 0 ? call.parent : undefined;
    if (use?.kind !== "Attribute") return refuse(`${quote(call)} is tied to \`${member.cls.name}\`.`, call);
    const name = use.attr.id;
    for (const cls of classes) {
      const was = findMember(snapshot, cls, name, member.cls);
      const next = findMember(snapshot, cls, name, to);
      // The member's old place is empty afterwards.
      const now = next === member ? findMember(snapshot, cls, name, member.cls) : next;
      if (was !== now)
        return refuse(
          `${quote(use)} would find ${now ? `\`${now.cls.name}.${name}\`` : "nothing"}, not ${was ? `\`${was.cls.name}.${name}\`` : "what it finds now"}.`,
          use,
        );
    }
  }
  return undefined;
}

export function copyOf(statement: Statement, writer?: ImportWriter, to?: PyClass): Code {
  const substitutions = writer && to ? writer.carry(tokensIn(statement), to.node) : [];
  return copy(placeOfStatements([statement], { withCommentsAbove: true }), substitutions);
}

/** Methods end the class. An attribute goes after the attributes that open it. */
export function moveInto(edits: EditBuilder, writer: ImportWriter, { statements }: Movable, to: PyClass): void {
  const firstMethod = to.node.body.find(isDefinition);
  const lastAttribute = firstMethod && to.node.body[to.node.body.indexOf(firstMethod) - 1];
  for (const statement of statements) {
    const code = copyOf(statement, writer, to);
    if (isDefinition(statement) || !firstMethod) edits.append(to.node, code, { spaced: isDefinition(statement) });
    else if (lastAttribute) edits.insertAfter(lastAttribute, code);
    else edits.insertBefore(firstMethod, code, { spaced: true });
  }
  removeMember(edits, writer, statements);
}

export function removeMember(edits: EditBuilder, writer: ImportWriter, statements: readonly Statement[]): void {
  for (const statement of statements) edits.remove(statement, { withComments: true });
  writer.removeIfUnused(statements.flatMap(tokensIn));
}
