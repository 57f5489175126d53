/**
 * Whether some class outside the project has an attribute of a given name. It reads the text of the libraries that the
 * project imports, without parsing them: an attribute is what a class body defines, or what is set on `self`.
 */
import { join } from "node:path";
import { borrowBytes } from "../../workspace/disk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject } from "../memo.ts";
import { moduleNamesIn, type PyModule } from "../modules/module.ts";
import { findModule } from "../modules/resolution.ts";

/** The objects of these reach code that imports nothing. */
const ALWAYS_PRESENT = ["builtins", "typing", "types", "_io", "_collections_abc"];

const DEFINITION =
  /^(?:(class\b)|(?:def|async)\b|[ \t]+(?:(class\b)|(?:async )?def (\w+)|self\.(\w+) *[:=]|(\w+) *[:=]))/gm;

function attributesIn(text: string, isStub: boolean, names: Set<string>): void {
  let inClass = false;
  for (const [line, outerClass, innerClass, method, field, variable] of text.matchAll(DEFINITION)) {
    if (innerClass || !/^\s/.test(line)) inClass = Boolean(outerClass ?? innerClass);
    // Deeper in a source file than its class bodies, an assignment is to a local.
    const name = field ?? method ?? (isStub || /^(?: {4}|\t)\w/.test(line) ? variable : undefined);
    if (inClass && name) names.add(name);
  }
}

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
    attributesIn(borrowBytes(path)?.toString("latin1") ?? "", path.endsWith(".pyi"), names);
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

let standardAttributes: readonly (readonly [module: string, ReadonlySet<string>])[] | undefined;

/** The standard modules that have the attribute. Much of one is defined in a private one beside it, as `_io` is. */
function standardModulesWith(snapshot: Snapshot, name: string): string[] {
  const { stubsFolder } = snapshot;
  standardAttributes ??= moduleNamesIn(snapshot, [stubsFolder]).map((module) => {
    const stem = join(stubsFolder, module);
    return [module, attributesInFiles(snapshot.kind(stem) ? filesUnder(snapshot, stem) : [`${stem}.pyi`])];
  });
  return standardAttributes.filter(([, names]) => names.has(name)).map(([module]) => module);
}

/**
 * The builtins count always, and a standard module when any file imports it. An installed library counts when a file
 * that mentions the name imports it, so that the cost follows those files.
 */
export const libraryHasAttribute = memoized((snapshot, name: string): boolean => {
  const isImported = (module: string) =>
    snapshot.filesMentioning(module).some((path) => importsOf(snapshot, path).has(module));
  const standard = standardModulesWith(snapshot, name).filter(
    (module) => findModule(snapshot, [module])?.origin === "standard",
  );
  if (standard.some((module) => ALWAYS_PRESENT.includes(module))) return true;
  if (standard.some((module) => isImported(module.replace(/^_/, "")))) return true;
  const imported = new Set(snapshot.filesMentioning(name).flatMap((path) => [...importsOf(snapshot, path)]));
  const libraries = [...imported].flatMap((each) => findModule(snapshot, [each]) ?? []);
  return libraries.some((library) => library.origin === "library" && attributesOf(snapshot, library).has(name));
});
