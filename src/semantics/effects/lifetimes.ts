/** Objects for which it shows when their last reference goes. */
import type { Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { findMember } from "../classes/members.ts";
import { lastName } from "../scopes/annotations.ts";
import { classesOf } from "./natures.ts";

/** It makes an object that does something when its last reference goes, as a file does. */
export function cleansUpWhenDropped(snapshot: Snapshot, value: Expression): boolean {
  if (value.kind !== "Call") return false;
  if (/^open$|Temporary[A-Z]/.test(lastName(value.func) ?? "")) return true;
  return classesOf(snapshot, value).some((cls) => findMember(snapshot, cls, "__del__")?.cls.isProject);
}
