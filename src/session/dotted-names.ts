/** A dotted name such as `shop.cart.Cart.total`, as the place of a command. */
import { notFound } from "../protocol/errors.ts";
import type { Where } from "../protocol/shapes.ts";
import { attributeNames, definitionsOf, type Entity, entitiesNamedBy } from "../semantics/modules/globals.ts";
import { moduleAt, moduleNamesIn, PyModule } from "../semantics/modules/module.ts";
import { entitiesAtPath } from "../semantics/modules/qualified-names.ts";
import { scopeInside } from "../semantics/scopes/scope.ts";
import type { ClassDef, FunctionDef, NameToken } from "../syntax/ast.ts";
import { nameAt } from "../syntax/locate.ts";
import { wordSpans } from "../syntax/names.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { locate } from "../workspace/source-file.ts";
import { didYouMean } from "./spelling.ts";

function placeOfToken(token: NameToken): Where {
  const { path, line, column } = locate(token);
  return { path, position: { line, column } };
}

function definingNodes(entity: Entity): (ClassDef | FunctionDef)[] {
  if (entity instanceof PyModule) return [];
  return entity.bindings.flatMap(({ node }) => (node.kind === "ClassDef" || node.kind === "FunctionDef" ? node : []));
}

function namesInside(snapshot: Snapshot, dotted: readonly string[]): string[] {
  if (dotted.length === 0) return moduleNamesIn(snapshot, snapshot.sourceFolders);
  return definitionsOf(snapshot, entitiesAtPath(snapshot, dotted)).flatMap((entity) =>
    entity instanceof PyModule
      ? [...attributeNames(snapshot, entity), ...moduleNamesIn(snapshot, entity.folders)]
      : definingNodes(entity).flatMap((node) => [...scopeInside(node).variables.keys()]),
  );
}

function missing(snapshot: Snapshot, dotted: readonly string[]): Error {
  const known = dotted.findIndex((_, index) => entitiesAtPath(snapshot, dotted.slice(0, index + 1)).length === 0);
  const [owner, name = ""] = [dotted.slice(0, known), dotted.at(known)];
  const lack =
    owner.length === 0 ? `There is no module or file \`${name}\`.` : `\`${owner.join(".")}\` has no \`${name}\`.`;
  return notFound(lack + didYouMean(name, namesInside(snapshot, owner), [...owner, ""].join(".")));
}

/** Where the name is defined. A module gives its path alone. */
export function placeOfDottedName(snapshot: Snapshot, dotted: readonly string[]): Where {
  const named = entitiesAtPath(snapshot, dotted);
  // An import under another name is a name of its own, and a plain re-export is not.
  const entity = definitionsOf(snapshot, named).find(({ name }) => name === named[0]?.name) ?? named[0];
  if (entity instanceof PyModule) return { path: entity.sourcePath ?? entity.stubPath ?? entity.stem };
  const token = entity && (definingNodes(entity)[0]?.name ?? entity.bindings[0]?.token);
  if (!token) throw missing(snapshot, dotted);
  return placeOfToken(token);
}

/** A place where code names the module at `path`, for a command that needs a position. */
export function mentionOfModule(snapshot: Snapshot, path: string): Where | undefined {
  const module = moduleAt(snapshot, path);
  for (const each of snapshot.filesMentioning(module.name)) {
    const file = snapshot.file(each);
    for (const { start } of file ? wordSpans(file.text, module.name) : []) {
      const token = file && nameAt(file.module, start);
      if (token && definitionsOf(snapshot, entitiesNamedBy(snapshot, token)).includes(module))
        return placeOfToken(token);
    }
  }
  return undefined;
}
