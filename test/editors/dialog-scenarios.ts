/** The generic dialog, and the history, by way of rename. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import type { Scenarios } from "./suite.ts";

export const SHOP = {
  "cart.py": "def ‸total(prices):\n    # total of all\n    return sum(prices)\n",
  "main.py": "from cart import total\n\nprint(total([1, 2]))\n",
};

export const dialogScenarios: Scenarios = {
  async "a rename is previewed, done, undone and redone"(editor) {
    await editor.open(SHOP);
    const before = editor.files();
    editor.press("C-c r r");
    await editor.see(/New name.*: total/);
    editor.answer("subtotal");
    await editor.see("Choose what to do");
    editor.answer("preview");
    await editor.see(/^-def total\(prices\).*\n\+def subtotal\(prices\)[\s\S]*Do the changes/m);
    assert.deepEqual(editor.files(), before);
    editor.confirm("y");
    await editor.see(/total.*subtotal.*\(2 files\)/);
    const { text, windows, cursor, isModified } = await editor.state();
    assert.deepEqual([text, windows, cursor, isModified], [editor.files()["cart.py"], 1, [1, 5], false]);
    const after = editor.files();
    assert.equal(after["main.py"], "from cart import subtotal\n\nprint(subtotal([1, 2]))\n");

    editor.press("C-x p u");
    await editor.see(/Undo ".*subtotal.*"\?/);
    editor.confirm("y");
    assert.equal((await editor.state()).text, before["cart.py"]);
    assert.deepEqual(editor.files(), before);
    editor.press("C-x p r");
    editor.confirm("y");
    assert.equal((await editor.state()).text, after["cart.py"]);
    editor.press("C-x p r");
    await editor.said(/nothing to redo/);
  },

  async "a preview that is declined, a cancel and the cancel key change nothing"(editor) {
    await editor.open(SHOP);
    const before = editor.files();
    editor.press("C-c r r");
    editor.answer("subtotal", "preview");
    editor.confirm("n");
    editor.answer("cancel");
    await editor.said(/Cancelled/);
    editor.press("C-c r r");
    editor.answer("subtotal");
    await editor.see("Choose what to do");
    editor.press(editor.keys.cancel);
    await editor.until("the dialog to close", () => !editor.screen().includes("batchset"));
    assert.equal((await editor.state()).windows, 1);
    assert.deepEqual(editor.files(), before);
  },

  async "options are set by name, with completion, and by batchset"(editor) {
    await editor.open(SHOP);
    editor.press("C-c r r");
    editor.answer("subtotal");
    editor.type("do\t\r");
    editor.answer("true", "batchset");
    editor.type("new_name amount\nresources\n -nothing.py");
    await editor.see("nothing.py");
    editor.press("BSpace BSpace BSpace BSpace BSpace BSpace BSpace BSpace BSpace BSpace BSpace");
    editor.type("+.\r");
    await editor.see(/new_name +amount[\s\S]*docs +(yes|true)/);
    editor.answer("perform");
    assert.match((await editor.state()).text, /^def amount\(prices\):\n {4}# amount of all/);
  },

  async "a prefix argument skips the questions"(editor) {
    await editor.open(SHOP);
    editor.press(`${editor.keys.count} C-c r r`);
    editor.answer("new_name", "amount", "");
    assert.match((await editor.state()).text, /^def amount/);
  },

  async "a bad value is asked again, and a refusal leaves the dialog open"(editor) {
    await editor.open({ "main.py": "‸low = 1\nhigh = 2\nprint(low, high)\n" });
    editor.press("C-c r r");
    editor.answer("class");
    await editor.see(/`class`.*keyword/);
    editor.answer("high", "");
    await editor.see(/main\.py:\d+:\d+: .*`high`[\s\S]*Choose what to do/);
    editor.answer("new_name", "least", "");
    assert.equal((await editor.state()).text, "least = 1\nhigh = 2\nprint(least, high)\n");
  },

  async "a refusal at the start is one line"(editor) {
    await editor.open({ "main.py": "x = 1 ‸+ 2\n" });
    editor.press("C-c r r");
    await editor.see(/main\.py:1:7: .*name/);
    assert.equal((await editor.state()).messages.trim().split("\n").length, 1);
  },

  async "a file that changed since the preview is not overwritten"(editor) {
    await editor.open(SHOP);
    editor.press("C-c r r");
    editor.answer("subtotal", "preview");
    await editor.see("Do the changes");
    writeFileSync(editor.path("main.py"), "from cart import total\n");
    editor.confirm("y");
    await editor.see("main.py has changed since the preview");
    editor.answer("cancel");
    assert.match((await editor.state()).text, /^def total/);
  },

  async "warnings are listed with their places"(editor) {
    await editor.open({
      "main.py": "class Bell:\n    def ‸ring(self): pass\n\n\ndef use(thing):\n    thing.ring()\n",
    });
    editor.press("C-c r r");
    editor.answer("chime", "unsure", "ignore", "");
    await editor.see(/main\.py[:|]6[\s\S]*\(1 file, 1 warning\)/);
  },

  async "occurrences are listed, and lead to the right column"(editor) {
    await editor.open({
      "main.py": 'class Bell:\n    def ‸ring(self): pass\n\n\nprint("é🔔", Bell().ring)\ndef use(x): x.ring()\n',
    });
    editor.press("C-c f");
    editor.answer("unsure", "yes", "");
    await editor.see(/def use\(x\): x\.ring\(\) \?[\s\S]*3 places/);
    for (const line of [2, 5]) {
      if ((await editor.state()).cursor[0] < 5) editor.press(editor.keys.nextPlace);
      assert.ok((await editor.state()).cursor[0] >= line);
    }
    assert.deepEqual((await editor.state()).cursor, [5, 20]);
  },

  async "Refactor offers what applies at the cursor"(editor) {
    await editor.open(SHOP);
    editor.command("Refactor");
    await editor.see("Rename in this file");
    assert.doesNotMatch(editor.screen(), /Extract variable/);
    editor.answer("Rename", "amount", "");
    assert.match((await editor.state()).text, /^def amount/);
  },
};
