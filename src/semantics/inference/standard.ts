/** The classes and names of the standard library that inference itself needs. */
import { basename, relative, sep } from "node:path";
import type { Expression, Node } from "../../syntax/ast.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { memoized } from "../memo.ts";
import { definitionsOf, entitiesAt, moduleAttribute } from "../modules/globals.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { findModule } from "../modules/resolution.ts";
import { lastName } from "../scopes/annotations.ts";
import { Variable } from "../scopes/scope.ts";
import { liveBindings } from "./stubs.ts";
import { exactInstanceOf, type Type } from "./values.ts";

/** The class with a dotted name such as `types.NoneType`. A plain name is a builtin. */
export const standardClass = memoized((snapshot, dotted: string): PyClass | undefined => {
  const parts = dotted.includes(".") ? dotted.split(".") : ["builtins", dotted];
  const module = findModule(snapshot, parts.slice(0, -1), `${snapshot.stubsFolder}${sep}builtins.pyi`);
  const entities = module ? moduleAttribute(snapshot, module, parts.at(-1) ?? "") : [];
  for (const entity of definitionsOf(snapshot, entities)) {
    for (const { node } of entity instanceof Variable ? liveBindings(snapshot, entity) : []) {
      if (node.kind === "ClassDef") return classOf(snapshot, node);
    }
  }
  return undefined;
});

/** An instance of exactly that class. */
export const standardInstance = memoized(
  (snapshot, dotted: string): Type => exactInstanceOf(standardClass(snapshot, dotted)),
);

export function noneType(snapshot: Snapshot): Type {
  return standardInstance(snapshot, "types.NoneType");
}

/** The dotted name of the stub of the standard library that holds `node`, if one does. */
export function standardModuleOf(snapshot: Snapshot, node: Node): string | undefined {
  const { path } = fileOf(node);
  if (!isWithin(snapshot.stubsFolder, path)) return undefined;
  return relative(snapshot.stubsFolder, path)
    .replace(/([\\/]__init__)?\.pyi$/, "")
    .replaceAll(sep, ".");
}

const TYPING = /^(?:typing|typing_extensions)\.(\w+)$/;

/** `Optional` for anything that names `typing.Optional`, also through a module that passes it on. */
export const typingName = memoized((snapshot, node: Expression): string | undefined => {
  if (!lastName(node)) return undefined;
  const spelled = TYPING.exec(spelledName(snapshot, node) ?? "")?.[1];
  if (spelled) return spelled;
  for (const entity of definitionsOf(snapshot, entitiesAt(snapshot, node))) {
    if (!(entity instanceof Variable) || entity.scope.kind !== "module") continue;
    if (/^typing(_extensions)?\.pyi?$/.test(basename(fileOf(entity.scope.node).path))) return entity.name;
  }
  return undefined;
});
