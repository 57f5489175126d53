/** The members that a library's class has in its source, and that its stub leaves out. */
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { isInStub } from "../inference/stubs.ts";
import { moduleAt } from "../modules/module.ts";
import { scopeInside } from "../scopes/scope.ts";
import { classOf, type PyClass } from "./class.ts";
import { ownMember } from "./members.ts";

export function hasUndeclaredMember(snapshot: Snapshot, cls: PyClass, name: string): boolean {
  if (cls.madeBy || !isInStub(cls.node) || ownMember(snapshot, cls, name)) return false;
  const { sourcePath } = moduleAt(snapshot, fileOf(cls.node).path);
  const source = sourcePath === undefined ? undefined : snapshot.file(sourcePath);
  const bindings = source?.mentions(name) ? scopeInside(source.module).variables.get(cls.name)?.bindings : undefined;
  return (bindings ?? []).some(
    ({ node }) => node.kind === "ClassDef" && ownMember(snapshot, classOf(snapshot, node), name) !== undefined,
  );
}
