import assert from "node:assert/strict";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Session } from "../../src/session/session.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

const session = new Session({ watch: false });
after(() => session.close());

async function open(files) {
  const root = temporaryFolder(files);
  await session.call("project/open", { root });
  return root;
}

const apply = (...changes) => session.call("change/apply", { description: "Script", changes });

test("changes go in order, as one entry, and a preview writes nothing", async () => {
  const files = { "a.py": "x = 1\r\ny = 1\r\n", "old/b.py": "b\n" };
  const root = await open(files);
  const changes = [
    { kind: "createFolder", path: "pkg" },
    { kind: "createFile", path: "pkg/new.py", text: "one\n" },
    { kind: "contents", path: "pkg/new.py", oldText: "one\n", text: "two\n" },
    { kind: "move", path: "a.py", to: "pkg/a.py" },
    { kind: "replace", path: "pkg/a.py", old: "1", new: "2\nz = 3", position: { line: 2, column: 5 } },
    { kind: "remove", path: "old" },
  ];
  const { diff } = await session.call("change/apply", { description: "Script", changes, preview: true });
  assert.match(diff, /rename to pkg\/a.py/);
  assert.deepEqual(readFiles(root), files);

  await apply(...changes);
  assert.deepEqual(readFiles(root), { "pkg/a.py": "x = 1\r\ny = 2\r\nz = 3\r\n", "pkg/new.py": "two\n" });
  await session.call("history/undo", {});
  assert.deepEqual(readFiles(root), files);
});

test("a change that does not fit says why, and the ones before it are not made", async () => {
  const files = { "a.py": "x = x\n", "latin.py": "# coding: latin-1\n", "pkg/b.py": "" };
  const root = await open(files);
  for (const [change, code, message] of [
    [{ kind: "contents", path: "a.py", oldText: "y", text: "" }, 1002, /does not hold `oldText`/],
    [{ kind: "replace", path: "a.py", old: "y", new: "" }, 1002, /does not hold `old`/],
    [{ kind: "replace", path: "a.py", old: "x", new: "", position: { line: 9, column: 1 } }, 1002, /at that position/],
    [{ kind: "replace", path: "a.py", old: "x", new: "" }, -32602, /more than once/],
    [{ kind: "contents", path: "gone.py", text: "" }, 1003, /no file gone.py/],
    [{ kind: "contents", path: "latin.py", text: "# coding: latin-1\n'€'" }, 1001, /can't be written/],
    [{ kind: "createFile", path: "a.py" }, 1001, /already exists/],
    [{ kind: "createFile", path: "a.py/b.py" }, 1001, /a\.py/],
    [{ kind: "move", path: "a.py", to: "pkg/b.py" }, 1001, /already exists/],
    [{ kind: "move", path: "pkg", to: "pkg/sub" }, 1001, /into itself/],
    [{ kind: "remove", path: "." }, 1001, /not inside the project/],
    [{ kind: "remove", path: ".ropeproject" }, 1001, /\.ropeproject/],
    [{ kind: "chmod", path: "a.py" }, -32602, /changes.1.kind/],
  ]) {
    await assert.rejects(apply({ kind: "createFile", path: "first.py" }, change), { code, message });
  }
  assert.deepEqual(readFiles(root), files);
});

test("a path outside the project is refused, through a link too", async () => {
  const outside = temporaryFolder({ "theirs.py": "" });
  const root = await open({ "a.py": "" });
  symlinkSync(outside, join(root, "exit"));
  symlinkSync(join(outside, "theirs.py"), join(root, "link.py"));
  symlinkSync(join(outside, "new.py"), join(root, "dangling.py"));
  for (const changes of [
    [{ kind: "createFile", path: "../stray.py" }],
    [{ kind: "createFile", path: "exit/stray.py" }],
    [{ kind: "createFile", path: "dangling.py" }],
    [{ kind: "contents", path: "link.py", text: "x" }],
    [{ kind: "move", path: "a.py", to: join(outside, "a.py") }],
    [{ kind: "remove", path: "exit/theirs.py" }],
    [
      { kind: "move", path: "exit", to: "door" },
      { kind: "createFile", path: "door/stray.py" },
    ],
  ]) {
    await assert.rejects(apply(...changes), { code: 1001 }, JSON.stringify(changes));
  }
  await apply({ kind: "remove", path: "exit" });
  assert.equal(existsSync(join(root, "exit")), false);
  assert.deepEqual(readFiles(outside), { "theirs.py": "" });
});

test("undo and redo take a chosen entry", async () => {
  const root = await open({});
  for (const path of ["a.py", "b.py"]) await apply({ kind: "createFile", path });
  const { id } = (await session.call("history/list", {})).undo.at(-1);
  await session.call("history/undo", { id });
  assert.deepEqual(readFiles(root), { "b.py": "" });
  await session.call("history/redo", { id });
  assert.deepEqual(readFiles(root), { "a.py": "", "b.py": "" });
});

const SHOP = { "shop.py": "def area(r):\n    return r\n", "main.py": "import shop\nprint(shop.area(2))\n" };
const RENAMES = [
  { command: "rename_current_module", path: "shop.py", values: { new_name: "store" } },
  { changes: [{ kind: "replace", path: "store.py", old: "def", new: "# Sizes.\ndef" }] },
  { command: "rename", path: "store.py", position: { line: 2, column: 5 }, values: { new_name: "size" } },
];

test("each step of a batch sees the one before, and one undo takes all back", async () => {
  const root = await open(SHOP);
  await session.call("batch/run", { description: "Tidy", steps: RENAMES });
  assert.deepEqual(readFiles(root), {
    "main.py": "import store\nprint(store.size(2))\n",
    "store.py": "# Sizes.\ndef size(r):\n    return r\n",
  });
  assert.equal((await session.call("history/undo", {})).description, "Tidy");
  assert.deepEqual(readFiles(root), SHOP);
});

test("one bad step refuses the batch, and is named", async () => {
  const root = await open(SHOP);
  for (const [last, code] of [
    [{ command: "rename", path: "store.py", position: { line: 3, column: 1 } }, 1001],
    [{ command: "rename", path: "shop.py", position: { line: 1, column: 5 } }, 1003],
    [{ command: "find_occurrences", path: "main.py", position: { line: 1, column: 8 } }, -32602],
  ]) {
    const failure = await session
      .call("batch/run", { description: "", steps: [...RENAMES, last] })
      .catch((error) => error);
    assert.deepEqual([failure.code, failure.data.step], [code, 4]);
    assert.match(failure.message, /^Step 4: /);
  }
  assert.deepEqual(readFiles(root), SHOP);
});
