/** What to do with a candidate once it is chosen: import it, or go to it. */
import { EditBuilder } from "../../edits/builder.ts";
import { addAtTop } from "../../edits/imports/placement.ts";
import { isImport, isSameImport, specOf } from "../../edits/imports/spec.ts";
import { StatementChanges } from "../../edits/imports/statement-changes.ts";
import type { BufferEdit, Chosen } from "../../protocol/assist-autoimport.ts";
import { badParams } from "../../protocol/errors.ts";
import type { Location } from "../../protocol/places.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { definitionsOf, type Entity, globalsNamed, moduleAttribute } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { isIdentifier } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { locationsOf } from "../definition.ts";
import { definitionOf } from "../meanings.ts";
import { importSpec } from "./search.ts";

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
  const spec = importSpec(chosen.name, chosen.module, isModule);
  const written = file.module.body.filter(isImport).flatMap(({ names }) => names.map(specOf));
  if (written.some((each) => isSameImport(snapshot, file, each, spec))) return [];
  const changes = new StatementChanges(new EditBuilder(snapshot));
  // Code may stand between a file's imports, and the new one must run before its name is read.
  const use = tokensSpelled(file, chosen.name).find(({ kind }) => kind === "Name");
  addAtTop(changes, file, { plain: [spec], typing: [], flag: "", before: use?.start ?? file.text.length });
  changes.flush();
  const edits = changes.edits.draft().changes.flatMap((change) => (change.kind === "edit" ? change.edits : []));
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
