/** Finds the module or package that a move goes to, and makes it if it is missing. */
import { join, relative } from "node:path";
import { refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { PyModule } from "../../semantics/modules/module.ts";
import { findModule, sourceFolderOf } from "../../semantics/modules/resolution.ts";
import { applyEdits } from "../../syntax/text-edits.ts";
import type { Change, ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";

export interface Destination {
  /** The project with the missing files made, all empty. */
  readonly snapshot: Snapshot;
  readonly module: PyModule;
  readonly created: readonly Change[];
}

/** `mover` is the module that moves, or that holds what moves. A new top-level name goes in its source folder. */
export function destinationNamed(
  snapshot: Snapshot,
  name: string,
  kind: "module" | "package",
  mover: PyModule,
): Destination | Refusal {
  const parts = name.split(".");
  const importer = mover.sourcePath ?? mover.stubPath ?? mover.stem;
  let folder = sourceFolderOf(snapshot, mover.stem);
  const created: Change[] = [];
  for (const [index, part] of parts.entries()) {
    const dotted = parts.slice(0, index + 1);
    const found = created.length === 0 ? findModule(snapshot, dotted, importer) : undefined;
    const mustBePackage = kind === "package" || index < parts.length - 1;
    if (found && found.origin !== "project")
      return refuse(`\`${dotted.join(".")}\` is a library's module, not the project's.`);
    if (found && mustBePackage && !found.isPackage)
      return refuse(`\`${dotted.join(".")}\` is a module, not a package.`);
    folder = found?.stem ?? join(folder, part);
    const path = mustBePackage ? join(folder, "__init__.py") : `${folder}.py`;
    if (found) continue;
    if (!snapshot.isProject(path) || (mustBePackage && snapshot.kind(folder)))
      return refuse(`${relative(snapshot.root, path)} can't be made: its path is ignored, or is taken by a file.`);
    created.push({ kind: "createFile", path, text: "" });
  }
  const prepared = snapshot.with(created);
  const module = findModule(prepared, parts, importer);
  return module
    ? { snapshot: prepared, module, created }
    : refuse(`No import of \`${name}\` would find the new ${kind}.`);
}

/** A result that was planned on `destination.snapshot`, for the project as it is. */
export function withCreated(result: ChangeSet | Refusal, { created }: Destination): ChangeSet | Refusal {
  if (result instanceof Refusal) return result;
  const isNew = (change: Change) => change.kind === "edit" && created.some(({ path }) => path === change.path);
  const files = created.map((change): Change => {
    const edit = result.changes.find((each) => isNew(each) && each.path === change.path);
    return edit?.kind === "edit" ? { kind: "createFile", path: change.path, text: applyEdits("", edit.edits) } : change;
  });
  return { ...result, changes: [...files, ...result.changes.filter((change) => !isNew(change))] };
}
