/** What to do with a candidate once it is chosen: import it, or go to it. */
import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import type { BufferEdit, Chosen } from "../../protocol/assist-autoimport.ts";
import { badParams } from "../../protocol/errors.ts";
import type { Location } from "../../protocol/places.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { definitionsOf, type Entity, globalsNamed, moduleAttribute } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { isIdentifier } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { locationsOf } from "../definition.ts";
import { definitionOf } from "../meanings.ts";
import { importStatement } from "./search.ts";

interface Resolved {
  /** The name stands for the module itself. */
  readonly isModule: boolean;
  readonly entities: readonly Entity[];
}

function resolve(snapshot: Snapshot, { name, module, kind }: Chosen, importer: string | undefined): Resolved {
  if (!isIdentifier(name)) throw badParams("name", `\`${name}\` is not a Python name.`, "a Python name");
  const dotted = module.split(".");
  if (!dotted.every(isIdentifier)) throw badParams("module", `\`${module}\` is not a module's name.`, "a dotted name");
  const found = findModule(snapshot, dotted, importer);
  const inside = found ? moduleAttribute(snapshot, found, name) : [];
  const isAlias = snapshot.prefs["autoimport.aliases"].some((pair) => pair[0] === name && pair[1] === module);
  const isModule = (isAlias || name === module) && (kind ? kind === "module" : inside.length === 0);
  return { isModule, entities: isModule && found ? [found] : inside };
}

/** In order, and in terms of the text as it is. */
export function importEdits(snapshot: Snapshot, file: SourceFile, chosen: Chosen): BufferEdit[] {
  const { isModule, entities } = resolve(snapshot, chosen, file.path);
  const wanted = definitionsOf(snapshot, entities);
  // An import of `os.path` binds `os` too, and a star import or another path may have brought the same thing.
  const present = globalsNamed(snapshot, file, chosen.name).filter((each) => isAtRunTime(each, file));
  if (definitionsOf(snapshot, present).some((each) => wanted.includes(each))) return [];
  const builder = new EditBuilder(snapshot);
  const writer = new ImportWriter(builder, () => false);
  writer.add(file, importStatement(chosen.name, chosen.module, isModule));
  writer.flush();
  const edits = builder.draft().changes.flatMap((change) => (change.kind === "edit" ? change.edits : []));
  return edits.map(({ start, end, text }) => ({
    position: file.lines.position(start),
    end: file.lines.position(end),
    text,
  }));
}

function isAtRunTime(entity: Entity, file: SourceFile): boolean {
  if (entity instanceof PyModule || entity.scope.node !== file.module) return true;
  return entity.bindings.some(({ node }) => !isUnderTypeChecking(node));
}

export function locateChosen(snapshot: Snapshot, chosen: Chosen, importer: string | undefined): Location[] {
  const { entities } = resolve(snapshot, chosen, importer);
  return locationsOf(snapshot, entities.flatMap((each) => definitionOf(snapshot, each) ?? []).slice(-1));
}
