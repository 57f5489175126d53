/** Which modules an import loads, and in what order. */
import type { Alias, Statement } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyModule } from "../modules/module.ts";
import { loadEffectOf } from "./effects.ts";
import { importsAtLoad, modulesLoadedBy, parentOf } from "./steps.ts";

export interface LoadOrder {
  /** The project's modules, in the order in which they finish loading. */
  readonly modules: readonly PyModule[];
  /** For each import of the entry module, those that it is the first to load. */
  readonly byImport: ReadonlyMap<Alias, readonly PyModule[]>;
}

/** What loads when a program starts by importing `entry`. `imports` takes the place of the entry's own. */
export function loadOrder(snapshot: Snapshot, entry: PyModule, imports?: readonly Alias[]): LoadOrder {
  const modules: PyModule[] = [];
  const byImport = new Map<Alias, readonly PyModule[]>();
  const started = new Set<PyModule>();
  const load = (module: PyModule): void => {
    if (module.origin !== "project" || started.has(module)) return;
    const parent = parentOf(snapshot, module);
    if (parent) load(parent);
    if (started.has(module)) return;
    started.add(module);
    const own = module.sourcePath && module.file ? importsAtLoad(module.file.module) : [];
    for (const alias of module === entry ? (imports ?? own) : own) {
      const count = modules.length;
      modulesLoadedBy(snapshot, alias).forEach(load);
      if (module === entry) byImport.set(alias, modules.slice(count));
    }
    modules.push(module);
  };
  load(entry);
  return { modules, byImport };
}

/** Whether the same modules with effects load, in the same order, when `entry` has `imports` in the place of its own. */
export function keepsEffects(snapshot: Snapshot, entry: PyModule, imports: readonly Alias[]): boolean {
  const [before, after] = [loadOrder(snapshot, entry).modules, loadOrder(snapshot, entry, imports).modules];
  if (before.length === after.length && before.every((module, index) => module === after[index])) return true;
  const [was, is] = [before, after].map((modules) => modules.filter((module) => loadEffectOf(snapshot, module)));
  return was?.length === is?.length && (was ?? []).every((module, index) => module === is?.[index]);
}

/** The top-level statements of the project's modules, in the order in which they run when `entries` are imported. */
export function statementsRunBy(snapshot: Snapshot, entries: readonly PyModule[]): Statement[] {
  const statements: Statement[] = [];
  const started = new Set<PyModule>();
  const load = (module: PyModule): void => {
    const parent = module.origin === "project" && !started.has(module) ? parentOf(snapshot, module) : undefined;
    if (parent) load(parent);
    const tree =
      module.origin === "project" && module.sourcePath && !started.has(module) ? module.file?.module : undefined;
    started.add(module);
    const imports = tree ? importsAtLoad(tree) : [];
    let next = 0;
    for (const statement of tree?.body ?? []) {
      for (let alias = imports[next]; alias && alias.start < statement.end; alias = imports[++next])
        modulesLoadedBy(snapshot, alias).forEach(load);
      if (statement.kind !== "Import" && statement.kind !== "ImportFrom") statements.push(statement);
    }
  };
  entries.forEach(load);
  return statements;
}
