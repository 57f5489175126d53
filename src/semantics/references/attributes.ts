/** What `receiver.name` may be. */

import type { Expression } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { withProgress } from "../../workspace/task.ts";
import { isCalledByDecorators, wrappersOfFunction } from "../calls/decorators.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { subclassesOf } from "../classes/hierarchy.ts";
import { classReceivedAs, findMember, type Member, ownMember } from "../classes/members.ts";
import { typeOf } from "../inference/type-of.ts";
import type { Type, Value } from "../inference/values.ts";
import { memoized } from "../memo.ts";
import { definitionsOf, entitiesAt, moduleAttribute } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import { LooseAttribute, looseAttribute, merged, NOTHING, type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";

export function resolveAttribute(snapshot: Snapshot, receiver: Expression, name: string): Resolution {
  // Most receivers of a global are imported modules, and need no inference.
  const imported = definitionsOf(snapshot, entitiesAt(snapshot, receiver));
  if (imported.length > 0 && imported.every((entity) => entity instanceof PyModule)) {
    return merged(imported.map((module) => onModule(snapshot, module, name)));
  }
  return resolveOnType(snapshot, typeOf(snapshot, receiver), name, classReceivedAs(receiver) !== undefined);
}

/** `isOwn` says that the receiver is the `self` or `cls` of a method. */
export function resolveOnType(snapshot: Snapshot, { values, isOpen }: Type, name: string, isOwn = false): Resolution {
  const all = merged([...values.map((value) => onValue(snapshot, value, name, isOwn)), isOpen ? UNKNOWN : NOTHING]);
  // A value that lacks the name, such as the None of an optional, does not get here at run time.
  const defined = all.parts.filter((part) => !(part instanceof LooseAttribute));
  if (defined.length > 0) return { ...all, parts: defined };
  return all.parts.length > 0 ? all : UNKNOWN;
}

/** A module of the project with a `__getattr__` may hand out anything, and mostly what its submodules define. */
export function servesNamesLazily(snapshot: Snapshot, module: PyModule | undefined): boolean {
  return module?.origin === "project" && moduleAttribute(snapshot, module, "__getattr__").length > 0;
}

/** Those of the values that have `name` only if it is set from outside. */
export function looseAttributesOn(snapshot: Snapshot, values: readonly Value[], name: string): LooseAttribute[] {
  const { parts } = merged(values.map((value) => onValue(snapshot, value, name, false)));
  return parts.filter((part) => part instanceof LooseAttribute);
}

function onModule(snapshot: Snapshot, module: PyModule, name: string): Resolution {
  const entities = moduleAttribute(snapshot, module, name);
  return entities.length > 0
    ? resolvedTo(snapshot, entities)
    : { parts: [looseAttribute(snapshot, module, name)], isOpen: servesNamesLazily(snapshot, module) };
}

function onValue(snapshot: Snapshot, value: Value, name: string, isOwn: boolean): Resolution {
  switch (value.kind) {
    case "module":
      return onModule(snapshot, value.module, name);
    case "instance":
    case "class": {
      const { cls, isExact } = value;
      const metaclass = value.kind === "class" && !findMember(snapshot, cls, name) ? cls.metaclass : undefined;
      return onClass(
        snapshot,
        metaclass && findMember(snapshot, metaclass, name) ? metaclass : cls,
        isExact,
        name,
        isOwn,
      );
    }
    case "super": {
      const { after } = value;
      const next = findMember(snapshot, after, name, after);
      // A mixin's `super()` leads on to whatever its subclasses put after it.
      const members = next
        ? [next]
        : membersIn(subclassesOf(snapshot, after), (cls) => findMember(snapshot, cls, name, after));
      return members.length > 0 ? { parts: members, isOpen: false } : UNKNOWN;
    }
    case "function": {
      const { node, isUndecorated } = value;
      const wrappers = node.kind === "FunctionDef" && !isUndecorated ? wrappersOfFunction(snapshot, node) : [];
      const members = wrappers.flatMap(
        (each) => (each.kind === "instance" && findMember(snapshot, each.cls, name)) || [],
      );
      if (members.length > 0) return { parts: members, isOpen: false };
      const holders = [node, ...wrappers.flatMap((each) => (each.kind === "function" ? each.node : []))];
      // A wrapper that can't be told may be any object.
      const isOpen =
        node.kind === "FunctionDef" && !isUndecorated && isCalledByDecorators(snapshot, node) && wrappers.length === 0;
      return { parts: [...new Set(holders)].map((each) => looseAttribute(snapshot, each, name)), isOpen };
    }
    default:
      return UNKNOWN;
  }
}

function membersIn(classes: readonly PyClass[], find: (cls: PyClass) => Member | undefined): Member[] {
  return [...new Set(classes.flatMap((cls) => find(cls) ?? []))];
}

/** Every member of that name in the project. Only the files that mention it can hold one. */
export const membersNamed = memoized((snapshot, name: string): Member[] => {
  const classes = new Set<PyClass>();
  for (const path of withProgress("Searching", snapshot.filesMentioning(name))) {
    const file = snapshot.file(path);
    for (const token of file ? tokensSpelled(file, name) : []) {
      const owner = enclosing(token, "ClassDef");
      if (owner) classes.add(classOf(snapshot, owner));
    }
  }
  return membersIn([...classes], (cls) => ownMember(snapshot, cls, name));
});

/** The classes that name it as their metaclass. They are its objects. */
function classesMadeBy(snapshot: Snapshot, metaclass: PyClass): PyClass[] {
  const files = snapshot.filesMentioning(metaclass.name).flatMap((path) => snapshot.file(path) ?? []);
  const owners = files
    .flatMap((file) => tokensSpelled(file, metaclass.name))
    .flatMap((token) => enclosing(token, "ClassDef") ?? []);
  return owners.map((node) => classOf(snapshot, node)).filter((cls) => cls.metaclass?.isSubclassOf(metaclass));
}

/** What subclasses add. A mixin may also get it from a fellow base, which only a search for its subclasses can show. */
function membersBelow(snapshot: Snapshot, cls: PyClass, name: string, isOwn: boolean): Member[] {
  if (cls.inherits("builtins.type"))
    return membersIn(classesMadeBy(snapshot, cls), (each) => findMember(snapshot, each, name));
  if (isOwn) return membersIn(subclassesOf(snapshot, cls), (each) => findMember(snapshot, each, name));
  return membersNamed(snapshot, name).filter((member) => member.cls.mro.includes(cls));
}

/** No attribute can be set on their objects, so one that they lack belongs to something else. */
const SEALED = /^builtins\.(str|bytes|int|float|complex|bool|list|tuple|dict|set|frozenset|range)$/;

function onClass(snapshot: Snapshot, cls: PyClass, isExact: boolean, name: string, isOwn: boolean): Resolution {
  const member = findMember(snapshot, cls, name);
  if (member) return { parts: [member], isOpen: false };
  if (cls.name === "NoneType" && !cls.isProject) return NOTHING;
  if (SEALED.test(cls.standardName)) return isExact ? NOTHING : UNKNOWN;
  const below =
    (isExact && !cls.inherits("builtins.type")) || !cls.isProject ? [] : membersBelow(snapshot, cls, name, isOwn);
  if (below.length > 0) return { parts: below, isOpen: false };
  // A proxy may hand the name on to anything, and a library's class may stand for one of the project's subclasses.
  const isProxy = findMember(snapshot, cls, "__getattr__")?.cls.isProject === true;
  const isOpen =
    cls.hasUnknownBase || isProxy || (!isExact && !cls.isProject && !findMember(snapshot, cls, "__getattr__"));
  return { parts: [looseAttribute(snapshot, cls, name)], isOpen };
}
