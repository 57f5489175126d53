import { findMember } from "../../semantics/classes/members.ts";
import { classesOf } from "../../semantics/effects/natures.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";

/** It makes an object that does something when its last reference goes, as a file does. */
export function cleansUpWhenDropped(snapshot: Snapshot, value: Expression): boolean {
  if (value.kind !== "Call") return false;
  if (/^open$|Temporary[A-Z]/.test(lastName(value.func) ?? "")) return true;
  return classesOf(snapshot, value).some((cls) => findMember(snapshot, cls, "__del__")?.cls.isProject);
}
