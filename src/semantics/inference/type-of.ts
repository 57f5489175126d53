/** The type of an expression. */
import type { Expression } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { classOf } from "../classes/class.ts";
import { classReceivedAs, findMember, methodKind } from "../classes/members.ts";
import { builtinNamed, type Entity, entitiesNamedBy, importedBy, moduleAttribute } from "../modules/globals.ts";
import { lastName, quotedCodeOf } from "../scopes/annotations.ts";
import type { Binding } from "../scopes/bindings.ts";
import { Variable } from "../scopes/scope.ts";
import { owningClass, storedName } from "../scopes/variables.ts";
import { thoroughContext } from "./context.ts";
import { solve } from "./solver.ts";
import { noneType, standardInstance } from "./standard.ts";
import { exactInstanceOf, instanceOf, isNever, mapValues, only, type Type, UNKNOWN, union } from "./values.ts";

export function typeOf(snapshot: Snapshot, node: Expression): Type {
  const type = solve(thoroughContext(snapshot).table, node, () => compute(snapshot, node));
  return isNever(type) ? UNKNOWN : type;
}

function declared(snapshot: Snapshot, node: Expression | undefined): Type {
  if (node?.kind === "Constant" && node.type === "str") return declared(snapshot, quotedCodeOf(node));
  if (!node) return UNKNOWN;
  return mapValues(typeOf(snapshot, node), (value) => (value.kind === "class" ? instanceOf(value.cls) : UNKNOWN));
}

function ofEntities(snapshot: Snapshot, entities: readonly Entity[]): Type {
  const ofEntity = (entity: Entity) =>
    entity instanceof Variable
      ? solve(thoroughContext(snapshot).table, entity, () => union(entity.bindings.map((b) => ofBinding(snapshot, b))))
      : only({ kind: "module", module: entity });
  return entities.length > 0 ? union(entities.map(ofEntity)) : UNKNOWN;
}

function ofBinding(snapshot: Snapshot, { node, token }: Binding): Type {
  if (node.kind === "ClassDef") return only({ kind: "class", cls: classOf(snapshot, node), isExact: true });
  if (node.kind === "FunctionDef") return only({ kind: "function", node });
  if (node.kind === "Alias") return ofEntities(snapshot, importedBy(snapshot, node));
  if (node.kind === "Assign") return token.parent === node ? typeOf(snapshot, node.value) : UNKNOWN;
  if (node.kind !== "Parameter") return node.kind === "AnnAssign" ? declared(snapshot, node.annotation) : UNKNOWN;
  const fn = node.parent.parent;
  const owner = fn?.kind === "FunctionDef" && fn.params.items[0] === node && owningClass(fn);
  if (!owner || methodKind(snapshot, fn) === "static") return declared(snapshot, node.annotation);
  const kind = methodKind(snapshot, fn) === "class" ? "class" : "instance";
  return only({ kind, cls: classOf(snapshot, owner), isExact: false });
}

function compute(snapshot: Snapshot, node: Expression): Type {
  if (node.kind === "Constant")
    return node.type === "None" ? noneType(snapshot) : standardInstance(snapshot, node.type);
  if (node.kind === "Name") {
    const entities = entitiesNamedBy(snapshot, node);
    const builtin = entities.length === 0 && builtinNamed(snapshot, node.id);
    return ofEntities(snapshot, builtin ? [builtin] : entities);
  }
  if (node.kind === "Call") {
    const owner = lastName(node.func) === "super" && enclosing(node, "ClassDef");
    const cls = owner && classOf(snapshot, owner);
    if (cls) return only({ kind: "super", after: cls, receiver: { kind: "instance", cls, isExact: false } });
    return mapValues(typeOf(snapshot, node.func), (callee) => {
      if (callee.kind === "class") return exactInstanceOf(callee.cls);
      if (callee.kind !== "function" || callee.node.kind === "Lambda") return UNKNOWN;
      const last = callee.node.body.at(-1);
      if (callee.node.returns || last?.kind !== "Return" || !last.value) return declared(snapshot, callee.node.returns);
      return union([typeOf(snapshot, last.value), UNKNOWN]);
    });
  }
  if (node.kind !== "Attribute") return UNKNOWN;
  const name = storedName(node.attr);
  return mapValues(typeOf(snapshot, node.value), (value) => {
    if (value.kind === "module") return ofEntities(snapshot, moduleAttribute(snapshot, value.module, name));
    const receiver = value.kind === "super" ? value.receiver : value;
    if (receiver.kind !== "instance" && receiver.kind !== "class") return UNKNOWN;
    const member = findMember(snapshot, receiver.cls, name, value.kind === "super" ? value.after : undefined);
    if (!member) return UNKNOWN;
    const stored = member.assignments.map(({ parent, value: self }) =>
      parent.kind === "Assign" && classReceivedAs(self) ? typeOf(snapshot, parent.value) : UNKNOWN,
    );
    const inClass = member.variable ? [ofEntities(snapshot, [member.variable])] : [];
    return mapValues(union([...inClass, ...stored]), (found) => {
      if (found.kind !== "function") return only(found);
      const kind = methodKind(snapshot, found.node);
      if (kind === "property") return UNKNOWN;
      const binds = kind === "class" || (kind === "instance" && receiver.kind === "instance");
      return only(binds ? { ...found, receiver } : found);
    });
  });
}
