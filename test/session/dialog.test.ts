import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { Daemon } from "../support/client.ts";
import { readFiles, temporaryFolder, writeFiles } from "../support/folders.ts";

const daemon = new Daemon();
after(() => daemon.close());

const USER = "from shapes import area\nprint(area(2))\n";
const FILES = { "main.py": USER, "shapes.py": "def area(r):\n    return r\n\n\ndef size():\n    pass\n" };
const AT_AREA = { path: "shapes.py", position: { line: 1, column: 5 } };

async function open(more = {}) {
  const root = temporaryFolder({ ...FILES, ...more });
  await daemon.call("project/open", { root });
  return root;
}

async function previewed() {
  const dialogId = await daemon.start("rename", AT_AREA, { new_name: "surface" });
  await daemon.call("dialog/preview", { dialogId });
  return { dialogId };
}

test("a dialog describes itself, takes values as they are typed, and ends when performed", async () => {
  const root = await open();
  const { dialogId, questions, actions } = await daemon.call("dialog/start", { command: "rename", ...AT_AREA });
  assert.deepEqual(questions, [{ name: "new_name", prompt: "New name", kind: "text", value: "area" }]);
  assert.deepEqual(actions, ["perform", "preview", "cancel"]);
  const { options } = await daemon.call("dialog/batchset", { dialogId, text: "new_name surface\ndocs 1\n" });
  assert.equal(options.find(({ name }) => name === "docs").value, "yes");
  await daemon.call("dialog/set", { dialogId, values: { docs: false, in_hierarchy: "no" } });
  const { changed } = await daemon.call("dialog/perform", { dialogId });
  assert.deepEqual(changed, [join(root, "main.py"), join(root, "shapes.py")]);
  assert.equal((await daemon.failure("dialog/perform", { dialogId })).code, 1003);
});

test("one bad value sets none, and the error says what is allowed", async () => {
  await open();
  const dialogId = await daemon.start("rename", AT_AREA);
  const set = (values) => daemon.failure("dialog/set", { dialogId, values: { new_name: "surface", ...values } });
  assert.deepEqual((await set({ unsure: "maybe" })).data, { field: "unsure", allowed: ["likely", "ignore", "match"] });
  assert.equal((await set({ dosc: "yes" })).message, "Rename has no option `dosc`. Did you mean `docs`?");
  assert.equal((await set({ toString: "x" })).code, -32602);
  assert.equal((await set({ resources: true })).code, -32602);
  assert.equal((await daemon.call("dialog/set", { dialogId, values: {} })).questions[0].value, "area");
});

test("a refused perform leaves the dialog open", async () => {
  const root = await open();
  const dialogId = await daemon.start("rename", AT_AREA, { new_name: "size" });
  assert.equal((await daemon.failure("dialog/perform", { dialogId })).code, 1001);
  await daemon.call("dialog/set", { dialogId, values: { new_name: "surface" } });
  await daemon.call("dialog/perform", { dialogId });
  assert.match(readFiles(root)["main.py"], /surface\(2\)/);
});

test("a place that can't be used is refused at the start, with the cause", async () => {
  await open({ "broken.py": "x = 1\ndef (:\n", "notes.txt": "x", "venv/lib.py": "x = 1\n" });
  const at = (path, line = 1, column = 1) => ({ command: "rename", path, position: { line, column } });
  for (const [params, code, message] of [
    [at("broken.py"), 1001, /^broken.py does not parse, at line 2/],
    [at("notes.txt"), 1001, /not a Python file/],
    [at("venv/lib.py"), 1001, /is ignored/],
    [at("gone.py"), 1003, /no file gone.py/],
    [at("."), 1003, /is a folder/],
    [at("main.py", 9), -32602, /no line 9/],
    [at("main.py", 1, 99), -32602, /ends at column 24/],
    [{ ...at("main.py", 2), end: { line: 1, column: 1 } }, -32602, /ends before it starts/],
    [{ command: "rename", path: "main.py" }, -32602, /needs a position/],
    [{ command: "renmae" }, -32602, /Did you mean `rename`/],
  ]) {
    await assert.rejects(daemon.call("dialog/start", params), { code, message });
  }
});

test("a dialog is stale once its own file changes, and follows any other", async () => {
  const root = await open();
  const [first, second] = [
    await daemon.start("rename", AT_AREA, { new_name: "a" }),
    await daemon.start("rename", AT_AREA, { new_name: "b" }),
  ];
  writeFiles(root, { "late.py": USER });
  assert.equal((await daemon.call("dialog/perform", { dialogId: first })).changed.length, 3);
  const { code, data } = await daemon.failure("dialog/perform", { dialogId: second });
  assert.deepEqual([code, data.path], [1002, join(root, "shapes.py")]);
});

test("after a preview, perform does what was shown or is stale, until the next preview", async () => {
  for (const name of ["main.py", "late.py"]) {
    const root = await open();
    const dialog = await previewed();
    writeFiles(root, { [name]: `${USER}# mine\n` });
    for (const _ of ["once", "again"]) {
      const { code, data } = await daemon.failure("dialog/perform", dialog);
      assert.deepEqual([code, data.path], [1002, join(root, name)]);
    }
    await daemon.call("dialog/preview", dialog);
    await daemon.call("dialog/perform", dialog);
    assert.match(readFiles(root)[name], /surface.*# mine/s);
  }
});

test("an edit that has no bearing on a preview does not make it stale", async () => {
  const root = await open();
  const dialog = await previewed();
  writeFiles(root, { "other.py": "area = 1\n" });
  assert.equal((await daemon.call("dialog/perform", dialog)).changed.length, 2);
});

test("a search has no preview, and gives locations", async () => {
  await open();
  const { dialogId, actions } = await daemon.call("dialog/start", { command: "find_occurrences", ...AT_AREA });
  assert.deepEqual(actions, ["search", "cancel"]);
  assert.equal((await daemon.failure("dialog/preview", { dialogId })).code, 1001);
  assert.equal((await daemon.call("dialog/perform", { dialogId })).locations.length, 3);
});

test("dialogs end when cancelled, when their project closes, and when too many are abandoned", async () => {
  await open();
  const ids = [];
  for (let count = 0; count < 66; count++) ids.push(await daemon.start("rename", AT_AREA));
  const isOpen = (dialogId) => daemon.call("dialog/set", { dialogId, values: {} }).then(Boolean, () => false);
  await daemon.call("dialog/cancel", { dialogId: ids[64] });
  assert.deepEqual(await Promise.all([ids[0], ids[64], ids[65]].map(isOpen)), [false, false, true]);
  await daemon.call("project/close");
  assert.equal(await isOpen(ids[65]), false);
});
