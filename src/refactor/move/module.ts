/** Moves a module or a package into another package, or turns a module into a package. */

import { basename, dirname, extname, join, relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { packageOf } from "../../edits/imports/spec.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { refuse } from "../../edits/refusal.ts";
import type { Move } from "../../edits/verify/draft.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isProgram, isTestFile } from "../../semantics/loading/programs.ts";
import { starImportsOf } from "../../semantics/loading/takers.ts";
import { isMainBlock } from "../../semantics/loading/timing.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { definitionsOf, globalsNamed, starSources } from "../../semantics/modules/globals.ts";
import { moduleAt, moduleIn, type PyModule } from "../../semantics/modules/module.ts";
import { moduleName, sourceFolderOf } from "../../semantics/modules/resolution.ts";
import { findReferences } from "../../semantics/references/search.ts";
import { symbolOfModule } from "../../semantics/references/symbol.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside, Variable } from "../../semantics/scopes/scope.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import { isWithin, rebase } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { judgeBrokenFiles, Resources } from "../resources.ts";
import { firstThatWorks } from "./attempts.ts";
import { followComputedImports } from "./computed-imports.ts";
import { destinationNamed, withCreated } from "./destination.ts";
import { repairFilePaths, repairPackageNames } from "./file-paths.ts";
import { type ModuleMove, redirectImporter, redirectStrings, type Way } from "./module-users.ts";

const WAYS: readonly [Way, ...Way[]] = [
  {},
  { prefersFrom: true },
  { prefersFrom: true, defers: true },
  { prefersFrom: true, defers: true, sinksImports: true },
  { prefersFrom: true, defers: true, sinksImports: true, quotesAnnotations: true },
];

export function moveModule(
  start: Snapshot,
  chosen: PyModule,
  values: { destination: string; resources: Resources },
): ChangeSet | Refusal {
  const { resources } = values;
  const isTop = values.destination === ".";
  const destination =
    resources.check(start) ?? (isTop ? undefined : destinationNamed(start, values.destination, "package", chosen));
  if (destination instanceof Refusal) return destination;
  const snapshot = destination?.snapshot ?? start;
  const module = moduleAt(snapshot, chosen.sourcePath ?? chosen.stubPath ?? chosen.stem);
  const folder = destination?.module.stem ?? sourceFolderOf(snapshot, module.stem);
  const paths = module.isPackage ? [module.stem] : filesOf(module);
  const moves = paths.map((path) => ({ path, to: join(folder, basename(path)) }));
  const obstacle =
    obstacleAt(snapshot, module, folder, moves) ??
    (destination && refuseIfNameIsTaken(snapshot, module, destination.module));
  if (obstacle) return obstacle;
  const newName = isTop ? module.name : `${values.destination}.${module.name}`;
  const result = relocate(
    snapshot,
    module,
    newName,
    moves,
    resources,
    `Move module ${moduleName(snapshot, module)} to ${newName}`,
  );
  return destination ? withCreated(result, destination) : result;
}

export function turnIntoPackage(snapshot: Snapshot, module: PyModule): ChangeSet | Refusal {
  const moves = filesOf(module).map((path) => ({ path, to: join(module.stem, `__init__${extname(path)}`) }));
  const isInTheWay =
    snapshot.kind(module.stem) === "file" || snapshot.children(module.stem).some((name) => name !== "__pycache__");
  if (isInTheWay) return refuse(`${relative(snapshot.root, module.stem)} exists already.`);
  const name = moduleName(snapshot, module);
  return (
    refuseIfIgnored(snapshot, moves) ??
    relocate(snapshot, module, name, moves, new Resources(), `Turn ${name} into a package`)
  );
}

function filesOf({ sourcePath, stubPath }: PyModule): string[] {
  return [sourcePath, stubPath].filter((path) => path !== undefined);
}

function refuseIfIgnored(snapshot: Snapshot, moves: readonly Move[]): Refusal | undefined {
  const ignored = moves.find(({ to }) => !snapshot.isProject(to));
  return ignored && refuse(`${relative(snapshot.root, ignored.to)} would be outside the project, or ignored by it.`);
}

function obstacleAt(snapshot: Snapshot, module: PyModule, folder: string, moves: readonly Move[]): Refusal | undefined {
  const show = (path: string) => relative(snapshot.root, path) || "the root";
  if (/^__(main|init)__$/.test(module.name)) return refuse(`Python looks for \`${module.name}\` in this very package.`);
  if (dirname(module.stem) === folder) return refuse(`\`${module.name}\` is in ${show(folder)} already.`);
  if (module.isPackage && isWithin(module.stem, folder)) return refuse(`${show(module.stem)} can't move into itself.`);
  const rival = moduleIn(snapshot, [folder], module.name);
  const taken = moves.find(({ to }) => snapshot.kind(to))?.to ?? rival?.sourcePath ?? rival?.stubPath;
  if (taken) return refuse(`${show(taken)} exists already.`);
  if (rival && snapshot.children(rival.stem).some((name) => name !== "__pycache__"))
    return refuse(`${show(rival.stem)} exists already.`);
  if (sourceFolderOf(snapshot, module.stem) === folder && moduleIn(snapshot, [snapshot.stubsFolder], module.name))
    return refuse(`A top-level module \`${module.name}\` would hide the standard library's, or be hidden by it.`);
  return refuseIfIgnored(snapshot, moves);
}

/** Loading a module sets its name in its package, and star imports of the package hand that on. */
function refuseIfNameIsTaken(snapshot: Snapshot, module: PyModule, { file: home }: PyModule): Refusal | undefined {
  const files = new Map<SourceFile, number>(home ? [[home, Number.POSITIVE_INFINITY]] : []);
  for (const [file, from] of files) {
    const own = scopeInside(file.module).variables.get(module.name)?.bindings[0]?.token;
    const setter = own ?? starSources(snapshot, file, module.name)[0]?.statement;
    const isOther = definitionsOf(snapshot, globalsNamed(snapshot, file, module.name)).some(
      (entity) => entity instanceof Variable,
    );
    if (isOther && setter && setter.start <= from)
      return refuse(
        `Importing the module would replace the \`${module.name}\` of ${relative(snapshot.root, file.path)}.`,
        setter,
      );
    if (isOther || dunderAllOf(file) || module.name.startsWith("_")) continue;
    for (const star of starImportsOf(snapshot, file))
      if (!files.has(fileOf(star))) files.set(fileOf(star), star.start - 1);
  }
  return undefined;
}

function relocate(
  snapshot: Snapshot,
  module: PyModule,
  newName: string,
  moves: readonly Move[],
  resources: Resources,
  description: string,
): ChangeSet | Refusal {
  const oldName = moduleName(snapshot, module);
  const newPath = (path: string) => {
    const move = moves.find((each) => isWithin(each.path, path));
    return move ? rebase(path, move.path, move.to) : path;
  };
  const inside = snapshot
    .pythonFiles()
    .filter((path) => newPath(path) !== path)
    .flatMap((path) => snapshot.file(path) ?? []);
  const references =
    newName === oldName ? undefined : findReferences(snapshot, symbolOfModule(module), { inHierarchy: false });
  const outside = (references ? snapshot.filesMentioning(module.name) : [])
    .filter((path) => resources.includes(snapshot, path))
    .flatMap((path) => snapshot.file(path) ?? []);
  const isAtStake = (file: SourceFile) => file.problem && /\bfrom\s*\.|__file__/.test(file.text);
  const skipped = judgeBrokenFiles(snapshot, [
    ...new Set([...(references?.brokenFiles ?? []), ...inside.filter(isAtStake)]),
  ]);
  if (skipped instanceof Refusal) return skipped;

  return firstThatWorks(description, resources, WAYS, (way, lessons) => {
    const edits = new EditBuilder(snapshot);
    const imports = new ImportWriter(edits, (_, { from }) => way.defers === true && from !== "typing", way);
    const move: ModuleMove = { imports, module, oldName, newName, newPath, way, lessons, late: [] };
    for (const file of new Set([...inside, ...outside])) if (!file.problem) redirectImporter(move, file);
    for (const file of inside) {
      const refusal = file.problem ? undefined : keepPaths(move, file);
      if (refusal) return refusal;
    }
    if (references) {
      redirectStrings(
        move,
        references.occurrences.filter(({ file }) => resources.includes(snapshot, file.path)),
      );
      warnOfMentions(
        edits,
        references.mentions.filter(({ kind }) => kind !== "name" || !oldName.includes(".")),
      );
      warnOfOutsideLinks(edits, module.name);
      const refusal = followComputedImports(
        move,
        references.mentions.some(({ kind }) => kind === "name"),
      );
      if (refusal) return refusal;
    }
    const main = module.file?.module.body.find(isMainBlock);
    if (newName === oldName && module.file && (main || (isProgram(snapshot, module.file) && !isTestFile(module.file))))
      edits.warn(
        `\`python -m ${oldName}\` will need a \`__main__.py\` in the new package.`,
        main ?? module.file.module.body[0],
      );
    imports.flush();
    for (const { path, to } of moves) edits.movePath(path, to);
    edits.addWarnings(skipped);
    for (const { path, target } of snapshot.links()) {
      if (newPath(target) === target || newPath(path) !== path) continue;
      const message = `The link ${relative(snapshot.root, path)} leads to the old place.`;
      edits.addWarnings([{ message, location: { path, line: 1, column: 1 } }]);
    }
    return { edits, late: move.late };
  });
}

function keepPaths({ imports: { edits }, module, newPath }: ModuleMove, file: SourceFile): Refusal | undefined {
  const tokens = ["__file__", "__package__", "__name__", "__spec__"].flatMap((name) => tokensSpelled(file, name));
  const paths = repairFilePaths(tokens, { from: file.path, to: newPath(file.path), newPath });
  const names = module.isPackage ? [] : repairPackageNames(tokens, packageOf(edits.snapshot, file.path).join("."));
  if (paths instanceof Refusal) return paths;
  if (names instanceof Refusal) return names;
  for (const [where, code] of [...paths, ...names]) edits.replace("kind" in where ? where : { file, ...where }, code);
  return undefined;
}
