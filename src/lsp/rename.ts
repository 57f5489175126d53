/** Renaming a symbol. */
import type * as lsp from "vscode-languageserver";
import { unlessRefused } from "../protocol/errors.ts";
import { commandNamed, prepare } from "../session/commands.ts";
import type { Editor } from "./editor.ts";
import { rangeOf, wordAt } from "./positions.ts";
import { editFor } from "./workspace-edit.ts";

export const renameCapabilities: lsp.ServerCapabilities = { renameProvider: { prepareProvider: true } };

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
}
