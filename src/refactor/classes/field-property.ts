/** Puts a field behind a property of its own name. Its uses stay, and its value is stored under another name. */
import type { EditBuilder } from "../../edits/builder.ts";
import { block, concat, plain } from "../../edits/code.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { findMember, type Member } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { definingNode } from "../../semantics/references/parts.ts";
import type { Occurrence, References } from "../../semantics/references/search.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { tokensOf } from "../../semantics/scopes/variables.ts";
import type { Expression, NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import { obstacleToNewMember } from "../new-members.ts";
import { accessors } from "./accessors.ts";
import { collectsAttributes } from "./moving-members.ts";

export function addProperty(
  edits: EditBuilder,
  field: Member,
  spelling: string,
  { occurrences }: References,
): Refusal | undefined {
  const { snapshot } = edits;
  const { cls, variable } = field;
  const stored = spelling.startsWith("_") ? `${spelling}_value` : `_${spelling}`;
  const obstacle =
    obstacleToNewMember(snapshot, cls, stored) ??
    obstacleInClass(snapshot, field, stored) ??
    obstacleInUses(snapshot, occurrences) ??
    obstacleInDictionary(snapshot, field, stored);
  if (obstacle) return obstacle;
  for (const token of variable ? tokensOf(variable) : []) edits.rename(token, stored);
  for (const slot of field.slots) edits.replace(slot, textOf(slot).replace(spelling, stored));
  const [get, set] = accessors(field, stored, spelling, spelling);
  const isDeleted = occurrences.some(({ token, file, start }) =>
    token
      ? token.parent.kind === "Attribute" && token.parent.context === "del"
      : /delattr|patch/.test(file.lines.lineText(file.lines.lineOf(start))),
  );
  const parts = [concat("@property\n", get), concat(`@${spelling}.setter\n`, set)];
  if (isDeleted) parts.push(block(`@${spelling}.deleter\ndef ${spelling}(self):`, plain(`del self.${stored}`)));
  for (const part of parts) edits.append(cls.node, part, { spaced: true });
  return undefined;
}

/** What is told the name under which the value is stored. */
function obstacleInClass(snapshot: Snapshot, field: Member, stored: string): Refusal | undefined {
  const { cls, variable, name } = field;
  if (variable && collectsAttributes(snapshot, cls))
    return refuse(
      `\`${cls.name}\` is built from its attributes, and would take \`${stored}\` and the property for two of them.`,
      definingNode(field),
    );
  const descriptor = variable?.bindings
    .flatMap(({ node }) => (node.kind === "Assign" || node.kind === "AnnAssign" ? (node.value ?? []) : []))
    .find((node) => classesOf(snapshot, node).some((each) => findMember(snapshot, each, "__set_name__")));
  if (descriptor)
    return refuse(`${quote(descriptor)} would be told the name \`${stored}\`, not \`${name}\`.`, descriptor);
  const hook = [cls, ...subclassesOf(snapshot, cls)]
    .flatMap((heir) => ["__setattr__", "__getattribute__"].flatMap((each) => findMember(snapshot, heir, each) ?? []))
    .find((member) => member.cls.isProject);
  return hook && refuse(`\`${hook.cls.name}.${hook.name}\` would be called for \`${stored}\` too.`, definingNode(hook));
}

function obstacleInUses(snapshot: Snapshot, occurrences: readonly Occurrence[]): Refusal | undefined {
  const onClass = occurrences
    .flatMap(({ certainty, token }) => (certainty === "sure" && token?.parent.kind === "Attribute" ? token.parent : []))
    .find(({ value }) => typeOf(snapshot, value).values.some(({ kind }) => kind === "class"));
  return (
    onClass && refuse(`Read from the class, \`${onClass.attr.id}\` would be the property, not the value.`, onClass)
  );
}

/** A `vars(x)` or an `x.__dict__` of one of the class's objects, unless it only looks at another key. */
function obstacleInDictionary(snapshot: Snapshot, { cls, name }: Member, stored: string): Refusal | undefined {
  const shown = ["vars", "__dict__"]
    .flatMap((word) =>
      snapshot.filesMentioning(word).flatMap((path) => {
        const file = snapshot.file(path);
        return file ? tokensSpelled(file, word).flatMap((token) => dictionaryAt(token) ?? []) : [];
      }),
    )
    .find(({ dictionary: { parent }, owner }) => {
      const isOtherKey = parent.kind === "Subscript" && parent.slice.kind === "Constant" && parent.slice.value !== name;
      return !isOtherKey && classesOf(snapshot, owner).some(({ mro }) => mro.includes(cls));
    })?.dictionary;
  return shown && refuse(`${quote(shown)} would hold \`${stored}\`, not \`${name}\`.`, shown);
}

function dictionaryAt({ parent, id }: NameToken): { dictionary: Expression; owner: Expression } | undefined {
  if (parent.kind === "Attribute" && id === "__dict__") return { dictionary: parent, owner: parent.value };
  return parent.kind === "Call" && textOf(parent.func) === "vars" && parent.args[0]
    ? { dictionary: parent, owner: parent.args[0] }
    : undefined;
}

function classesOf(snapshot: Snapshot, node: Expression): PyClass[] {
  return typeOf(snapshot, node).values.flatMap((value) => (value.kind === "instance" ? value.cls : []));
}
