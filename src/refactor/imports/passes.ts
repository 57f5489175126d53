/** What the commands on a file's imports share: each is a row of passes, of which each sees what the last one left. */
import { relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { refuse, refuseIfBroken } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { Warning } from "../../protocol/places.ts";
import { editBetween } from "../../syntax/text-edits.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { defineRefactoring, type Refactoring } from "../command.ts";

export type Pass = (snapshot: Snapshot, file: SourceFile) => ChangeSet | Refusal;

/** Runs `edit` with a writer, and verifies the result. */
export function withWriter(snapshot: Snapshot, edit: (imports: ImportWriter) => void): ChangeSet | Refusal {
  const imports = new ImportWriter(new EditBuilder(snapshot));
  edit(imports);
  imports.flush();
  return imports.edits.finish("");
}

function pythonFileAt(snapshot: Snapshot, path: string): SourceFile | Refusal {
  const name = relative(snapshot.root, path);
  const file = snapshot.kind(path) === "file" && snapshot.isPython(path) ? snapshot.file(path) : undefined;
  if (!file) return refuse(`${name || "The root"} is not a Python file.`);
  if (!snapshot.isProject(file.path)) return refuse(`${name} is not part of the project.`);
  return refuseIfBroken(file, name) ?? file;
}

function runPasses(snapshot: Snapshot, file: SourceFile, title: string, passes: readonly Pass[]): ChangeSet | Refusal {
  const warnings = new Map<string, Warning>();
  let [now, current] = [snapshot, file];
  for (const pass of passes) {
    const result = pass(now, current);
    if (result instanceof Refusal) return result;
    for (const warning of result.warnings) if (!warnings.has(warning.message)) warnings.set(warning.message, warning);
    now = now.with(result.changes);
    current = now.file(file.path) ?? current;
  }
  const edit = current.text === file.text ? undefined : editBetween(file.text, current.text);
  const [obstacle] = warnings.values();
  if (!edit && obstacle) return new Refusal(obstacle.message, obstacle.location);
  return {
    description: `${title} in ${relative(snapshot.root, file.path)}`,
    changes: edit ? [{ kind: "edit", path: file.path, edits: [edit] }] : [],
    warnings: [...warnings.values()],
  };
}

export function defineImportCommand(
  name: string,
  title: string,
  summary: string,
  passes: readonly Pass[],
): Refactoring {
  return defineRefactoring({
    name,
    title,
    summary,
    example: "shop/cart.py",
    needs: "path",
    questions: {},
    options: {},
    prepare: (snapshot, { path }) => pythonFileAt(snapshot, path),
    plan: (snapshot, file) => runPasses(snapshot, file, title, passes),
  });
}
