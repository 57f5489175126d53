import { EditBuilder } from "../../edits/builder.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { type Member, ownMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { definingNode, isMember } from "../../semantics/references/parts.ts";
import { findReferences, type Occurrence, type References } from "../../semantics/references/search.ts";
import type { Attribute } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { contains, enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { defineRefactoring } from "../command.ts";
import { choice } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { obstacleToNewMember } from "../new-members.ts";
import { judgeBrokenFiles, resources } from "../resources.ts";
import { useAccessors } from "./accessor-calls.ts";
import { accessors } from "./accessors.ts";
import { addProperty } from "./field-property.ts";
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
  if (field.cls.isProtocol)
    return refuse(
      `\`${field.cls.name}\` is a protocol, and what fits it now would lack the new methods.`,
      field.cls.node.name,
    );
  const obstacle = obstacleToNewMember(snapshot, field.cls, getter) ?? obstacleToNewMember(snapshot, field.cls, setter);
  if (obstacle) return obstacle;
  const definer = field.assignments[0] && enclosing(field.assignments[0], "FunctionDef");
  const uses = references.occurrences.flatMap((occurrence): Attribute[] => {
    const use = occurrence.token?.kind === "Identifier" ? occurrence.token.parent : undefined;
    if (use?.kind !== "Attribute" || (definer && fileOf(definer) === occurrence.file && contains(definer, use)))
      return [];
    // A call in a pattern would be taken for a class.
    if (enclosing(use, "MatchValue", "MatchMapping", "MatchClass")) return [];
    const reach = reachOf(snapshot, field, occurrence, use);
    if (reach === "unsure")
      edits.warn(`${quote(use.value)} may not have the accessors, so ${quote(use)} is left as it is.`, use);
    else if (reach === "instance" && occurrence.certainty === "likely")
      edits.warn(`The object in ${quote(use)} can't be told. It is changed as a likely use.`, use);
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
  const isHeir = (cls: PyClass) => cls.mro.includes(field.cls);
  // A mock or a namespace may have any attribute, though its class defines none.
  const mayBeStandIn = values.some(
    (value) => value.kind === "instance" && !isHeir(value.cls) && hasAnyAttribute(snapshot, value.cls),
  );
  const isOurs = certainty !== "unsure" && !mayBeStandIn && parts.every((part) => isMember(part) && isHeir(part.cls));
  return isOurs ? "instance" : "unsure";
}

function hasAnyAttribute(snapshot: Snapshot, cls: PyClass): boolean {
  const hasHook = (base: PyClass) =>
    ["__getattr__", "__getattribute__"].some((hook) => ownMember(snapshot, base, hook));
  return cls.hasUnknownBase || cls.mro.some((base) => base.name !== "object" && hasHook(base));
}
