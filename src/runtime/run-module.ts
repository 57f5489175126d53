import { dirname } from "node:path";
import type { Ran } from "../protocol/analysis.ts";
import { moduleAt } from "../semantics/modules/module.ts";
import { moduleName, sourceFolderOf } from "../semantics/modules/resolution.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { type Job, type Listener, runPython } from "./python-process.ts";

/** Runs it as `python FILE` would, or as `python -m` would if it has relative imports, which only work that way. */
export function runModule(
  snapshot: Snapshot,
  { path, text }: SourceFile,
  args: readonly string[],
  listener: Listener,
): Promise<Ran> {
  const folder = dirname(path);
  let job: Job = { kind: "script", path, args, firstFolder: folder };
  if (/^[ \t]*from[ \t]+\./m.test(text)) {
    const name = moduleName(snapshot, path);
    const module = path.endsWith("__init__.py") ? `${name}.__init__` : name;
    const firstFolder = sourceFolderOf(snapshot, moduleAt(snapshot, path).stem);
    if (module.includes(".")) job = { kind: "module", path, args, module, firstFolder };
  }
  return runPython(snapshot, job, listener);
}
