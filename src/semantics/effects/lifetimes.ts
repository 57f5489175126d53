/** Objects for which it shows when their last reference goes. */
import type { Expression, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { findMember } from "../classes/members.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { isRead, tokensOf } from "../scopes/variables.ts";
import { classesOf } from "./natures.ts";

/** It makes an object that does something when its last reference goes, as a file does. */
export function cleansUpWhenDropped(snapshot: Snapshot, value: Expression): boolean {
  if (value.kind !== "Call") return false;
  if (/^open$|Temporary[A-Z]/.test(lastName(value.func) ?? "")) return true;
  return classesOf(snapshot, value).some((cls) => findMember(snapshot, cls, "__del__")?.cls.isProject);
}

/** The call that makes a weak reference to `use`, which does not keep it alive. */
function weakReferenceTo({ parent }: Expression): Node | undefined {
  return parent.kind === "Call" && /^(ref|proxy|finalize|WeakMethod)$/.test(lastName(parent.func) ?? "")
    ? parent
    : undefined;
}

/** Where the object that `value` makes would be gone too soon, if it were made at `uses` and had no name. */
export function droppedTooSoon(snapshot: Snapshot, value: Expression, uses: readonly Expression[]): Node | undefined {
  if (value.kind !== "Call") return undefined;
  const weak = uses.map(weakReferenceTo).find(Boolean);
  if (weak || !cleansUpWhenDropped(snapshot, value)) return weak;
  // A file that has been read, or anything that has been closed, is done with.
  const isLastUse = (name: string) => /^(read|readlines?|write|writelines|close|cleanup)$/.test(name);
  if (uses.length === 0) return value;
  return uses.map(({ parent }) => parent).find((parent) => parent.kind === "Attribute" && !isLastUse(parent.attr.id));
}

/** The end of its function is what cleans up the variable's object: nothing closes it or takes it away. */
export function endsWithItsFrame(snapshot: Snapshot, variable: Variable): boolean {
  const isSettled = ({ parent }: Expression) =>
    parent.kind === "Attribute"
      ? /^(close|cleanup)$/.test(parent.attr.id)
      : /^(Return|WithItem|Assign)$/.test(parent.kind);
  return (
    variable.bindings.some(({ node }) => node.kind === "Assign" && cleansUpWhenDropped(snapshot, node.value)) &&
    !variable.bindings.some(({ kind }) => kind === "del") &&
    !tokensOf(variable).filter(isRead).some(isSettled)
  );
}
