/** Fills the index now, with the project and the modules that are asked for. */
import type { Generated } from "../../protocol/assist-autoimport.ts";
import type { Warning } from "../../protocol/places.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { isIdentifier } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { entryAt, libraryFiles, type SizedEntry } from "./library-files.ts";
import type { NameCache, Waiter } from "./name-cache.ts";
import { standardNames } from "./standard-names.ts";

export async function generate(
  snapshot: Snapshot,
  cache: NameCache,
  { modules = [], underlineds }: { readonly modules?: readonly string[]; readonly underlineds?: boolean },
  waiter: Waiter,
): Promise<Generated> {
  cache.store.underlineds = underlineds ?? false;
  const warnings: Warning[] = [];
  const entries: SizedEntry[] = [];
  const standard: ((module: string) => boolean)[] = [];
  for (const given of modules) {
    const name = given.replace(/\.\*$/, "");
    const module = name.split(".").every(isIdentifier) ? findModule(snapshot, name.split(".")) : undefined;
    if (!module) warnings.push({ message: `There is no module ${name} in the project's environment.` });
    else if (module.origin === "standard")
      standard.push((each) => each === name || (given !== name && each.startsWith(`${name}.`)));
    else if (module.origin === "library") {
      const path = module.stubPath ?? module.sourcePath;
      entries.push(...libraryFiles(module.folders, name), ...[(path && entryAt(path, name, "library")) || []].flat());
    }
  }
  cache.followProject(snapshot);
  cache.followLibraries(snapshot);
  cache.add(entries);
  const paths = [...new Set(entries.map(({ path }) => path))];
  await cache.fillUntil(() => cache.hasProject && !paths.some((path) => cache.isPending(path)), waiter);

  const stored = [...cache.store.modules("project").keys(), ...paths];
  const all = standard.length > 0 ? standardNames("", true, snapshot.environment.version[1]) : [];
  const listed = all.filter(
    ({ name, module }) => standard.some((has) => has(module)) && (underlineds || name[0] !== "_"),
  );
  const listedModules = listed.filter(({ kind }) => kind === "module").length;
  return {
    modules: stored.length + listedModules,
    names: cache.store.countNames(stored) + listed.length - listedModules,
    warnings,
  };
}
