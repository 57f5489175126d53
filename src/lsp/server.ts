/** `ropewalk lsp`: the Language Server Protocol on stdio. It writes no source file: the editor applies each edit. */
import * as lsp from "vscode-languageserver";
import { createConnection } from "vscode-languageserver/node";
import { readParams } from "../protocol/method.ts";
import { projectMethods } from "../protocol/project.ts";
import { VERSION } from "../protocol/version.ts";
import { Stdio } from "../rpc/stdio.ts";
import { Session } from "../session/session.ts";
import { actionCapabilities, serveActions } from "./actions.ts";
import { assistCapabilities, serveAssist } from "./assist.ts";
import { Editor } from "./editor.ts";
import { navigationCapabilities, serveNavigation } from "./navigation.ts";
import { pathOf } from "./positions.ts";
import { renameCapabilities, serveRename } from "./rename.ts";
import { renamedFiles, serveRenamedFiles } from "./renamed-files.ts";

const capabilities: lsp.ServerCapabilities = {
  positionEncoding: lsp.PositionEncodingKind.UTF16,
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental },
  workspace: {
    workspaceFolders: { supported: true, changeNotifications: true },
    fileOperations: { willRename: renamedFiles },
  },
  ...renameCapabilities,
  ...actionCapabilities,
  ...navigationCapabilities,
  ...assistCapabilities,
};

const projectOptions = projectMethods["project/open"].params.pick({ prefs: true, ropeFolder: true }).loose();

function serveLifecycle(editor: Editor): void {
  const { connection, session } = editor;
  connection.onInitialize(
    editor.handler((params) => {
      const { prefs, ropeFolder } = readParams(projectOptions, params.initializationOptions);
      editor.options = { prefs: prefs ?? {}, ropeFolder };
      editor.capabilities = params.capabilities ?? {};
      const uris = params.workspaceFolders?.length ? params.workspaceFolders.map(({ uri }) => uri) : [params.rootUri];
      for (const uri of uris) editor.openProject(uri ? pathOf(uri) : (params.rootPath ?? undefined));
      return { capabilities, serverInfo: { name: "ropewalk", version: VERSION } };
    }),
  );
  connection.onInitialized(() => {
    connection.onNotification(lsp.DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
      const gone = session.projects.all.filter((project) =>
        removed.some(({ uri }) => project.spell(pathOf(uri) ?? "/") === project.root),
      );
      for (const project of gone) session.projects.close(project).catch(console.error);
      for (const { uri } of added) editor.openProject(pathOf(uri));
    });
  });
  connection.onShutdown(() => session.close());
}

function serveDocuments(editor: Editor): void {
  const { connection, documents } = editor;
  connection.onDidOpenTextDocument(({ textDocument }) => {
    if (pathOf(textDocument.uri) === undefined) return;
    const { project, path } = editor.resolve(textDocument.uri);
    documents.put(project.workspace.narrowSnapshot().canonical(path), textDocument);
  });
  connection.onDidChangeTextDocument((params) => documents.change(params));
  connection.onDidCloseTextDocument(({ textDocument }) => documents.close(textDocument.uri));
}

export function serveLsp(): void {
  const session = new Session({ watch: true });
  const stdio = new Stdio(() => session.close());
  const editor = new Editor(createConnection(stdio.reader, stdio.writer), session, stdio);
  serveLifecycle(editor);
  serveDocuments(editor);
  for (const serve of [serveRename, serveRenamedFiles, serveActions, serveNavigation, serveAssist]) serve(editor);
  editor.connection.listen();
}
