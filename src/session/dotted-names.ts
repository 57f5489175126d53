/** A dotted name such as `shop.cart.Cart.total`, as the place of a command. */
import { notFound } from "../protocol/errors.ts";
import type { Where } from "../protocol/shapes.ts";
import { classOf, type PyClass } from "../semantics/classes/class.ts";
import { findMember, ownMemberNames } from "../semantics/classes/members.ts";
import { attributeNames, definitionsOf, type Entity } from "../semantics/modules/globals.ts";
import { moduleAt, moduleNamesIn, PyModule } from "../semantics/modules/module.ts";
import { entitiesAtPath } from "../semantics/modules/qualified-names.ts";
import { symbolAt } from "../semantics/references/symbol.ts";
import { scopeInside } from "../semantics/scopes/scope.ts";
import type { ClassDef, FunctionDef, NameToken } from "../syntax/ast.ts";
import { mangle, wordSpans } from "../syntax/names.ts";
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

function classesAt(snapshot: Snapshot, dotted: readonly string[]): PyClass[] {
  const nodes = definitionsOf(snapshot, entitiesAtPath(snapshot, dotted)).flatMap(definingNodes);
  return nodes.flatMap((node) => (node.kind === "ClassDef" ? classOf(snapshot, node) : []));
}

function tokenOf(entity: Entity | undefined): NameToken | undefined {
  if (!entity || entity instanceof PyModule) return undefined;
  return definingNodes(entity)[0]?.name ?? entity.bindings[0]?.token;
}

/** An attribute that a class's methods assign, or that it inherits. */
function memberToken(snapshot: Snapshot, dotted: readonly string[]): NameToken | undefined {
  const [cls] = classesAt(snapshot, dotted.slice(0, -1));
  const member = cls && findMember(snapshot, cls, mangle(dotted.at(-1) ?? "", cls.name));
  return tokenOf(member?.variable) ?? member?.assignments[0]?.attr;
}

function namesInside(snapshot: Snapshot, dotted: readonly string[]): string[] {
  if (dotted.length === 0) return moduleNamesIn(snapshot, snapshot.sourceFolders);
  return definitionsOf(snapshot, entitiesAtPath(snapshot, dotted)).flatMap((entity) =>
    entity instanceof PyModule
      ? [...attributeNames(snapshot, entity), ...moduleNamesIn(snapshot, entity.folders)]
      : definingNodes(entity).flatMap((node) =>
          node.kind === "ClassDef"
            ? ownMemberNames(snapshot, classOf(snapshot, node))
            : [...scopeInside(node).variables.keys()],
        ),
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
  const token = tokenOf(entity) ?? memberToken(snapshot, dotted);
  if (!token) throw missing(snapshot, dotted);
  return placeOfToken(token);
}

/** A place where code names the module at `path`, for a command that needs a position. */
export function mentionOfModule(snapshot: Snapshot, path: string): Where | undefined {
  const module = moduleAt(snapshot, path);
  for (const each of snapshot.filesMentioning(module.name)) {
    const file = snapshot.file(each);
    for (const { start } of file ? wordSpans(file.text, module.name) : []) {
      const symbol = file && symbolAt(snapshot, file, start);
      if (file && symbol?.parts.includes(module)) return { path: each, position: file.lines.position(start) };
    }
  }
  return undefined;
}
