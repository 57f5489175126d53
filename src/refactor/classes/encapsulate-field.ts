import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, plain } from "../../edits/code.ts";
import { refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { type Member, ownMember } from "../../semantics/classes/members.ts";
import { recordKind } from "../../semantics/classes/records.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { definingNode, isMember } from "../../semantics/references/parts.ts";
import { findReferences, type Occurrence, type References } from "../../semantics/references/search.ts";
import { tokensOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Expression } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { defineRefactoring } from "../command.ts";
import { choice } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { obstacleToNewMember } from "../new-members.ts";
import { judgeBrokenFiles, resources } from "../resources.ts";
import { useAccessors } from "./accessor-calls.ts";
import { memberAt } from "./targets.ts";

export const encapsulateField = defineRefactoring({
  name: "encapsulate_field",
  title: "Encapsulate field",
  summary: "Puts a field behind a getter and a setter, or behind a property.",
  example: "shop.cart.Cart.items --style property",
  needs: "position",
  questions: {},
  options: {
    getter: pythonName("Getter name"),
    setter: pythonName("Setter name"),
    style: choice("Style", ["methods", "property"]),
    resources,
  },
  prepare(snapshot, cursor) {
    const found = memberAt(snapshot, cursor);
    if (found instanceof Refusal) return found;
    const { symbol } = found;
    // The accessors go to the highest class that has the field, so that every object with it has them.
    const members = found.member.cls.mro
      .filter((cls) => cls.isProject)
      .flatMap((cls) => ownMember(snapshot, cls, found.member.name) ?? []);
    const field = members.at(-1) ?? found.member;
    const isDefinition = found.member.variable?.bindings.some(({ kind }) => kind === "function" || kind === "class");
    if (isDefinition || isDunder(symbol.name)) return refuse(`\`${symbol.name}\` is not a field.`, symbol.token);
    if (field.cls.isTypedDict)
      return refuse(`\`${symbol.name}\` is a key of a TypedDict, which can have no methods.`, symbol.token);
    return { symbol, field };
  },
  suggest: ({ symbol }) => ({
    getter: `get_${symbol.name.replace(/^_+/, "")}`,
    setter: `set_${symbol.name.replace(/^_+/, "")}`,
  }),
  plan(snapshot, { symbol, field }, { getter, setter, style, resources }) {
    const includes = (path: string) => resources.includes(snapshot, path);
    const references = findReferences(snapshot, symbol, { inHierarchy: false, includes });
    const skipped = resources.check(snapshot) ?? judgeBrokenFiles(snapshot, references.brokenFiles);
    if (skipped instanceof Refusal) return skipped;
    const edits = new EditBuilder(snapshot);
    edits.addWarnings(skipped);
    const spelling = definingSpelling(field) ?? symbol.name;
    const obstacle =
      style === "property"
        ? addProperty(edits, field, spelling, references)
        : addMethods(edits, field, spelling, references, { getter, setter });
    return obstacle ?? edits.finish(`Encapsulate field ${symbol.name}`);
  },
});

function definingSpelling({ variable, assignments }: Member): string | undefined {
  return variable?.bindings[0]?.token.id ?? assignments[0]?.attr.id;
}

function accessors(field: Member, stored: string, getter: string, setter: string): [Code, Code] {
  const declarations = [
    ...(field.variable?.bindings.map(({ node }) => node) ?? []),
    ...field.assignments.map(({ parent }) => parent),
  ];
  const annotation: Expression | undefined = declarations.find((node) => node.kind === "AnnAssign")?.annotation;
  // An annotation in a method is never evaluated, and one in a header is, so only builtin types are safe to repeat.
  const type =
    annotation && /^((int|float|str|bytes|bool|list|dict|set|tuple)\b|[[\], ])+$/.test(textOf(annotation))
      ? textOf(annotation)
      : undefined;
  return [
    block(`def ${getter}(self)${type ? ` -> ${type}` : ""}:`, plain(`return self.${stored}`)),
    block(`def ${setter}(self, value${type ? `: ${type}) -> None` : ")"}:`, plain(`self.${stored} = value`)),
  ];
}

function addMethods(
  edits: EditBuilder,
  field: Member,
  spelling: string,
  references: References,
  names: { getter: string; setter: string },
): Refusal | undefined {
  const { snapshot } = edits;
  const { getter, setter } = names;
  if (getter === setter) return refuse("The getter and the setter need different names.", definingNode(field));
  const special = [getter, setter].find((name) => name.startsWith("__"));
  if (special)
    return refuse(
      `A method called \`${special}\` would be private to the class, or special to Python.`,
      definingNode(field),
    );
  const obstacle = obstacleToNewMember(snapshot, field.cls, getter) ?? obstacleToNewMember(snapshot, field.cls, setter);
  if (obstacle) return obstacle;
  const definer = field.assignments[0] && enclosing(field.assignments[0], "FunctionDef");
  const uses = references.occurrences.flatMap((occurrence): Attribute[] => {
    const use = occurrence.token?.kind === "Identifier" ? occurrence.token.parent : undefined;
    if (use?.kind !== "Attribute" || (definer && fileOf(definer) === occurrence.file && contains(definer, use)))
      return [];
    const reach = reachOf(snapshot, field, occurrence, use);
    if (reach === "unsure") edits.warn("This object may not have the accessors, so it still uses the field.", use);
    return reach === "instance" ? [use] : [];
  });
  for (const code of accessors(field, spelling, getter, setter)) edits.append(field.cls.node, code, { spaced: true });
  return useAccessors(edits, uses, names);
}

/** The field keeps its name, so a use that is left alone is always safe. */
function reachOf(
  snapshot: Snapshot,
  field: Member,
  { certainty, parts }: Occurrence,
  use: Attribute,
): "instance" | "class" | "unsure" {
  const { values } = typeOf(snapshot, use.value);
  if (values.some(({ kind }) => kind === "class" || kind === "super")) return "class";
  const isHeir = (cls: Member["cls"]) => cls.mro.includes(field.cls);
  return certainty !== "unsure" && parts.every((part) => isMember(part) && isHeir(part.cls)) ? "instance" : "unsure";
}

function addProperty(
  edits: EditBuilder,
  field: Member,
  spelling: string,
  { occurrences }: References,
): Refusal | undefined {
  const { snapshot } = edits;
  const { cls, variable } = field;
  const stored = spelling.startsWith("_") ? `${spelling}_value` : `_${spelling}`;
  const taken = obstacleToNewMember(snapshot, cls, stored);
  if (taken) return taken;
  if (variable && recordKind(snapshot, cls))
    return refuse(
      `\`${cls.name}\` builds its constructor from its fields, and would take the property for a default.`,
      definingNode(field),
    );
  for (const occurrence of occurrences.filter(({ certainty }) => certainty === "sure")) {
    const use = occurrence.token?.parent;
    const onClass =
      use?.kind === "Attribute" && typeOf(snapshot, use.value).values.some(({ kind }) => kind === "class");
    if (onClass) return refuse(`Read from the class, \`${spelling}\` would be the property, not the value.`, use);
    const line = occurrence.file.lines.lineText(occurrence.file.lines.lineOf(occurrence.start));
    if (!use && /__dict__|\bvars\(/.test(line))
      return refuse(
        `This looks for \`${spelling}\` in the object's dictionary, where it would be \`${stored}\`.`,
        occurrence,
      );
  }
  for (const heir of [cls, ...subclassesOf(snapshot, cls)]) {
    const start = textOf(heir.node).search(/\bself\.__dict__|\bvars\(self\)/);
    const at = heir.node.start + start;
    if (start >= 0)
      edits.warn(`The object's dictionary will hold \`${stored}\`, not \`${spelling}\`.`, {
        file: fileOf(heir.node),
        start: at,
        end: at,
      });
  }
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
