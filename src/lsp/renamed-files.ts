/** Updates imports for the files and folders that the editor is about to rename. */
import { basename, dirname, join } from "node:path";
import * as lsp from "vscode-languageserver";
import { ErrorCode, ProtocolError, Refusal } from "../protocol/errors.ts";
import { moduleName, sourceFolderOf } from "../semantics/modules/resolution.ts";
import { Batch } from "../session/batch.ts";
import { shownPath } from "../session/places.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Editor } from "./editor.ts";
import { pathOf } from "./positions.ts";
import { workspaceEdit } from "./workspace-edit.ts";

export const renamedFiles: lsp.FileOperationRegistrationOptions = {
  filters: [
    { scheme: "file", pattern: { glob: "**/*.py", matches: "file" } },
    { scheme: "file", pattern: { glob: "**", matches: "folder" } },
  ],
};

/** Adds the refactorings that take a module to where the editor will put it. */
function addMove(batch: Batch, from: string, to: string): void {
  const { snapshot } = batch;
  const refusal = (path: string, what: string) => new Refusal(`${shownPath(snapshot.root, path)} ${what}.`).toError();
  const run = (command: string, path: string, result: string, values: Record<string, string>): void => {
    batch.run(command, { path }, values);
    if (!batch.snapshot.kind(result)) throw refusal(result, "is not where an import would look for it");
  };
  const isFolder = snapshot.kind(from) === "folder";
  const holdsPython = isFolder ? snapshot.pythonFiles().some((path) => isWithin(from, path)) : from.endsWith(".py");
  if (!holdsPython || !snapshot.isProject(from)) return;
  if (!snapshot.isProject(to) || (!isFolder && (!to.endsWith(".py") || basename(from) === "__init__.py"))) {
    throw refusal(from, "will no longer be the same module");
  }
  const renamed = join(dirname(from), basename(to));
  if (renamed !== from) run("rename_current_module", from, renamed, { new_name: basename(to, isFolder ? "" : ".py") });
  if (renamed === to) return;
  const folder = dirname(to);
  if (!batch.snapshot.kind(folder)) batch.apply([{ kind: "createFolder", path: folder }]);
  const isTop = sourceFolderOf(batch.snapshot, renamed.replace(/\.py$/, "")) === folder;
  run("move_current_module", renamed, to, { destination: isTop ? "." : moduleName(batch.snapshot, folder) });
}

/** The editor renames the files whatever the answer, so a refusal is a message and no edit. */
function followFiles(editor: Editor, files: readonly lsp.FileRename[]): lsp.WorkspaceEdit | null {
  const held = editor.session.projects.holding(pathOf(files[0]?.oldUri ?? "") ?? "/");
  if (!held) return null;
  const { project } = held;
  const snapshot = project.snapshot();
  const moves = new Batch(snapshot);
  try {
    for (const { oldUri, newUri } of files) {
      const [from, to] = [pathOf(oldUri), pathOf(newUri)];
      if (from === undefined || to === undefined || editor.plannedMoves.delete(`${from}\0${to}`)) continue;
      addMove(moves, project.spell(from), project.spell(to));
    }
  } catch (error) {
    if (!(error instanceof ProtocolError) || error.code === ErrorCode.cancelled) throw error;
    editor.show(lsp.MessageType.Warning, `Imports are not updated. ${editor.failure(error).message}`);
    return null;
  }
  editor.warn(moves.warnings);
  return moves.changes.length > 0 ? workspaceEdit(editor, snapshot, moves.changes, { textOnly: true }) : null;
}

export function serveRenamedFiles(editor: Editor): void {
  editor.connection.workspace.onWillRenameFiles(editor.handler(({ files }) => followFiles(editor, files)));
}
