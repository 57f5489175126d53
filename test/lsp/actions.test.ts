import assert from "node:assert/strict";
import { test } from "node:test";
import { languageServer } from "./client.ts";

const { server, notify, project, messages } = await languageServer({
  textDocument: { codeAction: { resolveSupport: { properties: ["edit"] } } },
});

const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });
const actions = (uri, selected, only?) =>
  server.call("textDocument/codeAction", {
    textDocument: { uri },
    range: selected,
    context: { diagnostics: [], only },
  });

test("an action is listed without its edit, and resolved with a name that is free", async () => {
  const { uri, edited } = project({ "main.py": "new_variable = 1\nprint('😀', 6 * 7)\n" });
  const listed = await actions(uri("main.py"), range(1, 12, 17), ["refactor.extract"]);
  assert.ok(listed.every(({ kind, edit }) => kind === "refactor.extract" && edit === undefined));
  const action = listed.find(({ title }) => title === "Extract variable: new_variable2");
  assert.deepEqual(edited((await server.call("codeAction/resolve", action)).edit), {
    "main.py": "new_variable = 1\nnew_variable2 = 6 * 7\nprint('😀', new_variable2)\n",
  });
});

test("every refactoring that can start there is listed, and a file that is not there has no actions", async () => {
  const { uri } = project({ "main.py": "def f(a):\n    return a\nf(1)\n" });
  const titles = async (only?) => (await actions(uri("main.py"), range(0, 4, 4), only)).map(({ title }) => title);
  const all = await titles();
  for (const title of ["Inline", "Organize imports", "Rename…", "Move…", "Change signature…"]) {
    assert.ok(all.includes(title), title);
  }
  assert.ok(!all.includes("Restructure…") && (await titles(["source"])).includes("Restructure…"));
  assert.equal(await actions("untitled:1", range(0, 0, 0)), null);
});

test("an action for text that has since changed is refused, in a message too", async () => {
  const { uri, open } = project({ "main.py": "print(6 * 7)\n" });
  open("main.py");
  const [action] = await actions(uri("main.py"), range(0, 6, 11), ["refactor.extract"]);
  notify("textDocument/didChange", {
    textDocument: { uri: uri("main.py"), version: 2 },
    contentChanges: [{ text: "print(1 + 2)\n" }],
  });
  assert.equal((await server.failure("codeAction/resolve", action)).code, -32801);
  assert.deepEqual(messages(), ["The file has changed since the action was offered."]);
});

test("ropewalk.run takes values, and asks the editor to apply the edit", async () => {
  const { uri, edited } = project({ "main.py": "old = 1  # old\n" });
  server.onMessage = ({ id }) => id !== undefined && server.send({ id, result: { applied: true } });
  const given = {
    command: "rename",
    uri: uri("main.py"),
    range: range(0, 0, 0),
    values: { new_name: "new", docs: true },
  };
  await server.call("workspace/executeCommand", { command: "ropewalk.run", arguments: [given] });
  const { params } = server.unasked.find(({ method }) => method === "workspace/applyEdit");
  assert.deepEqual(edited(params.edit), { "main.py": "new = 1  # new\n" });
});

test("a move of a file is refused if the editor can't make it", async () => {
  const { at } = project({ "main.py": "import lib\n", "lib.py": "" });
  const { message } = await server.failure("textDocument/rename", { ...at("main.py", 0, 8), newName: "tools" });
  assert.match(message, /has to rename a file, which the editor does not offer/);
});
