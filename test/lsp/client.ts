import { join, relative } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Daemon } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

/** One server for a test file, with a workspace folder for each project. */
export async function languageServer(capabilities) {
  const server = new Daemon("lsp");
  after(() => server.close());
  const notify = (method, params) => server.send({ method, params });
  await server.call("initialize", { processId: null, rootUri: null, capabilities });
  notify("initialized", {});

  function project(files) {
    const root = temporaryFolder(files);
    const uri = (name) => pathToFileURL(join(root, name)).href;
    const nameOf = (each) => relative(root, fileURLToPath(each));
    const texts = readFiles(root);
    notify("workspace/didChangeWorkspaceFolders", { event: { added: [{ uri: uri(""), name: "" }], removed: [] } });
    server.unasked.length = 0;
    return {
      root,
      uri,
      open(name, text = texts[name]) {
        texts[name] = text;
        notify("textDocument/didOpen", { textDocument: { uri: uri(name), languageId: "python", version: 1, text } });
      },
      at: (name, line, character) => ({ textDocument: { uri: uri(name) }, position: { line, character } }),
      /** `main.py:0:4-8` */
      place: ({ uri, range: { start, end } }) => `${nameOf(uri)}:${start.line}:${start.character}-${end.character}`,
      /** The new text of each file that a workspace edit edits. */
      edited({ documentChanges = [], changes = {} }) {
        const own = documentChanges.flatMap(({ textDocument, edits }) => (edits ? [[textDocument.uri, edits]] : []));
        const all = [...own, ...Object.entries(changes)];
        return Object.fromEntries(
          all.map(([each, edits]) => [nameOf(each), applied(texts[nameOf(each)] ?? "", edits)]),
        );
      },
    };
  }

  const messages = () =>
    server.unasked.filter(({ method }) => method === "window/showMessage").map(({ params }) => params.message);
  return { server, notify, project, messages };
}

export function applied(text: string, edits) {
  const lines = text.split(/(?<=\n)/);
  const offset = ({ line, character }) => lines.slice(0, line).join("").length + character;
  const spans = edits.map(({ range, newText }) => [offset(range.start), offset(range.end), newText]);
  return spans
    .toSorted((a, b) => a[0] - b[0])
    .reduceRight((now, [start, end, newText]) => now.slice(0, start) + newText + now.slice(end), text);
}
