import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { languageServer } from "./client.ts";

const { server, notify, project, messages } = await languageServer({
  workspace: { workspaceEdit: { documentChanges: true, resourceOperations: ["rename"] } },
});

const FILES = {
  "geo/__init__.py": "",
  "geo/shapes.py": "def area(r):\n    return r\n\n\nsize = 1\n",
  "main.py": "from geo.shapes import area\r\nprint('😀', area(2))\r\n",
};

test("rename counts UTF-16 units, sees every unsaved document, and writes nothing", async () => {
  const { root, open, at, edited, uri } = project(FILES);
  open("geo/shapes.py", `# 😀\n${FILES["geo/shapes.py"]}`);
  open("new.py", "import main\nmain.area(1)\n");
  assert.deepEqual(await server.call("textDocument/prepareRename", at("main.py", 1, 13)), {
    range: { start: { line: 1, character: 12 }, end: { line: 1, character: 16 } },
    placeholder: "area",
  });
  const edit = await server.call("textDocument/rename", { ...at("main.py", 1, 13), newName: "extent" });
  assert.deepEqual(edited(edit), {
    "geo/shapes.py": "# 😀\ndef extent(r):\n    return r\n\n\nsize = 1\n",
    "main.py": "from geo.shapes import extent\r\nprint('😀', extent(2))\r\n",
    "new.py": "import main\nmain.extent(1)\n",
  });
  const versions = new Map(edit.documentChanges.map(({ textDocument }) => [textDocument.uri, textDocument.version]));
  assert.deepEqual([versions.get(uri("new.py")), versions.get(uri("main.py"))], [1, null]);
  assert.deepEqual(readFiles(root), FILES);
  notify("textDocument/didClose", { textDocument: { uri: uri("new.py") } });
});

test("a document follows its changes, and the disk again once it is closed", async () => {
  const { open, at, uri } = project({ "a.py": "old = 1\n" });
  const nameAt = async (line, character) =>
    (await server.call("textDocument/prepareRename", at("a.py", line, character))).placeholder;
  const change = (line, from, to, text) => ({
    range: { start: { line, character: from }, end: { line, character: to } },
    text,
  });
  open("a.py");
  const contentChanges = [change(0, 0, 0, "x = '😀'\r\n"), change(0, 8, 99, "; late = 2"), change(1, 0, 3, "new")];
  notify("textDocument/didChange", { textDocument: { uri: uri("a.py"), version: 2 }, contentChanges });
  assert.deepEqual([await nameAt(0, 10), await nameAt(1, 0)], ["late", "new"]);
  notify("textDocument/didClose", { textDocument: { uri: uri("a.py") } });
  assert.equal(await nameAt(0, 0), "old");
});

test("a refusal is an error that names the place", async () => {
  const { at } = project(FILES);
  const { code, message } = await server.failure("textDocument/rename", {
    ...at("geo/shapes.py", 0, 5),
    newName: "size",
  });
  assert.equal(code, -32803);
  assert.match(message, /^geo\/shapes.py:\d+:\d+: .*`size`/);
});

test("a file outside every workspace folder is served, with a warning of how far the search went", async () => {
  project({});
  const uri = pathToFileURL(join(temporaryFolder({ "lone.py": "x = 1\nprint(x)\n" }), "lone.py")).href;
  const edit = await server.call("textDocument/rename", {
    textDocument: { uri },
    position: { line: 0, character: 0 },
    newName: "y",
  });
  assert.equal(edit.documentChanges[0].edits.length, 2);
  assert.match(messages()[0], /in no workspace folder/);
});

test("renaming a module edits first, and then moves its file", async () => {
  const { at, uri, edited } = project(FILES);
  const edit = await server.call("textDocument/rename", { ...at("main.py", 0, 10), newName: "forms" });
  assert.match(edited(edit)["main.py"], /^from geo.forms import/);
  assert.deepEqual(edit.documentChanges.at(-1), {
    kind: "rename",
    oldUri: uri("geo/shapes.py"),
    newUri: uri("geo/forms.py"),
  });
  assert.equal(await server.call("workspace/willRenameFiles", { files: [edit.documentChanges.at(-1)] }), null);
});

test("willRenameFiles gives the edits under the old names, and leaves the move to the editor", async () => {
  const { uri, edited } = project({ ...FILES, "geo/own.py": "import geo.shapes\n", "notes.txt": "" });
  const will = (from, to) =>
    server.call("workspace/willRenameFiles", { files: [{ oldUri: uri(from), newUri: uri(to) }] });
  const edit = await will("geo", "space");
  assert.ok(edit.documentChanges.every(({ kind }) => kind === undefined));
  assert.equal(edited(edit)["geo/own.py"], "import space.shapes\n");
  assert.match(edited(await will("geo/shapes.py", "forms.py"))["main.py"], /^from forms import area\r\n/);
  assert.equal(await will("notes.txt", "more.txt"), null);
  assert.equal(await will("geo/shapes.py", "geo/not a name.py"), null);
  assert.match(messages().at(-1), /^Imports are not updated.*not a Python name/);
});
