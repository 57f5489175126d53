/** The documentation of the name at the cursor. */
import { classOf, type PyClass } from "../semantics/classes/class.ts";
import { findMember, membersInOrder } from "../semantics/classes/members.ts";
import { hasGeneratedConstructor } from "../semantics/classes/records.ts";
import { isNone, type Type, type Value } from "../semantics/inference/values.ts";
import { PyModule } from "../semantics/modules/module.ts";
import { moduleName } from "../semantics/modules/resolution.ts";
import { tokenAt } from "../semantics/scopes/annotations.ts";
import { owningClass, storedName } from "../semantics/scopes/variables.ts";
import type { ClassDef, FunctionDef, NameToken } from "../syntax/ast.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Cursor } from "./cursor.ts";
import { inSource } from "./definition.ts";
import { assignmentDoc, docstring } from "./docstrings.ts";
import { type Definition, definitionsAt, typeOfName } from "./meanings.ts";
import {
  constructorOf,
  functionIn,
  oneLine,
  parameterList,
  signatureOf,
  signaturesOf,
  variantsOf,
} from "./signatures.ts";

/** Undefined where nothing is known. */
export function docAt({ snapshot, file, offset }: Cursor): string | undefined {
  const token = tokenAt(file.module, offset);
  if (!token) return undefined;
  const definitions = definitionsAt(snapshot, token);
  const docs = definitions.flatMap((each) => definitionDoc(snapshot, each) ?? []);
  const sections = docs.length > 0 ? docs : variableDoc(snapshot, token, definitions[0]);
  return [...new Set(sections)].filter(Boolean).join("\n\n") || undefined;
}

function definitionDoc(snapshot: Snapshot, definition: Definition): string[] | undefined {
  if (definition instanceof PyModule) return moduleDoc(snapshot, definition);
  const { parent } = definition;
  if (definition.kind !== "Identifier") return undefined;
  if (parent.kind === "ClassDef") return classDoc(snapshot, classOf(snapshot, parent));
  return parent.kind === "FunctionDef" ? functionDoc(snapshot, parent) : undefined;
}

function section(header: string, doc: string): string {
  return doc ? `${header}\n\n${doc}` : header;
}

function moduleDoc(snapshot: Snapshot, module: PyModule): string[] {
  const doc = module.files.map((file) => docstring(file.module)).find(Boolean);
  return [section(`module ${moduleName(snapshot, module)}`, doc ?? "")];
}

/** A stub seldom has docstrings, and its source then may. */
function docOf(snapshot: Snapshot, node: ClassDef | FunctionDef): string {
  const own = docstring(node);
  const source = own ? undefined : inSource(snapshot, node.name);
  const twin = source instanceof PyModule ? undefined : source?.parent;
  return twin?.kind === "ClassDef" || twin?.kind === "FunctionDef" ? docstring(twin) : own;
}

function ownFunctionDoc(snapshot: Snapshot, node: FunctionDef): string {
  const owner = owningClass(node);
  const name = `${node.isAsync ? "async " : ""}${owner ? `${owner.name.id}.` : ""}${node.name.id}`;
  const overloads = variantsOf(snapshot, node);
  const headers = overloads.map((each) => name + parameterList(signatureOf(snapshot, each)));
  return section(headers.join("\n"), docOf(snapshot, node) || (overloads.map(docstring).find(Boolean) ?? ""));
}

function functionDoc(snapshot: Snapshot, node: FunctionDef): string[] {
  const owner = owningClass(node);
  const cls = owner && classOf(snapshot, owner);
  const members = cls ? [...membersInOrder(snapshot, cls, storedName(node.name), cls)] : [];
  const overridden = members
    .filter((member) => member.cls.standardName !== "builtins.object")
    .flatMap((member) => functionIn(snapshot, member) ?? []);
  return [node, ...overridden].map((each) => ownFunctionDoc(snapshot, each));
}

function classDoc(snapshot: Snapshot, cls: PyClass): string[] {
  const { node, name } = cls;
  const bases = node.bases.length > 0 ? `(${node.bases.map(oneLine).join(", ")})` : "";
  const own = section(`class ${name}${bases}`, docOf(snapshot, node));
  if (hasGeneratedConstructor(snapshot, cls)) {
    const signatures = signaturesOf(snapshot, { kind: "class", cls, isExact: true });
    return [own, ...signatures.map((each) => `${name}.__init__${parameterList(each)}`)];
  }
  const init = findMember(snapshot, cls, "__init__");
  const isWritten = init !== undefined && cls.mro.includes(init.cls);
  const makers = [constructorOf(snapshot, cls), isWritten ? functionIn(snapshot, init) : undefined];
  return [own, ...makers.flatMap((each) => (each ? ownFunctionDoc(snapshot, each) : []))];
}

function variableDoc(snapshot: Snapshot, token: NameToken, definition: Definition | undefined): string[] {
  const bound = definition instanceof PyModule || definition?.kind === "Constant" ? undefined : definition;
  const type = typeOfName(snapshot, token);
  const holder = bound?.parent.kind === "Attribute" ? bound.parent.parent : bound?.parent;
  const annotation = (holder?.kind === "AnnAssign" || holder?.kind === "Parameter") && holder.annotation;
  const shown = type.values.length > 0 ? typeText(type) : annotation && oneLine(annotation);
  const own = bound ? assignmentDoc(bound) : "";
  const header = shown ? `${token.id}: ${shown}` : own && token.id;
  return [section(header, own), ...type.values.flatMap((value) => valueDoc(snapshot, value))];
}

function valueDoc(snapshot: Snapshot, value: Value): string[] {
  if (value.kind === "module") return moduleDoc(snapshot, value.module);
  if (value.kind === "class") return classDoc(snapshot, value.cls);
  if (value.kind === "function") return value.node.kind === "Lambda" ? [] : functionDoc(snapshot, value.node);
  const isPlain = value.kind !== "instance" || isNone(value) || value.cls.standardName.startsWith("builtins.");
  return isPlain ? [] : [docOf(snapshot, value.cls.node)];
}

/** As an annotation would spell it. */
function typeText({ values }: Type): string {
  return [...new Set(values.map(valueText))].join(" | ") || "Any";
}

function valueText(value: Value): string {
  if (value.kind === "class") return `type[${value.cls.name}]`;
  if (value.kind === "module" || value.kind === "super") return value.kind;
  if (value.kind !== "instance") return "Callable";
  const args = value.items ?? value.args ?? [];
  const isKnown = args.some((each) => each.values.length > 0);
  return isNone(value) ? "None" : value.cls.name + (isKnown ? `[${args.map(typeText).join(", ")}]` : "");
}
