import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { languageServer } from "./client.ts";

const { server, project } = await languageServer({
  window: { showDocument: { support: true } },
  textDocument: { codeAction: { resolveSupport: { properties: ["edit"] } } },
});

const range = { start: { line: 0, character: 4 }, end: { line: 0, character: 4 } };
const FILES = { "main.py": "def f(a, b):\n    return a - b\nprint(f(1, 2))\n", "lib.py": "" };

/** Does `act`, and replies to the server as an editor would, until it sends `method`. */
function until(method, act, choice = "Perform") {
  const results = {
    "window/showDocument": { success: true },
    "window/showMessageRequest": { title: choice },
    "workspace/applyEdit": { applied: true },
  };
  return new Promise((resolve, reject) => {
    server.onMessage = (message) => {
      if (message.id !== undefined) server.send({ id: message.id, result: results[message.method] });
      if (message.method === method) resolve(message.params);
      else if (/showMessage$|applyEdit/.test(message.method)) reject(new Error(JSON.stringify(message)));
    };
    act()?.catch(reject);
  });
}

async function openForm(uri, title) {
  const context = { diagnostics: [], only: ["refactor", "source"] };
  const listed = await server.call("textDocument/codeAction", { textDocument: { uri }, range, context });
  const action = listed.find((each) => each.title === title);
  const { command } = await server.call("codeAction/resolve", action);
  const shown = await until("window/showDocument", () => server.call("workspace/executeCommand", command));
  const path = fileURLToPath(shown.uri);
  const text = readFileSync(path, "utf8");
  return { path, text, save: (from, to) => () => writeFileSync(path, text.replace(from, to)) };
}

test("a form starts with the present values, outlives a refusal, and its edit is applied", async () => {
  const { uri, edited } = project(FILES);
  const { text, save } = await openForm(uri("main.py"), "Change signature…");
  assert.match(text, /^signature \(a, b\)$/m);
  assert.match((await until("window/showMessage", save("(a, b)", "(a)"))).message, /^main.py:2:16: .*`b`/);
  assert.match((await until("window/showMessage", save("autodef", "autodf"))).message, /Did you mean `autodef`/);
  const { edit } = await until("workspace/applyEdit", save("(a, b)", "(b, a)"));
  assert.deepEqual(edited(edit), { "main.py": "def f(b, a):\n    return a - b\nprint(f(2, 1))\n" });
});

test("a save does nothing unless the user agrees", async () => {
  const { uri, edited } = project(FILES);
  const { save } = await openForm(uri("main.py"), "Move…");
  const asked = await until("window/showMessageRequest", save(/^destination/m, "$& li"), "Cancel");
  assert.equal(asked.message, "Move: li");
  const { edit } = await until("workspace/applyEdit", save(/^destination/m, "$& lib"));
  assert.equal(edited(edit)["lib.py"], "def f(a, b):\n    return a - b\n");
});

test("values of several lines may hold comments, and be saved with a byte-order mark and CRLF", async () => {
  const { uri, edited } = project(FILES);
  const { save } = await openForm(uri("main.py"), "Restructure…");
  const filled = (text) =>
    `\ufeff${text}`
      .replace(/^pattern\n /m, "$&print(f(1, 2))")
      .replace(/^goal\n /m, "$&x = 1\n # Why.\n print(x)")
      .replaceAll("\n", "\r\n");
  const { edit } = await until("workspace/applyEdit", save(/^.*$/s, filled));
  assert.equal(edited(edit)["main.py"], "def f(a, b):\n    return a - b\nx = 1\n# Why.\nprint(x)\n");
});

test("a form is stale once its module changes, and its file goes with the next form or the server", async () => {
  const { uri, open } = project(FILES);
  const first = await openForm(uri("main.py"), "Move…");
  open("main.py", `def g(): pass\n${FILES["main.py"]}`);
  const { message } = await until("window/showMessage", first.save(/^destination/m, "$& lib"));
  assert.equal(message, "main.py has changed since the form was opened. Start again.");
  const second = await openForm(uri("main.py"), "Move…");
  assert.deepEqual([existsSync(first.path), existsSync(second.path)], [false, true]);
  await server.close();
  assert.equal(existsSync(second.path), false);
});
