import { subclassesOf } from "../../semantics/classes/hierarchy.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { isMember, type Part } from "../../semantics/references/parts.ts";
import { functionsOf, type References } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { storedName } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { definingParts, implementationAmong } from "../call-sites/uses.ts";
/** The definitions that `callee` may turn out to be. A receiver may be of any subclass, unless its class is exact. */
export function functionsRunBy(snapshot: Snapshot, callee: Expression, { parts }: References): FunctionDef[] {
  const running = (among: Iterable<Part>) =>
    [...new Set(among)]
      .flatMap((part) => implementationAmong(functionsOf([part])) ?? [])
      .filter((fn) => !fileOf(fn).path.endsWith(".pyi") || !snapshot.isProject(fileOf(fn).path));
  const all = running(parts);
  if (all.length <= 1 || callee.kind !== "Attribute")
    return callee.kind === "Name" && all.length > 1
      ? running(definingParts(snapshot, symbolOf(snapshot, callee)))
      : all;
  const { values, isOpen } = typeOf(snapshot, callee.value);
  const name = storedName(callee.attr);
  const below = values.flatMap((value) => {
    const own = value.kind === "super" ? value.receiver : value;
    if ((own.kind !== "instance" && own.kind !== "class") || own.isExact) return [];
    const after = value.kind === "super" ? value.after : undefined;
    return subclassesOf(snapshot, own.cls).flatMap((cls) => findMember(snapshot, cls, name, after) ?? []);
  });
  const direct = symbolOf(snapshot, callee.attr).parts;
  // Any class that fits a protocol may stand behind it.
  const isUntold = isOpen || direct.length === 0 || direct.some((part) => isMember(part) && part.cls.isProtocol);
  return isUntold ? all : running([...direct, ...below].filter((part) => parts.has(part)));
}
