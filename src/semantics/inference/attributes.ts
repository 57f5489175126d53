/** What `value.name` gives. */
import type { Attribute } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { constructorContext, fieldArgument } from "../calls/constructors.ts";
import { wrapperAttribute } from "../calls/decorators.ts";
import { callMethod, callType } from "../calls/results.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember, isDefinition, isEnumMember, isMethod, type Member, membersInOrder } from "../classes/members.ts";
import { madeFields } from "../classes/synthetic.ts";
import { frameAround } from "../flow/graph.ts";
import { globalsNamed, moduleAttribute } from "../modules/globals.ts";
import { givesValue } from "../scopes/bindings.ts";
import { scopeInside } from "../scopes/scope.ts";
import { argumentAs } from "./containers.ts";
import { type Context, impliedArguments, unknownArguments } from "./context.ts";
import { declaredForMember } from "./declarations.ts";
import { classesOf, declaredType } from "./declared.ts";
import { bindTo } from "./descriptors.ts";
import { implicitGlobal } from "./flow-types.ts";
import { substitute, typeParametersOf, upperBound, type VariableKey } from "./generics.ts";
import { hintedAttribute } from "./hints.ts";
import { solve, sparingly, unionOver } from "./solver.ts";
import { standardClass } from "./standard.ts";
import { isInStub } from "./stubs.ts";
import {
  type ClassValue,
  exactInstanceOf,
  type Instance,
  instanceOf,
  isNone,
  type ModuleValue,
  NEVER,
  only,
  opened,
  type Type,
  UNKNOWN,
  union,
  type Value,
  valueKey,
} from "./values.ts";
import { assignedType, entitiesType, variableType } from "./variables.ts";
import { writtenElsewhere } from "./writers.ts";

export type Holder = Instance | ClassValue;

export function asInstance(holder: Holder): Instance {
  return holder.kind === "instance" ? holder : { ...holder, kind: "instance" };
}

/** What a type variable in a member of `owner` stands for on `holder`. Undefined if it is not the class's. */
export function classVariable(
  context: Context,
  holder: Holder,
  owner: PyClass,
  variable: VariableKey,
): Type | undefined {
  if (!variable) return only(asInstance(holder));
  const index = typeParametersOf(context.snapshot, owner).indexOf(variable);
  if (index < 0) return undefined;
  const argument = argumentAs(context, asInstance(holder), owner, index);
  return argument.values.length === 0 && argument.isOpen ? upperBound(context.snapshot, variable) : argument;
}

/** The type that is declared for a member, as `holder` has it. A field of no known type is what was passed for it. */
export function memberType(context: Context, holder: Holder, member: Member): Type | undefined {
  const { snapshot } = context;
  const { cls, name } = member;
  const made = cls.madeBy && madeFields(cls.madeBy)?.find((field) => field.name === name);
  const declared = made?.annotation ? declaredType(snapshot, made.annotation) : declaredForMember(snapshot, member);
  const type = declared && substitute(declared, (each) => classVariable(context, holder, cls, each) ?? UNKNOWN);
  if (!type?.isOpen || holder.kind !== "instance") return type;
  const passed = fieldArgument(holder, member);
  return passed && made ? passed : union([type, passed ?? NEVER]);
}

/** What `self.x = …` stores. In a constructor, that follows the arguments that this object was made with. */
function storedBy(context: Context, holder: Holder, target: Attribute): Type {
  const made = holder.kind === "instance" ? constructorContext(holder, frameAround(target)) : undefined;
  return assignedType(made ?? context.root, target);
}

/** What one class's own definitions give. */
export function ownType(context: Context, holder: Holder, member: Member, withBody = true): Type {
  const { variable, assignments } = member;
  if (isEnumMember(member)) return exactInstanceOf(member.cls);
  const declared = isDefinition(member) ? undefined : memberType(context, holder, member);
  const known = declared ? bindTo(context, declared, holder, "declaration") : NEVER;
  if (declared && (!declared.isOpen || isInStub(member.cls.node) || member.cls.madeBy)) return known;
  const inBody =
    withBody && variable?.bindings.some(givesValue)
      ? bindTo(context, variableType(context.root, variable), holder)
      : NEVER;
  const isProperty =
    variable?.bindings.some(({ node }) => node.kind === "FunctionDef" && node.decorators.length > 0) &&
    variable.bindings.length > 1;
  const stores = isProperty
    ? []
    : assignments.filter(({ value }) => holder.kind === "instance" || value.kind !== "Name" || value.id !== "self");
  return union([known, inBody, unionOver(stores, (target) => storedBy(context, holder, target))]);
}

/** The members that may give `name` its value: those up to the first that declares or defines it outright. */
function membersFor(context: Context, cls: PyClass, name: string, after?: PyClass): Member[] {
  const members: Member[] = [];
  for (const member of membersInOrder(context.snapshot, cls, name, after)) {
    members.push(member);
    if (isDefinition(member) || isSettled(context, member)) break;
  }
  return members;
}

function isSettled({ snapshot }: Context, member: Member): boolean {
  if (isInStub(member.cls.node) || isEnumMember(member)) return true;
  const fn = member.variable?.bindings.at(-1)?.node;
  return fn?.kind === "FunctionDef" ? fn.returns !== undefined : declaredForMember(snapshot, member)?.isOpen === false;
}

function typeOfMembers(context: Context, holder: Holder, members: readonly Member[]): Type {
  const first = members.findIndex(({ variable }) => variable?.bindings.some(givesValue));
  return unionOver(members, (member) => ownType(context, holder, member, members.indexOf(member) === first));
}

/** The instance that a class, function or module is. */
export function behind({ snapshot }: Context, value: Value): Instance | undefined {
  const name = { class: "type", module: "types.ModuleType", partial: "functools.partial" }[value.kind as string];
  const isBound = value.kind === "function" && value.receiver;
  const cls =
    (value.kind === "class" && value.cls.metaclass) ||
    standardClass(snapshot, name ?? (isBound ? "types.MethodType" : "types.FunctionType"));
  return cls && { kind: "instance", cls, isExact: true };
}

function metaclassAttribute(context: Context, value: ClassValue, name: string): Type | undefined {
  const meta = behind(context, value);
  const member = meta && findMember(context.snapshot, meta.cls, name);
  if (!meta || !member) return undefined;
  return member.variable && isMethod(member)
    ? bindTo(context, variableType(context.root, member.variable), value, "metaclass")
    : ownType(context, meta, member);
}

/** The method that Python calls for an operator or a protocol: that of the value's class. */
export function specialMethod(context: Context, value: Value, name: string): Type | undefined {
  if (value.kind === "class") return value.cls.metaclass && metaclassAttribute(context, value, name);
  if (value.kind !== "instance" || !findMember(context.snapshot, value.cls, name)) return undefined;
  return attributeOf(context, value, name);
}

function enumValue(context: Context, { cls }: Instance): Type {
  const variables = [...scopeInside(cls.node).variables.values()];
  const members = variables.filter((variable) =>
    isEnumMember({ cls, name: variable.name, variable, assignments: [], slots: [] }),
  );
  const values = unionOver(members, (variable) => variableType(context.root, variable));
  const isAutomatic = values.values.some((each) => each.kind === "instance" && each.cls.standardName === "enum.auto");
  return isAutomatic || members.length === 0 ? UNKNOWN : values;
}

function holderAttribute(context: Context, holder: Holder, name: string, isStatic: boolean): Type {
  const { snapshot } = context;
  const { cls } = holder;
  if (name === "__class__" && holder.kind === "instance") return classesOf(only(holder));
  const members = membersFor(context, cls, name);
  const last = members.at(-1);
  if (holder.kind === "instance" && name === "value" && last?.cls.standardName === "enum.Enum")
    return enumValue(context, holder);
  const inMetaclass = !last && holder.kind === "class" ? metaclassAttribute(context, holder, name) : undefined;
  if (inMetaclass) return inMetaclass;
  // Reading from `None` raises.
  if (!last && isNone(holder)) return NEVER;
  const own = sparingly(() => typeOfMembers(context, holder, members), 0.8);
  if (last && (isSettled(context, last) || (isStatic && isDefinition(last)))) return own;
  const isWanted =
    (context.reach === "thorough" && !own.isOpen) || (context.reach !== "local" && own.values.every(isNone));
  const isForeign = last !== undefined && !cls.isProject;
  const isFixed = last !== undefined && isDefinition(last) && holder.isExact && isDunder(name);
  const written =
    isForeign || isFixed
      ? NEVER
      : isWanted
        ? writtenElsewhere(context, holder, name, last !== undefined && isDefinition(last))
        : UNKNOWN;
  const hinted = last && isDefinition(last) ? NEVER : hintedAttribute(snapshot, cls, name);
  const dynamic = last ? NEVER : (callMethod(holder, "__getattr__", unknownArguments(context)) ?? NEVER);
  const type = union([own, written, hinted, dynamic]);
  const isSure =
    written.values.length + dynamic.values.length > 0 ||
    members.some(({ variable, assignments }) => variable || assignments.length > 0);
  const mayBeInherited = cls.hasUnknownBase && !(last && isDefinition(last));
  return opened(type, !isSure || mayBeInherited || (!last && !cls.isProject));
}

function moduleMember(context: Context, value: ModuleValue, name: string): Type {
  const { snapshot } = context;
  const entities = moduleAttribute(snapshot, value.module, name);
  if (entities.length > 0) return entitiesType(context.root, entities);
  const { file } = value.module;
  const hook = file && !isDunder(name) ? globalsNamed(snapshot, file, "__getattr__") : [];
  if (hook.length > 0)
    return opened(
      callType(entitiesType(context.root, hook), impliedArguments(context, instanceOf(standardClass(snapshot, "str")))),
    );
  return implicitGlobal(context, name) ?? UNKNOWN;
}

/** With `isStatic`, a method is the one that the value's own class has, whatever subclasses put in its place. */
export function attributeOf(context: Context, value: Value, name: string, isStatic = false): Type {
  if (value.kind === "module") return moduleMember(context, value, name);
  const { root } = context;
  return solve(root.table, `${valueKey(value)}${isStatic ? ":" : "."}${name}`, () => {
    if (value.kind === "instance" || value.kind === "class") return holderAttribute(root, value, name, isStatic);
    if (value.kind === "super") {
      const { receiver, after } = value;
      if (receiver.kind !== "instance" && receiver.kind !== "class") return UNKNOWN;
      const members = membersFor(root, receiver.cls, name, after);
      const isUnsure =
        members.length === 0 || (receiver.cls.hasUnknownBase && members[0]?.cls.standardName === "builtins.object");
      return opened(typeOfMembers(root, receiver, members), isUnsure);
    }
    const object = value.kind === "callable" ? undefined : behind(root, value);
    const member = object && findMember(root.snapshot, object.cls, name);
    if (object && member) return ownType(root, object, member);
    return value.kind === "function" ? wrapperAttribute(root, value, name) : UNKNOWN;
  });
}
