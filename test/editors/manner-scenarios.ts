/** Buffers, encodings, interrupts and a daemon that dies. */
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { SHOP } from "./dialog-scenarios.ts";
import type { Editor } from "./editor.ts";
import type { Scenarios } from "./suite.ts";
import { isAlive } from "./terminal.ts";

const SLEEPER = `‸import os, time

with open("pid", "w") as file:
    print(os.getpid(), file=file)
time.sleep(300)
`;

/** Leaves the editor waiting for a program, and gives that program's id. */
async function startLongRequest(editor: Editor) {
  await editor.open({ "main.py": SLEEPER });
  editor.command("RunModule");
  await editor.see("cancels)");
  const path = editor.path("pid");
  return editor.until("the program", () => existsSync(path) && Number(readFileSync(path, "utf8")));
}

export const mannerScenarios: Scenarios = {
  async "columns are right after accents, combining marks and emoji"(editor) {
    const lead = 'print("é e\u0301e\u0301e\u0301 🐍🐍🐍 漢字"';
    await editor.open({ "main.py": `a, b, c = 1, 2, 3\n${lead},a,‸b,c)\n` });
    assert.equal((await editor.rename("größe")).text, `a, größe, c = 1, 2, 3\n${lead},a,größe,c)\n`);
  },

  async "a Latin-1 file with CRLF keeps its bytes"(editor) {
    const source = (name) => `# coding: latin-1\r\na, ${name} = 1, 2\r\nprint("ééé",${name},a)\r\n`;
    const stored = { "setup.py": "", "main.py": Buffer.from(source("b"), "latin1") };
    await editor.open({ "main.py": source("b").replaceAll("\r", "").replace(",b,", ",‸b,") }, stored);
    const { text } = await editor.rename("année");
    assert.equal(editor.files("latin1")["main.py"], source("année"));
    assert.equal(text, source("année").replaceAll("\r", ""));
  },

  async "unsaved buffers are saved first, hidden ones too, and only open ones are reloaded"(editor) {
    await editor.open({ ...SHOP, "other.py": "from cart import total\n" });
    await editor.visit("main.py", { line: 2, column: 1 });
    editor.insert("alias = total");
    await editor.visit("cart.py", { line: 1, column: 5 });
    const { buffers, windows } = await editor.rename("amount");
    const files = editor.files();
    assert.equal(files["main.py"], "from cart import amount\nalias = amount\nprint(amount([1, 2]))\n");
    assert.deepEqual(buffers, {
      [editor.path("cart.py")]: files["cart.py"],
      [editor.path("main.py")]: files["main.py"],
    });
    assert.equal(windows, 1);
  },

  async "a buffer that the user does not save keeps its text"(editor) {
    await editor.open(SHOP);
    await editor.set("confirm_saving", true);
    await editor.visit("main.py", { line: 2, column: 1 });
    editor.insert("unsaved = 1");
    await editor.visit("cart.py", { line: 1, column: 5 });
    editor.press("C-c r r");
    await editor.see("Save main.py?");
    editor.confirm("n");
    editor.answer("amount", "");
    await editor.see("main.py has unsaved changes");
    assert.match((await editor.state()).buffers[editor.path("main.py")], /total\nunsaved = 1/);
  },

  async "windows, the cursor and the editor's own undo survive"(editor) {
    const files = await editor.open({
      "main.py": `size = 1\n${"\n".repeat(90)}print(1, ‸size)\n${"\n".repeat(90)}size\n`,
    });
    editor.split();
    const { cursor, windows } = await editor.rename("width");
    assert.deepEqual([cursor, windows], [[92, 10], 2]);
    editor.press(editor.keys.undo);
    assert.equal((await editor.state()).text, files["main.py"]);
  },

  async "buffers follow the files of a moved folder, after undo too"(editor) {
    await editor.open({
      "main.py": "import ‸shop.cart\n",
      "shop/__init__.py": "",
      "shop/cart.py": "x = 1\n",
      "shop/a b%#.py": "y = 1\n",
    });
    for (const name of ["shop/cart.py", "shop/a b%#.py"]) await editor.visit(name);
    await editor.visit("main.py", { line: 1, column: 8 });
    const names = ({ buffers }) => Object.keys(buffers).sort();
    const inside = (folder) => ["main.py", `${folder}/a b%#.py`, `${folder}/cart.py`].map((name) => editor.path(name));
    assert.deepEqual(names(await editor.rename("store")), inside("store"));
    await editor.visit("store/cart.py");
    const undone = await editor.undo();
    assert.deepEqual(
      [names(undone), undone.file, undone.isModified],
      [inside("shop"), editor.path("shop/cart.py"), false],
    );
  },

  async "undoing a created file drops its buffer and keeps its window"(editor) {
    await editor.open(SHOP);
    editor.split();
    editor.press("C-x p n m");
    editor.answer("fresh", "");
    assert.equal((await editor.state()).file, editor.path("fresh.py"));
    const { buffers, windows } = await editor.undo();
    assert.deepEqual([Object.keys(buffers), windows], [[editor.path("cart.py")], 2]);
  },

  async "a daemon that was killed starts again, with its project and history"(editor) {
    await editor.open(SHOP);
    const { pid } = await editor.rename("amount");
    process.kill(pid, "SIGKILL");
    await editor.until("the editor to notice", async () => (await editor.state()) && !isAlive(pid));
    await editor.set("guess_project", false);
    assert.match((await editor.undo()).text, /^def total/);
  },

  async "a daemon that dies in a request is one line"(editor) {
    await editor.open(SHOP);
    const { pid } = await editor.rename("amount");
    const program = await startLongRequest(editor);
    for (const each of [pid, program]) process.kill(each, "SIGKILL");
    await editor.see("The daemon stopped");
    assert.equal(await editor.value("GetProjectRoot"), editor.root);
  },

  async "an interrupt cancels the request, and the late reply is dropped"(editor) {
    const program = await startLongRequest(editor);
    editor.press(editor.keys.interrupt);
    await editor.see(/Cancelled|Quit/);
    await editor.until("the program to end", () => !isAlive(program));
    await editor.visit("main.py", { line: 3, column: 26 });
    assert.match((await editor.rename("out")).text, /as out:/);
  },
};
