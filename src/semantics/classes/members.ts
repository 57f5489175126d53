/** The attributes that a class defines, in its body or through `self` in its methods. */
import type { Attribute, ClassDef, Constant, Expression, FunctionDef, Lambda } from "../../syntax/ast.ts";
import { nameAt } from "../../syntax/locate.ts";
import { isDunder, mangle } from "../../syntax/names.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { standardClass } from "../inference/standard.ts";
import { isInStub } from "../inference/stubs.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, type Variable } from "../scopes/scope.ts";
import { owningClass, storedName, variableOf } from "../scopes/variables.ts";
import type { PyClass } from "./class.ts";

export interface Member {
  readonly cls: PyClass;
  /** Mangled, as Python stores it. */
  readonly name: string;
  /** Its variable in the class's body. */
  readonly variable?: Variable;
  /** The targets `self.x` and `cls.x` in the class's methods. */
  readonly assignments: readonly Attribute[];
  /** Its strings in `__slots__`. */
  readonly slots: readonly Constant[];
}

export type MethodKind = "function" | "instance" | "static" | "class" | "property";

export function isMethod({ variable }: Member): boolean {
  return variable?.bindings.some(({ kind }) => kind === "function") ?? false;
}

/** A `def` or a `class` statement binds it. */
export function isDefinition({ variable }: Member): boolean {
  return variable?.bindings.some(({ kind }) => kind === "function" || kind === "class") ?? false;
}

export function isEnumMember({ cls, name, variable }: Member): boolean {
  const isAssigned = variable?.bindings.some(({ kind }) => kind === "assignment") ?? false;
  return isAssigned && !/^_.*_$|^_.*__/.test(name) && cls.standardName !== "enum.Enum" && cls.inherits("enum.Enum");
}

/** The class whose method has `node` as its `self` or `cls`, or as the object that a `__new__` has just made. */
export function classReceivedAs(node: Expression): ClassDef | undefined {
  if (node.kind === "Attribute") return node.attr.id === "__class__" ? classReceivedAs(node.value) : undefined;
  if (node.kind === "Call")
    return lastName(node.func) === "type" && node.args[0] ? classReceivedAs(node.args[0]) : undefined;
  const variable = node.kind === "Name" ? variableOf(node) : undefined;
  const method = variable?.scope.node;
  if (!variable || method?.kind !== "FunctionDef") return undefined;
  const [first] = method.params.items;
  const isStatic = method.decorators.some(({ value }) => lastName(value) === "staticmethod");
  if (!first || first.mode === "star" || (isStatic && method.name.id !== "__new__")) return undefined;
  const isReceiver = variable.bindings.some(({ node: binder }) => {
    if (binder.kind !== "Assign" || binder.value.kind !== "Call") return binder === first;
    return lastName(binder.value.func) === "__new__" && lastName(binder.value.args[0]) === first.name.id;
  });
  return isReceiver ? owningClass(method) : undefined;
}

const POSSIBLE_TARGET = /\.\s*[\p{L}_][\p{L}\p{N}\p{M}_]*(?=[\s\\]*(?:=(?!=)|[:,)\]]|[-+*/%@&|^<>]{1,2}=|in\b))/gu;
/** What may follow a target: `=`, an annotation, `in`, or more targets, over several lines too, and then `=` or `in`. */
const AFTER_TARGET =
  /[\s\\]*(?:[-+*/%@&|^<>]{0,2}=(?!=)|:(?![ \t]*[\n#])|in\b|[,)\]](?:[^=\n]|(?<=[,([]|#.*)\n|\n(?=\s*[)\]])){0,400}?(?:(?<![!<>])=(?!=)|\bin\b))/y;

/** Judged by the text alone, the attribute that ends at `end` may be assigned. This spares building most methods. */
export function mayBeTarget(text: string, end: number): boolean {
  AFTER_TARGET.lastIndex = end;
  return AFTER_TARGET.test(text) || /\bas\s[\s\w.,(]*$/.test(text.slice(Math.max(0, end - 80), end));
}

const assignmentsIn = perObject((node: ClassDef): ReadonlyMap<string, Attribute[]> => {
  const found = new Map<string, Attribute[]>();
  if (isInStub(node)) return found;
  const { text, module } = fileOf(node);
  for (const match of text.slice(node.start, node.end).matchAll(POSSIBLE_TARGET)) {
    const end = node.start + match.index + match[0].length;
    const target = mayBeTarget(text, end) ? nameAt(module, end - 1)?.parent : undefined;
    if (target?.kind !== "Attribute" || target.context !== "store" || classReceivedAs(target.value) !== node) continue;
    getOrMake(found, storedName(target.attr), () => []).push(target);
  }
  return found;
});

function stringsIn(node: Expression | undefined): Constant[] {
  if (node?.kind === "Constant") return node.type === "str" ? [node] : [];
  if (node?.kind === "Dict") return node.entries.flatMap(({ key }) => stringsIn(key));
  if (node?.kind === "BinOp") return [...stringsIn(node.left), ...stringsIn(node.right)];
  return node && "elts" in node ? node.elts.flatMap(stringsIn) : [];
}

const slotsIn = perObject((node: ClassDef): ReadonlyMap<string, Constant[]> => {
  const found = new Map<string, Constant[]>();
  for (const { node: binder } of scopeInside(node).variables.get("__slots__")?.bindings ?? []) {
    const isAssigned = binder.kind === "Assign" || binder.kind === "AnnAssign" || binder.kind === "AugAssign";
    for (const slot of isAssigned ? stringsIn(binder.value) : [])
      getOrMake(found, mangle(slot.value, node.name.id), () => []).push(slot);
  }
  return found;
});

const memberTables = memoized((_snapshot, _cls: PyClass) => new Map<string, Member | undefined>());

/** What `cls` itself defines under the mangled `name`. A snapshot has one object for each member. */
export function ownMember(snapshot: Snapshot, cls: PyClass, name: string): Member | undefined {
  return getOrMake(memberTables(snapshot, cls), name, () => {
    const { node } = cls;
    const variable = scopeInside(node).variables.get(name);
    const assignments = assignmentsIn(node).get(name) ?? [];
    const slots = slotsIn(node).get(name) ?? [];
    return variable || assignments.length + slots.length > 0 ? { cls, name, variable, assignments, slots } : undefined;
  });
}

export function ownMemberNames(_snapshot: Snapshot, { node }: PyClass): string[] {
  return [...new Set([...scopeInside(node).variables.keys(), ...assignmentsIn(node).keys(), ...slotsIn(node).keys()])];
}

/** Each definition of `name` in method order, from the class that follows `after`. Those of `object` come last. */
export function* membersInOrder(snapshot: Snapshot, cls: PyClass, name: string, after?: PyClass): Generator<Member> {
  const mro = after && !cls.mro.includes(after) ? after.mro : cls.mro;
  for (const each of after ? mro.slice(mro.indexOf(after) + 1) : mro) {
    const member = ownMember(snapshot, each, name);
    if (member) yield member;
  }
  const object = isDunder(name) ? standardClass(snapshot, "object") : undefined;
  const member = object && object !== cls && ownMember(snapshot, object, name);
  if (member) yield member;
}

/** The first definition of `name` in method order. With `after`, the one that `super()` finds in that class. */
export function findMember(snapshot: Snapshot, cls: PyClass, name: string, after?: PyClass): Member | undefined {
  for (const member of membersInOrder(snapshot, cls, name, after)) return member;
  return undefined;
}

const IMPLICIT_KINDS: ReadonlyMap<string, MethodKind> = new Map([
  ["__new__", "static"],
  ["__init_subclass__", "class"],
  ["__class_getitem__", "class"],
]);

/** The kind of method that a decorator makes, if it is one of those that do. */
export function kindGivenBy(snapshot: Snapshot, decorator: Expression): MethodKind | undefined {
  const name = (spelledName(snapshot, decorator) ?? lastName(decorator) ?? "").replace(/.*\./, "");
  if (/^(abstract)?staticmethod$/.test(name)) return "static";
  if (/^(abstract)?classmethod$/.test(name)) return "class";
  if (decorator.kind === "Attribute" && /^(setter|getter|deleter)$/.test(name)) return "property";
  return /property$|^(DynamicClassAttribute|_magic_enum_attr|reify)$/i.test(name) ? "property" : undefined;
}

/** How a function receives its object. The setter and deleter of a property are `property` too. */
export const methodKind = memoized((snapshot, fn: FunctionDef | Lambda): MethodKind => {
  if (fn.kind === "Lambda") {
    const isInClass = fn.parent.kind === "Assign" && enclosing(fn, "ClassDef", "FunctionDef")?.kind === "ClassDef";
    return isInClass ? "instance" : "function";
  }
  const owner = owningClass(fn);
  if (!owner) return "function";
  const kinds = fn.decorators.map(({ value }) => kindGivenBy(snapshot, value));
  // The old spelling: `f = staticmethod(f)`.
  for (const { node } of scopeInside(owner).lookupOwn(fn.name.id)?.bindings ?? []) {
    if (node.kind === "Assign" && node.value.kind === "Call" && lastName(node.value.args[0]) === fn.name.id)
      kinds.push(kindGivenBy(snapshot, node.value.func));
  }
  return (
    kinds.find((kind) => kind === "property") ?? kinds.find(Boolean) ?? IMPLICIT_KINDS.get(fn.name.id) ?? "instance"
  );
});
