/** Whether two pieces of code can tell which of them ran first. */

import type { Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { closureUses, isBoundElsewhere } from "../flow/closures.ts";
import { frameAround } from "../flow/graph.ts";
import { typeOf } from "../inference/type-of.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { frameOf } from "../scopes/variables.ts";
import { attributeHabit } from "./attributes.ts";
import type { Access, Effects } from "./effects.ts";

function shareRoot(one: Access, other: Access): boolean {
  return "roots" in one && "roots" in other && one.roots.some((root) => other.roots.includes(root));
}

/** Code that is out of sight may rebind it. */
export function isRebindable(snapshot: Snapshot, variable: Variable): boolean {
  if (isBoundElsewhere(variable)) return true;
  // The library rebinds these itself, as `redirect_stdout` does.
  if (
    /^(std(in|out|err)|argv|\w+hook)$/.test(variable.name) &&
    /\bsys([\\/]__init__)?\.pyi$/.test(fileOf(variable.scope.node).path)
  )
    return true;
  if (
    variable.scope.kind !== "module" ||
    !variable.bindings.some(({ kind }) => kind === "assignment" || kind === "declaration")
  )
    return false;
  const isShared = snapshot.filesMentioning(variable.name).some((path) => path !== fileOf(variable.scope.node).path);
  return isShared && attributeHabit(snapshot, variable.name) === "assigned";
}

/** As in `flatten = chain.from_iterable`, where it is not called. */
function isMethodAt(snapshot: Snapshot, node: Node, name: string): boolean {
  if (node.kind !== "Attribute" || node.attr.id !== name) return false;
  const { values, isOpen } = typeOf(snapshot, node);
  return !isOpen && values.length > 0 && values.every(({ kind }) => kind === "function");
}

/** Unknown code may change what `read` reads. */
function unknownChanges(snapshot: Snapshot, unknown: Access & { kind: "anything" }, read: Access): boolean {
  switch (read.kind) {
    case "variable": {
      const { variable } = read;
      const isOuter = frameOf(variable.scope).node !== frameAround(unknown.node);
      return isRebindable(snapshot, variable) || Boolean(unknown.suspends && isOuter && variable.bindings.length > 1);
    }
    case "attribute": {
      if (read.isMethod) return false;
      if (unknown.node.kind === "Call" && lastName(unknown.node.func) === "__init__" && !read.isCalled) return true;
      const habit = attributeHabit(snapshot, read.name);
      if (habit !== "foreign") return habit === "assigned";
      return !read.isCalled && !/^__\w+__$/.test(read.name) && !isMethodAt(snapshot, read.node, read.name);
    }
    case "contents":
      return shareRoot(unknown, read) || (read.isShared && !read.isPrivate);
    default:
      return true;
  }
}

/** Unknown code may read what `write` writes. */
function unknownSees(unknown: Access, write: Access): boolean {
  if (write.kind === "variable") return closureUses(write.variable).length > 0;
  return write.kind !== "contents" || shareRoot(unknown, write) || (write.isShared && !write.isPrivate);
}

/** `write` may change what `other` reads or writes. */
export function disturbs(snapshot: Snapshot, write: Access, other: Access): boolean {
  if (write.kind === "anything") return unknownChanges(snapshot, write, other);
  if (other.kind === "anything") return unknownSees(other, write);
  if (write.kind === "variable") return other.kind === "variable" && other.variable === write.variable;
  if (write.kind === "attribute") {
    if (other.kind === "variable")
      return other.variable.scope.kind !== "function" && other.variable.name === write.name;
    if (other.kind !== "contents") return other.kind === "attribute" && other.name === write.name;
    const target = textOf(write.node);
    return other.holdsAttributes === true || [".", "["].some((mark) => target.startsWith(other.path + mark));
  }
  if (write.kind === "contents" && other.kind === "attribute") return /\.__dict__$|^vars\(/.test(write.path);
  if (write.kind !== "contents" || other.kind !== "contents") return write.kind === other.kind;
  return shareRoot(write, other) || [write, other].every(({ isShared, isPrivate }) => isShared && !isPrivate);
}

/** A write of `writer` that may change a value which `reader` reads. */
export function writeReadBy(snapshot: Snapshot, writer: Effects, reader: Effects): Access | undefined {
  const reads = [...reader.reads, ...reader.writes.filter(({ kind }) => kind === "anything")];
  return writer.writes.find((write) => reads.some((read) => disturbs(snapshot, write, read)));
}

/** An access of `other` whose result, or whose lasting effect, depends on whether the writes of `one` came first. */
export function accessDisturbedBy(snapshot: Snapshot, one: Effects, other: Effects): Access | undefined {
  return (
    other.writes.find((access) =>
      one.writes.some((write) => disturbs(snapshot, write, access) || disturbs(snapshot, access, write)),
    ) ?? other.reads.find((access) => one.writes.some((write) => disturbs(snapshot, write, access)))
  );
}

/** It can still be seen once an exception has left the function. */
export function outlivesFrame(write: Access): boolean {
  if (write.kind === "variable") return closureUses(write.variable).length > 0;
  return write.kind !== "contents" || (write.isShared && !write.isPrivate);
}
