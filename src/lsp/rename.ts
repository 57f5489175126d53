/** Renaming a symbol, and following a file that the editor is about to rename. */
import { basename, dirname, join } from "node:path";
import * as lsp from "vscode-languageserver";
import { ErrorCode, ProtocolError, Refusal, unlessRefused } from "../protocol/errors.ts";
import type { Warning } from "../protocol/places.ts";
import { moduleName, sourceFolderOf } from "../semantics/modules/resolution.ts";
import { commandNamed, planNamed, prepare } from "../session/commands.ts";
import { shownPath } from "../session/places.ts";
import type { Change } from "../workspace/change.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Editor } from "./editor.ts";
import { pathOf, rangeOf, wordAt } from "./positions.ts";
import { editFor, workspaceEdit } from "./workspace-edit.ts";

export const renameCapabilities: lsp.ServerCapabilities = { renameProvider: { prepareProvider: true } };

export const renamedFiles: lsp.FileOperationRegistrationOptions = {
  filters: [
    { scheme: "file", pattern: { glob: "**/*.py", matches: "file" } },
    { scheme: "file", pattern: { glob: "**", matches: "folder" } },
  ],
};

/** The refactorings that take modules to where the editor will put them. */
class ModuleMoves {
  readonly changes: Change[] = [];
  readonly warnings: Warning[] = [];

  constructor(private snapshot: Snapshot) {}

  add(from: string, to: string): void {
    const isFolder = this.snapshot.kind(from) === "folder";
    const holdsPython = isFolder
      ? this.snapshot.pythonFiles().some((path) => isWithin(from, path))
      : from.endsWith(".py");
    if (!holdsPython || !this.snapshot.isProject(from)) return;
    if (!this.snapshot.isProject(to) || (!isFolder && (!to.endsWith(".py") || basename(from) === "__init__.py"))) {
      throw new Refusal(`${shownPath(this.snapshot.root, from)} will no longer be the same module.`).toError();
    }
    const renamed = join(dirname(from), basename(to));
    if (renamed !== from)
      this.run("rename_current_module", from, renamed, { new_name: basename(to, isFolder ? "" : ".py") });
    if (renamed === to) return;
    const folder = dirname(to);
    if (!this.snapshot.kind(folder)) this.apply([{ kind: "createFolder", path: folder }]);
    const isTop = sourceFolderOf(this.snapshot, renamed.replace(/\.py$/, "")) === folder;
    this.run("move_current_module", renamed, to, { destination: isTop ? "." : moduleName(this.snapshot, folder) });
  }

  private run(command: string, path: string, to: string, values: Record<string, string>): void {
    const { changes, warnings } = planNamed(this.snapshot, command, { path }, values);
    this.apply(changes);
    this.warnings.push(...warnings);
    if (this.snapshot.kind(to)) return;
    throw new Refusal(`${shownPath(this.snapshot.root, to)} is not where an import would look for it.`).toError();
  }

  private apply(changes: readonly Change[]): void {
    this.snapshot = this.snapshot.with(changes);
    for (const change of changes) this.changes.push(change);
  }
}

/** The editor renames the files whatever the answer, so a refusal is a message and no edit. */
function followFiles(editor: Editor, files: readonly lsp.FileRename[]): lsp.WorkspaceEdit | null {
  const held = editor.session.projects.holding(pathOf(files[0]?.oldUri ?? "") ?? "/");
  if (!held) return null;
  const { project } = held;
  const snapshot = project.snapshot();
  const moves = new ModuleMoves(snapshot);
  try {
    for (const { oldUri, newUri } of files) {
      const [from, to] = [pathOf(oldUri), pathOf(newUri)];
      if (from === undefined || to === undefined || editor.plannedMoves.delete(`${from}\0${to}`)) continue;
      moves.add(project.spell(from), project.spell(to));
    }
  } catch (error) {
    if (!(error instanceof ProtocolError) || error.code === ErrorCode.cancelled) throw error;
    editor.show(lsp.MessageType.Warning, `Imports are not updated. ${editor.failure(error).message}`);
    return null;
  }
  editor.warn(moves.warnings);
  return moves.changes.length > 0 ? workspaceEdit(editor, snapshot, moves.changes, { textOnly: true }) : null;
}

export function serveRename(editor: Editor): void {
  const { connection } = editor;
  connection.onPrepareRename(
    editor.handler(({ textDocument, position }) => {
      const { snapshot, where, file, offset } = editor.site(textDocument.uri, position);
      unlessRefused(prepare(snapshot, commandNamed("rename"), where));
      const word = wordAt(file, offset);
      return { range: rangeOf(file, word), placeholder: file.text.slice(word.start, word.end) };
    }),
  );
  connection.onRenameRequest(
    editor.handler(({ textDocument, position, newName }) =>
      editFor(editor, editor.site(textDocument.uri, position), "rename", { new_name: newName }),
    ),
  );
  connection.workspace.onWillRenameFiles(editor.handler(({ files }) => followFiles(editor, files)));
}
