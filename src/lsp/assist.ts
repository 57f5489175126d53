/** Completion with auto-import, hover and signature help. */
import * as lsp from "vscode-languageserver";
import type { Calltip, Proposal } from "../protocol/assist.ts";
import type { Chosen } from "../protocol/assist-autoimport.ts";
import { offsetAt } from "../session/places.ts";
import type { Request } from "../session/request.ts";
import type { Editor, Site } from "./editor.ts";
import { rangeOf, wordAt } from "./positions.ts";
import { textEdits } from "./workspace-edit.ts";

export const assistCapabilities: lsp.ServerCapabilities = {
  completionProvider: { triggerCharacters: ["."], resolveProvider: true },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
};

const ITEM_KINDS: Record<Proposal["detail"], lsp.CompletionItemKind> = {
  class: lsp.CompletionItemKind.Class,
  function: lsp.CompletionItemKind.Function,
  method: lsp.CompletionItemKind.Method,
  property: lsp.CompletionItemKind.Property,
  instance: lsp.CompletionItemKind.Variable,
  parameter: lsp.CompletionItemKind.Variable,
  module: lsp.CompletionItemKind.Module,
  keyword: lsp.CompletionItemKind.Keyword,
  template: lsp.CompletionItemKind.Snippet,
};

/** An editor that never resolves an item needs each import's edit at once, so it is offered only this many. */
const IMPORTS_AT_ONCE = 10;

interface ImportData extends Chosen {
  readonly uri: string;
}

async function withImport(editor: Editor, item: lsp.CompletionItem, request: Request): Promise<lsp.CompletionItem> {
  if (!item.data || item.additionalTextEdits) return item;
  const { uri, ...chosen }: ImportData = item.data;
  const { file } = editor.site(uri, { line: 0, character: 0 });
  const { edits } = await editor.session.call(
    "autoimport/edit",
    { path: file.path, text: file.text, ...chosen },
    request,
  );
  const spans = edits.map(({ position, end, text }) => ({
    start: offsetAt(file, position),
    end: offsetAt(file, end),
    text,
  }));
  return { ...item, additionalTextEdits: textEdits(file, spans) };
}

async function complete(
  editor: Editor,
  { textDocument: { uri }, position }: lsp.CompletionParams,
  request: Request,
): Promise<lsp.CompletionList> {
  const { file, offset, asked } = editor.site(uri, position);
  const { start, proposals, isIncomplete } = await editor.session.call("assist/complete", asked, request);
  const range = rangeOf(file, { start: offsetAt(file, start), end: offset });
  const items = proposals.map(
    ({ name, kind, detail, doc, module, text, default: initial }, rank): lsp.CompletionItem => ({
      label: name,
      kind: ITEM_KINDS[detail],
      detail: module === undefined ? initial && `= ${initial}` : `import from ${module}`,
      documentation: doc,
      sortText: String(rank).padStart(6, "0"),
      textEdit: { range, newText: text ?? name },
      data: module && { uri, name, module, kind: kind === "parameter" ? undefined : kind },
    }),
  );
  const { resolveSupport } = editor.capabilities.textDocument?.completion?.completionItem ?? {};
  if (resolveSupport?.properties.includes("additionalTextEdits")) return { isIncomplete, items };
  const offered = items.filter(({ data }) => !data);
  for (const item of items.filter(({ data }) => data).slice(0, IMPORTS_AT_ONCE))
    offered.push(await withImport(editor, item, request));
  return { isIncomplete: isIncomplete || offered.length < items.length, items: offered };
}

async function hover(editor: Editor, { file, offset, asked }: Site, request: Request): Promise<lsp.Hover | null> {
  const { text } = await editor.session.call("assist/doc", asked, request);
  if (text === null) return null;
  const range = rangeOf(file, wordAt(file, offset));
  if (!editor.capabilities.textDocument?.hover?.contentFormat?.includes(lsp.MarkupKind.Markdown)) {
    return { range, contents: { kind: lsp.MarkupKind.PlainText, value: text } };
  }
  // A docstring is not Markdown, and its lines and indents carry meaning.
  const fence = "`".repeat((text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3));
  return { range, contents: { kind: lsp.MarkupKind.Markdown, value: `${fence}text\n${text}\n${fence}` } };
}

function signatureHelp(editor: Editor, { text, parameters = [], activeParameter }: Calltip): lsp.SignatureHelp | null {
  if (text === null) return null;
  const takesOffsets =
    editor.capabilities.textDocument?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport;
  let end = text.indexOf("(");
  const labels = parameters.map((label): lsp.ParameterInformation => {
    const start = text.indexOf(label, end);
    end = start + label.length;
    return { label: takesOffsets ? [start, end] : label };
  });
  // An index past the last marks none, where a missing one would mark the first.
  return {
    signatures: [{ label: text, parameters: labels }],
    activeSignature: 0,
    activeParameter: activeParameter ?? labels.length,
  };
}

export function serveAssist(editor: Editor): void {
  const { connection, session } = editor;
  connection.onCompletion(editor.query((params, request) => complete(editor, params, request)));
  connection.onCompletionResolve(editor.handler((item, request) => withImport(editor, item, request)));
  connection.onHover(
    editor.query(({ textDocument, position }, request) =>
      hover(editor, editor.site(textDocument.uri, position), request),
    ),
  );
  connection.onSignatureHelp(
    editor.query(async ({ textDocument, position }, request) =>
      signatureHelp(
        editor,
        await session.call("assist/calltip", editor.site(textDocument.uri, position).asked, request),
      ),
    ),
  );
}
