import { dirname, join, relative } from "node:path";
import type { EditBuilder } from "../../edits/builder.ts";
import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { isRegularPackage, moduleAt, moduleIn, type PyModule } from "../../semantics/modules/module.ts";
import { sourceFolderOf } from "../../semantics/modules/resolution.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import { isWithin } from "../../workspace/paths.ts";

/** Moves a module's source and stub, or a package's folders, to their new name. */
export function moveModule(edits: EditBuilder, module: PyModule, newName: string): Refusal | undefined {
  const { snapshot } = edits;
  const folder = dirname(module.stem);
  const show = (path: string) => relative(snapshot.root, path);
  const files = [module.sourcePath, module.stubPath].filter((path) => path !== undefined);
  const moves = module.isPackage
    ? module.folders
        .filter((path) => snapshot.isProject(path))
        .map((path) => ({ path, to: join(dirname(path), newName) }))
    : files.map((path) => ({ path, to: join(folder, newName + path.slice(path.lastIndexOf("."))) }));
  if (moves.length === 0) return refuse(`\`${module.name}\` is a compiled module, whose name is built into it.`);

  const sibling = moduleIn(snapshot, [folder], newName);
  const taken = moves.find(({ to }) => snapshot.kind(to))?.to ?? sibling?.sourcePath ?? sibling?.stubPath;
  if (taken) return refuse(`${show(taken)} exists already.`);
  const ignored = moves.find(({ to }) => !snapshot.isProject(to));
  if (ignored) return refuse(`${show(ignored.to)} would be ignored by the project's preferences or its .gitignore.`);
  if (sourceFolderOf(snapshot, module.stem) === folder && moduleIn(snapshot, [snapshot.stubsFolder], newName)) {
    return refuse(`A top-level module \`${newName}\` would hide the standard library's, or be hidden by it.`);
  }
  const home = isRegularPackage(snapshot, folder) ? moduleAt(snapshot, folder).file : undefined;
  const global = home && scopeInside(home.module).variables.get(newName);
  // `from .slug import slug` binds its name after the submodule has, so it still wins.
  const loser = global?.bindings.find(
    ({ node }) => node.parent?.kind !== "ImportFrom" || node.parent.module.at(-1)?.id !== module.name,
  );
  if (loser)
    return refuse(`Importing the module would replace the \`${newName}\` that its package defines.`, loser.token);

  for (const { path, to } of moves) edits.movePath(path, to);
  for (const link of snapshot.links()) {
    if (!moves.some(({ path }) => isWithin(path, link.target) && !isWithin(path, link.path))) continue;
    edits.addWarnings([
      {
        message: `The link ${show(link.path)} leads to the old name.`,
        location: { path: link.path, line: 1, column: 1 },
      },
    ]);
  }
  return undefined;
}
