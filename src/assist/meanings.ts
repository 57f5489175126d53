/** What a name in the source stands for, and the place that defines it. */

import { isOverload } from "../semantics/calls/overloads.ts";
import { classOf, type PyClass } from "../semantics/classes/class.ts";
import { type Member, ownMember } from "../semantics/classes/members.ts";
import { standardClass } from "../semantics/inference/standard.ts";
import { liveBindings } from "../semantics/inference/stubs.ts";
import { likelyTypeOf, typeOfVariable } from "../semantics/inference/type-of.ts";
import { only, type Type, UNKNOWN, union, type Value } from "../semantics/inference/values.ts";
import {
  builtinNamed,
  type Entity,
  entitiesInImport,
  entitiesNamedBy,
  importedBy,
  moduleAttribute,
} from "../semantics/modules/globals.ts";
import { PyModule } from "../semantics/modules/module.ts";
import { lastName } from "../semantics/scopes/annotations.ts";
import { type Binding, isUnconditional } from "../semantics/scopes/bindings.ts";
import { scopeOf, Variable } from "../semantics/scopes/scope.ts";
import { storedName, variableOf } from "../semantics/scopes/variables.ts";
import type { Attribute, Constant, NameToken } from "../syntax/ast.ts";
import { enclosing } from "../syntax/walk.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { attributesSetOn } from "./receivers.ts";
import { signaturesOfCall } from "./signatures.ts";

/** A module, or the name that a `def`, a `class`, a parameter or an assignment binds, or a string in `__slots__`. */
export type Definition = PyModule | NameToken | Constant;

/** With imports followed to their ends. There is one for each thing that the name may be. */
export function definitionsAt(snapshot: Snapshot, token: NameToken): Definition[] {
  const { parent } = token;
  const follow = (entities: readonly Entity[]) => entities.flatMap((each) => definitionOf(snapshot, each, token) ?? []);
  if (token.kind === "Identifier") {
    if (parent.kind === "Attribute") return attributeDefinitions(snapshot, parent);
    if (parent.kind === "FunctionDef" || parent.kind === "ClassDef") return [token];
    if (parent.kind === "Alias" && token === parent.asname) return follow(importedBy(snapshot, parent));
    if (parent.kind === "Alias" || parent.kind === "ImportFrom") return follow(entitiesInImport(snapshot, token));
    if (parent.kind === "MatchKeyword" && parent.parent.kind === "MatchClass") {
      return likelyTypeOf(snapshot, parent.parent.cls).values.flatMap((value) =>
        attributeOf(snapshot, value, token.id),
      );
    }
    if (parent.kind === "Keyword") {
      const signatures = parent.parent.kind === "Call" ? signaturesOfCall(snapshot, parent.parent) : [];
      const parameters = signatures.flatMap((each) => each.parameters.filter(({ name }) => name === token.id));
      return parameters.flatMap((each) => each.token ?? []);
    }
  }
  const entities = entitiesNamedBy(snapshot, token);
  const builtin = entities.length === 0 && builtinNamed(snapshot, token.id);
  // A later star import hides what came before it.
  return follow(builtin ? [builtin] : entities).slice(-1);
}

function attributeDefinitions(snapshot: Snapshot, { value, attr }: Attribute): Definition[] {
  const name = storedName(attr);
  const found = likelyTypeOf(snapshot, value).values.flatMap((each) => attributeOf(snapshot, each, name));
  return found.length > 0
    ? [...new Set(found)]
    : attributesSetOn(value)
        .filter(({ id }) => id === attr.id)
        .slice(0, 1);
}

function attributeOf(snapshot: Snapshot, value: Value, name: string): Definition[] {
  const entity = value.kind === "module" ? moduleAttribute(snapshot, value.module, name).at(-1) : undefined;
  if (entity) return [definitionOf(snapshot, entity) ?? []].flat();
  for (const cls of lookupOrder(snapshot, value)) {
    const member = ownMember(snapshot, cls, name);
    if (member) return [definitionOf(snapshot, member) ?? []].flat();
  }
  return [];
}

/** The classes in which Python looks for an attribute of the value, in order. */
export function lookupOrder(snapshot: Snapshot, value: Value): PyClass[] {
  const mroOf = (dotted: string) => standardClass(snapshot, dotted)?.mro ?? [];
  const object = mroOf("object");
  switch (value.kind) {
    case "instance":
      return [...value.cls.mro, ...object];
    case "class":
      return [...value.cls.mro, ...object, ...(value.cls.metaclass?.mro ?? []), ...mroOf("type")];
    case "super": {
      const { receiver, after } = value;
      const { mro } = "cls" in receiver && receiver.cls.mro.includes(after) ? receiver.cls : after;
      return [...mro.slice(mro.indexOf(after) + 1), ...object];
    }
    case "module":
      return [...mroOf("types.ModuleType"), ...object];
    case "partial":
      return [...mroOf("functools.partial"), ...object];
    default: {
      const isBound = value.kind === "function" && value.receiver;
      return [...(isBound ? mroOf("types.MethodType") : []), ...mroOf("types.FunctionType"), ...object];
    }
  }
}

/** Its first binding that counts for `use`, or for code elsewhere. Undefined for an import that does not resolve. */
export function definitionOf(
  snapshot: Snapshot,
  meaning: Entity | Member,
  use?: NameToken,
  seen: readonly Variable[] = [],
): Definition | undefined {
  if (meaning instanceof PyModule) return meaning;
  if (!(meaning instanceof Variable)) {
    const { variable, assignments, slots } = meaning;
    const inInit = assignments.find((each) => enclosing(each, "FunctionDef")?.name.id === "__init__");
    return (variable && definitionOf(snapshot, variable)) ?? (inInit ?? assignments[0])?.attr ?? slots[0];
  }
  if (seen.includes(meaning)) return undefined;
  const bindings = liveBindings(snapshot, meaning);
  const limit = use && scopeOf(use) === meaning.scope ? use.start : Number.POSITIVE_INFINITY;
  const from = bindings.findLastIndex((each) => each.token.start <= limit && startsAnew(each));
  for (const { kind, node, token } of from > 0 ? [...bindings.slice(from), ...bindings] : bindings) {
    if (kind === "del") continue;
    if (node.kind !== "Alias") return token;
    const imported = importedBy(snapshot, node).at(-1);
    const found = imported && definitionOf(snapshot, imported, undefined, [...seen, meaning]);
    if (found) return found;
  }
  return undefined;
}

/** It leaves nothing of what the name was before. An overload and a property's setter add to that instead. */
function startsAnew(binding: Binding): boolean {
  const { node, token } = binding;
  if (node.kind !== "FunctionDef")
    return (node.kind === "ClassDef" || node.kind === "Alias") && isUnconditional(binding);
  const extendsIt = node.decorators.some(
    ({ value }) => value.kind === "Attribute" && lastName(value.value) === token.id,
  );
  return isUnconditional(binding) && !extendsIt && !isOverload(node);
}

/** The type of any name in the source, also of one that is no expression. */
export function typeOfName(snapshot: Snapshot, token: NameToken): Type {
  if (token.kind === "Name") return likelyTypeOf(snapshot, token);
  if (token.parent.kind === "Attribute") return likelyTypeOf(snapshot, token.parent);
  return union(definitionsAt(snapshot, token).map((each) => typeOfDefinition(snapshot, each)));
}

function typeOfDefinition(snapshot: Snapshot, definition: Definition): Type {
  if (definition instanceof PyModule) return only({ kind: "module", module: definition });
  if (definition.kind === "Name") return likelyTypeOf(snapshot, definition);
  const { parent } = definition;
  if (parent.kind === "ClassDef") return only({ kind: "class", cls: classOf(snapshot, parent), isExact: true });
  if (parent.kind === "FunctionDef") return only({ kind: "function", node: parent });
  const variable = definition.kind === "Identifier" ? variableOf(definition) : undefined;
  return variable ? typeOfVariable(snapshot, variable) : UNKNOWN;
}
