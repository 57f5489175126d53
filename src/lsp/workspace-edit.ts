/** A change set as the edit that an editor applies itself. */
import * as lsp from "vscode-languageserver";
import { Refusal } from "../protocol/errors.ts";
import type { Values } from "../protocol/shapes.ts";
import { planNamed } from "../session/commands.ts";
import type { TextEdit } from "../syntax/ast.ts";
import { editBetween } from "../syntax/text-edits.ts";
import type { Change } from "../workspace/change.ts";
import { isWithin, rebase } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Editor, Site } from "./editor.ts";
import { rangeOf, uriOf } from "./positions.ts";

type Operation = lsp.CreateFile | lsp.RenameFile | lsp.DeleteFile;

export function textEdits(file: SourceFile, edits: readonly TextEdit[]): lsp.TextEdit[] {
  const { usual } = file.format.lineEnds;
  return edits.map((edit) => ({ range: rangeOf(file, edit), newText: edit.text.replaceAll("\n", usual) }));
}

/** The edits to the files that exist now, under the names that they have now, wherever the changes move them. */
function editsInPlace(snapshot: Snapshot, changes: readonly Change[]): Map<SourceFile, readonly TextEdit[]> {
  const edited = new Map<SourceFile, { edits: readonly TextEdit[]; now: SourceFile }>();
  const moves = changes.flatMap((change, index) => (change.kind === "move" ? [{ ...change, index }] : []));
  for (const [index, change] of changes.entries()) {
    if (change.kind !== "edit") continue;
    const path = moves
      .filter((move) => move.index < index)
      .reduceRight((each, { path: from, to }) => (isWithin(to, each) ? rebase(each, to, from) : each), change.path);
    const file = snapshot.file(path);
    if (!file) continue;
    const earlier = edited.get(file);
    const now = (earlier?.now ?? file).edited(change.edits);
    edited.set(file, { now, edits: earlier ? [editBetween(file.text, now.text)] : change.edits });
  }
  return new Map([...edited].map(([file, { edits }]) => [file, edits]));
}

/** What comes after the edits. An editor makes the folders above what it creates or moves. */
function fileOperations(snapshot: Snapshot, changes: readonly Change[]): (Operation | lsp.TextDocumentEdit)[] {
  return changes.flatMap((change, index): (Operation | lsp.TextDocumentEdit)[] => {
    const uri = uriOf(change.path);
    const later = (): readonly Change[] => changes.slice(index + 1);
    switch (change.kind) {
      case "edit":
        return [];
      case "move":
        return [lsp.RenameFile.create(uri, uriOf(change.to))];
      case "remove":
        return [lsp.DeleteFile.create(uri, { recursive: true })];
      case "createFolder":
        return later().some((each) => isWithin(change.path, each.kind === "move" ? each.to : each.path))
          ? []
          : [lsp.CreateFile.create(`${uri}/`)];
      default: {
        const text = snapshot.with(changes).file(change.path)?.text ?? change.text;
        const filling = lsp.TextDocumentEdit.create({ uri, version: null }, [
          lsp.TextEdit.insert({ line: 0, character: 0 }, text),
        ]);
        return text === "" ? [lsp.CreateFile.create(uri)] : [lsp.CreateFile.create(uri), filling];
      }
    }
  });
}

/** All edits of text come first, since an editor that has just moved a folder may not know its files' new names. */
export function workspaceEdit(
  editor: Editor,
  snapshot: Snapshot,
  changes: readonly Change[],
  { textOnly = false } = {},
): lsp.WorkspaceEdit {
  const { documentChanges, resourceOperations = [] } = editor.capabilities.workspace?.workspaceEdit ?? {};
  const operations = textOnly ? [] : fileOperations(snapshot, changes);
  for (const each of operations) {
    if (!("kind" in each) || resourceOperations.includes(each.kind)) continue;
    const reason = `This has to ${each.kind} a file, which the editor does not offer. Run it from the command line.`;
    throw new Refusal(reason).toError();
  }
  const edits = [...editsInPlace(snapshot, changes)].map(([file, own]) => ({
    textDocument: { uri: editor.uriOf(file.path), version: editor.documents.at(file.path)?.version ?? null },
    edits: textEdits(file, own),
  }));
  if (documentChanges || operations.length > 0) return { documentChanges: [...edits, ...operations] };
  return { changes: Object.fromEntries(edits.map(({ textDocument, edits: own }) => [textDocument.uri, own])) };
}

/** The edit of a refactoring. Its warnings are shown. */
export function editFor(editor: Editor, { snapshot, where }: Site, name: string, values: Values): lsp.WorkspaceEdit {
  const { changes, warnings } = planNamed(snapshot, name, where, values);
  const edit = workspaceEdit(editor, snapshot, changes);
  editor.plannedMoves = new Set(
    changes.flatMap((change) => (change.kind === "move" ? `${change.path}\0${change.to}` : [])),
  );
  const isLone = !editor.session.projects.holding(where.path);
  const message = `The file is in no workspace folder, so uses were looked for only near it, in ${snapshot.root}.`;
  editor.warn(isLone ? [{ message }, ...warnings] : warnings);
  return edit;
}
