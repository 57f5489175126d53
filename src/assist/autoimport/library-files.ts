/** Finds the modules of installed libraries, by looking at their folders. */
import type { ModuleEntry, StoredOrigin } from "../../store/autoimport.ts";
import { isIdentifier } from "../../syntax/names.ts";
import { statOf } from "../../workspace/disk.ts";
import { Listing } from "../../workspace/listing.ts";
import { childPath } from "../../workspace/paths.ts";
import { isSettled } from "../../workspace/version.ts";

export interface SizedEntry extends ModuleEntry {
  readonly size: number;
}

/** Nobody imports from these. `autoimport/generate` can still add one by name. */
const UNWANTED = /^(tests?|test_.*|.*_tests?|conftest|setup|__main__|__pycache__|_?vendor(ed)?|examples|benchmarks)$/;
const MAX_DEPTH = 8;

export function entryAt(path: string, module: string, origin: StoredOrigin): SizedEntry | undefined {
  const readAt = Date.now();
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  const stamp = isSettled(stats, readAt) ? [module, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join(" ") : "";
  return { path, module, origin, stamp, size: stats.size };
}

/**
 * The modules under `folders`, the shallowest first, as those hold the public names. The first folder to have a module
 * hides the others. With a `parent`, the folders are that package's.
 */
export function libraryFiles(folders: readonly string[], parent = ""): SizedEntry[] {
  const found = new Map<string, SizedEntry>();
  const add = (path: string, module: string): void => {
    const known = found.get(module);
    const isItsStub = known !== undefined && `${known.path}i` === path;
    const entry = known && !isItsStub ? undefined : entryAt(path, module, "library");
    if (entry) found.set(module, entry);
  };
  const visit = (folder: string, dotted: readonly string[], isInPackage: boolean): void => {
    const listing = Listing.of(folder);
    const isPackage = listing.names.some((name) => name === "__init__.py" || name === "__init__.pyi");
    // Namespace packages stand at the top. Inside a package, a folder with no `__init__` holds data.
    if (isInPackage && !isPackage) return;
    for (const name of listing.names) {
      const stem = name.replace(/\.pyi?$|-stubs$/, "");
      const path = childPath(folder, name);
      if (!isIdentifier(stem) || UNWANTED.test(stem)) continue;
      if (/\.pyi?$/.test(name)) {
        if (stem !== "__init__" || dotted.length > 0)
          add(path, (stem === "__init__" ? dotted : [...dotted, stem]).join("."));
      } else if (listing.typeOf(name) !== "file" && dotted.length < MAX_DEPTH)
        visit(path, [...dotted, stem], isPackage && dotted.length > 0);
    }
  };
  for (const folder of folders) visit(folder, parent ? parent.split(".") : [], false);
  const depthOf = ({ module }: SizedEntry): number => module.split(".").length;
  return [...found.values()].sort((a, b) => depthOf(a) - depthOf(b));
}
