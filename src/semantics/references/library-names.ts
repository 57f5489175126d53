/** Whether some class outside the project has an attribute of a given name. */
import { join } from "node:path";
import { borrowBytes } from "../../workspace/disk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { stubModulesWithAttribute } from "../../workspace/stubs.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import type { PyModule } from "../modules/module.ts";
import { findModule } from "../modules/resolution.ts";
import { addAttributesIn } from "./attribute-scan.ts";

/** The objects of these reach code that imports nothing. */
const ALWAYS_PRESENT = ["builtins", "typing", "types", "_io", "_collections_abc"];

function filesUnder(snapshot: Snapshot, folder: string, depth = 0): string[] {
  const names = snapshot.children(folder);
  return names.flatMap((name) => {
    if (/\.pyi?$/.test(name)) return names.includes(`${name}i`) ? [] : join(folder, name);
    const isPackage = depth < 8 && /^\w+$/.test(name) && !/^(tests?|__pycache__|_?vendor)$/.test(name);
    return isPackage && snapshot.kind(join(folder, name)) === "folder"
      ? filesUnder(snapshot, join(folder, name), depth + 1)
      : [];
  });
}

/** By the library's path and the hash of its top file, which changes when it is upgraded. */
const known = new Map<string, ReadonlySet<string>>();

function attributesInFiles(paths: readonly string[]): Set<string> {
  const names = new Set<string>();
  for (const path of paths) {
    checkpoint();
    addAttributesIn(borrowBytes(path)?.toString("latin1") ?? "", path.endsWith(".pyi"), names);
  }
  // A piece of a string keeps the whole of it alive, so the names are copied out of their files.
  return new Set([...names].join(" ").split(" "));
}

function attributesOf(snapshot: Snapshot, { stem, file, folders: [folder] }: PyModule): ReadonlySet<string> {
  return getOrMake(known, `${stem} ${file?.hash}`, () =>
    attributesInFiles(folder ? filesUnder(snapshot, folder) : file ? [file.path] : []),
  );
}

const importedNames = perObject(
  (file: SourceFile) =>
    new Set(
      [...file.text.matchAll(/^[ \t]*(?:import[ \t]+([\w., \t]+)|from[ \t]+(\w+)[\w.]*[ \t]+import\b)/gm)].flatMap(
        (match) => match[2] ?? match[1]?.split(",").map((each) => each.trim().split(/[. \t]/)[0] ?? "") ?? [],
      ),
    ),
);

function importsOf(snapshot: Snapshot, path: string): ReadonlySet<string> {
  checkpoint();
  const file = snapshot.file(path);
  return file ? importedNames(file) : new Set();
}

/**
 * The builtins count always, and a standard module when any file imports it. An installed library counts when a file
 * that mentions the name imports it, so that the cost follows those files.
 */
export const libraryHasAttribute = memoized((snapshot, name: string): boolean => {
  const isImported = (module: string) =>
    snapshot.filesMentioning(module).some((path) => importsOf(snapshot, path).has(module));
  const standard = stubModulesWithAttribute(name).filter(
    (module) => findModule(snapshot, [module])?.origin === "standard",
  );
  if (standard.some((module) => ALWAYS_PRESENT.includes(module))) return true;
  // Much of a standard module is defined in a private one beside it, as `_io` is.
  if (standard.some((module) => isImported(module.replace(/^_/, "")))) return true;
  const imported = new Set(snapshot.filesMentioning(name).flatMap((path) => [...importsOf(snapshot, path)]));
  const libraries = [...imported].flatMap((each) => findModule(snapshot, [each]) ?? []);
  return libraries.some((library) => library.origin === "library" && attributesOf(snapshot, library).has(name));
});
