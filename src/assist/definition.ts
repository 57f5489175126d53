/** Go to definition. It lands in real source wherever a stub has some. */
import type { Location } from "../protocol/places.ts";
import { classOf, makers } from "../semantics/classes/class.ts";
import { findMember } from "../semantics/classes/members.ts";
import { madeFields } from "../semantics/classes/synthetic.ts";
import { isInStub } from "../semantics/inference/stubs.ts";
import { globalsNamed } from "../semantics/modules/globals.ts";
import { moduleAt, PyModule } from "../semantics/modules/module.ts";
import { tokenAt } from "../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf } from "../semantics/scopes/scope.ts";
import type { Constant, NameToken, Node } from "../syntax/ast.ts";
import { enclosing } from "../syntax/walk.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf, locate } from "../workspace/source-file.ts";
import type { Cursor } from "./cursor.ts";
import { type Definition, definitionOf, definitionsAt } from "./meanings.ts";

/** A module's source may take the name from another module that has a stub too, and so on. */
const MOST_STUBS = 4;

export function definitionLocations({ snapshot, file, offset }: Cursor): Location[] {
  const token = tokenAt(file.module, offset);
  return locationsOf(snapshot, token ? definitionsAt(snapshot, token) : []);
}

export function locationsOf(snapshot: Snapshot, definitions: readonly Definition[]): Location[] {
  return [...new Set(definitions.map((each) => inSource(snapshot, each)))].flatMap((each) => {
    if (!(each instanceof PyModule)) return locate(writtenAt(each));
    const path = each.sourcePath ?? each.stubPath;
    return (path !== undefined && snapshot.file(path)?.location(0)) || [];
  });
}

/** A class that a call such as `namedtuple(…)` makes is in no file. The call stands for it, and its strings for its fields. */
function writtenAt(definition: NameToken | Constant): Node {
  const owner = enclosing(definition, "ClassDef");
  const call = owner && makers.get(owner);
  if (!call || definition.kind === "Constant") return definition;
  return madeFields(call)?.find(({ name }) => name === definition.id)?.node ?? call;
}

/** The same definition in the source that its stub describes, or else itself. */
export function inSource(snapshot: Snapshot, definition: Definition, stubsLeft = MOST_STUBS): Definition {
  if (definition instanceof PyModule || definition.kind === "Constant" || !isInStub(definition)) return definition;
  const found = stubsLeft > 0 ? counterpart(snapshot, definition, stubsLeft) : undefined;
  const end = found && found !== definition ? inSource(snapshot, found, stubsLeft - 1) : undefined;
  return end && (end instanceof PyModule || !isInStub(end)) ? end : definition;
}

function counterpart(snapshot: Snapshot, token: NameToken, stubsLeft: number): Definition | undefined {
  const { node: owner } = scopeOf(token);
  if (owner.kind === "Module") {
    const { sourcePath } = moduleAt(snapshot, fileOf(token).path);
    const source = sourcePath === undefined ? undefined : snapshot.file(sourcePath);
    const entities = source ? globalsNamed(snapshot, source, token.id) : [];
    // Source often has a definition in Python, and then tries to import a compiled one over it.
    const found = entities.flatMap((each) => {
      const written =
        each instanceof PyModule ? undefined : each.bindings.find(({ node }) => node.kind === token.parent.kind);
      return written?.token ?? definitionOf(snapshot, each) ?? [];
    });
    return found.find((each) => each !== token);
  }
  if (owner.kind !== "ClassDef" && owner.kind !== "FunctionDef") return undefined;
  const twin = inSource(snapshot, owner.name, stubsLeft);
  const holder = twin instanceof PyModule ? undefined : twin.parent;
  const inside =
    holder?.kind === "ClassDef"
      ? findMember(snapshot, classOf(snapshot, holder), token.id)
      : holder?.kind === "FunctionDef" && scopeInside(holder).lookupOwn(token.id);
  return inside ? definitionOf(snapshot, inside) : undefined;
}
