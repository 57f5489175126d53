/**
 * Whether some class outside the project has an attribute of a given name. It reads the text of the libraries that the
 * project imports, without parsing them: an attribute is what a class body defines, or what is set on `self`.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { getOrMake, memoized, perObject, perSnapshot } from "../memo.ts";
import type { PyModule } from "../modules/module.ts";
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

function attributesOf(snapshot: Snapshot, library: PyModule): ReadonlySet<string> {
  return getOrMake(known, `${library.stem} ${library.file?.hash}`, () => {
    const names = new Set<string>();
    const [folder] = library.folders;
    for (const path of folder ? filesUnder(snapshot, folder) : [library.file?.path ?? []].flat()) {
      checkpoint();
      if (snapshot.kind(path) === "file") attributesIn(readFileSync(path, "latin1"), path.endsWith(".pyi"), names);
    }
    return names;
  });
}

const importedNames = perObject((file: SourceFile) =>
  [...file.text.matchAll(/^[ \t]*(?:import[ \t]+(\w+)|from[ \t]+(\w+)[\w.]*[ \t]+import\b)/gm)].map(
    (match) => match[1] ?? match[2] ?? "",
  ),
);

const importedLibraries = perSnapshot((snapshot): PyModule[] => {
  const names = new Set(ALWAYS_PRESENT);
  for (const path of snapshot.pythonFiles()) {
    checkpoint();
    const file = snapshot.file(path);
    for (const name of file ? importedNames(file) : []) names.add(name);
  }
  // Much of a standard module is defined in a private one beside it.
  const modules = [...names]
    .flatMap((name) => [name, `_${name}`])
    .flatMap((name) => findModule(snapshot, [name]) ?? []);
  return modules
    .filter(({ origin }) => origin !== "project")
    .sort((a, b) => Number(a.origin === "library") - Number(b.origin === "library"));
});

export const libraryHasAttribute = memoized((snapshot, name: string): boolean => {
  const has = (library: PyModule | undefined) => library !== undefined && attributesOf(snapshot, library).has(name);
  return ALWAYS_PRESENT.some((each) => has(findModule(snapshot, [each]))) || importedLibraries(snapshot).some(has);
});
