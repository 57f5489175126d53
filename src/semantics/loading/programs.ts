/** Which files are imported, and which are run. */

import { basename } from "node:path";
import type { Import, ImportFrom } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { wordSpans } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { memoized } from "../memo.ts";
import { moduleAt } from "../modules/module.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { loadEffectOf } from "./effects.ts";
import { modulesLoadedBy } from "./steps.ts";
import { filesNaming } from "./takers.ts";
import { isMainBlock } from "./timing.ts";

/** Every import statement of the file, in functions too. */
export function allImports(file: SourceFile): (Import | ImportFrom)[] {
  return wordSpans(file.text, "import")
    .map(({ start }) => nodeAt(file.module, start))
    .filter((node) => node.kind === "Import" || node.kind === "ImportFrom");
}

export const importersOf = memoized((snapshot, file: SourceFile): SourceFile[] =>
  filesNaming(snapshot, file)
    .flatMap((path) => snapshot.file(path) ?? [])
    .filter(
      (other) =>
        other !== file &&
        allImports(other).some(({ names }) =>
          names.some((alias) => modulesLoadedBy(snapshot, alias).some((module) => module.file === file)),
        ),
    ),
);

/** It is run, not imported: a script or a test. */
export function isProgram(snapshot: Snapshot, file: SourceFile): boolean {
  if (basename(file.path) === "__init__.py" || importersOf(snapshot, file).length > 0) return false;
  return (
    isTestFile(file) ||
    basename(file.path) === "__main__.py" ||
    file.module.body.some(isMainBlock) ||
    loadEffectOf(snapshot, moduleAt(snapshot, file.path)) !== undefined
  );
}

/** A test runner collects the tests of such a file. */
export function isTestFile({ path }: SourceFile): boolean {
  return /^(test_.*|.*_test|tests?)\.py$/.test(basename(path));
}

/** A test runner would take the global for a test, by its name or as a `TestCase`. */
export function isTest(snapshot: Snapshot, { name, bindings }: Variable): boolean {
  return bindings.some(({ node }) => {
    if (node.kind !== "ClassDef") return node.kind === "FunctionDef" && name.startsWith("test");
    const bases = classOf(snapshot, node).mro.flatMap((cls) => cls.node.bases);
    return /^Test[A-Z_]/.test(name) || bases.some((base) => lastName(base)?.endsWith("TestCase"));
  });
}
