/** Completion, documentation and going places. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import type { Scenarios } from "./suite.ts";

const LIBRARY = `def zebra_count(herd, wild=True):
    """Counts the stripes."""


def zebra_colour():
    pass


class Animal: pass
class Horse(Animal): pass
class Zebra(Horse): pass
`;

const using = (line: string) => ({ "zoo.py": LIBRARY, "main.py": `import zoo\n${line}\n` });

export const assistScenarios: Scenarios = {
  async "CodeAssist asks which proposal, in a buffer that is not saved"(editor) {
    await editor.open(using("‸"));
    editor.insert('print("é🦓", zoo.ze');
    editor.press("C-c r a /");
    await editor.see(/zebra_colour[\s\S]*zebra_count/);
    editor.type("bra_cou\r");
    assert.equal((await editor.state()).text, 'import zoo\nprint("é🦓", zoo.zebra_count\n');
    assert.equal(editor.files()["main.py"], "import zoo\n\n");
  },

  async "CodeAssist with a prefix argument first inserts what the best ones share"(editor) {
    await editor.open(using("zoo.ze‸"));
    editor.press(`${editor.keys.count.replace("1", "2")} C-c r a /`);
    await editor.see(/zoo\.zebra_co\s[\s\S]*Completion.*: zebra_co/);
    editor.type("l\r");
    assert.match((await editor.state()).text, /zoo\.zebra_colour\n/);
  },

  async "LuckyAssist inserts the first proposal, or the one counted"(editor) {
    for (const [count, name] of [
      ["", "zebra_colour"],
      [`${editor.keys.count} `, "zebra_count"],
    ]) {
      await editor.open(using("zoo.ze‸"));
      editor.press(`${count}C-c r a ?`);
      assert.equal((await editor.state()).text, `import zoo\nzoo.${name}\n`);
    }
  },

  async "a proposal that needs an import brings it"(editor) {
    await editor.open({ "zoo.py": LIBRARY, "main.py": "x = 1\nzebra_co‸\n" });
    editor.press("C-c r a /");
    await editor.see("zebra_count : zoo");
    editor.type("u\r");
    const { text, cursor } = await editor.state();
    assert.match(text, /^from zoo import zebra_count\n+x = 1\nzebra_count\n$/);
    assert.equal(cursor[0], text.split("\n").length - 1);
  },

  async "AutoImport asks for the module, and imports once"(editor) {
    await editor.open({ "zoo.py": LIBRARY, "park.py": LIBRARY, "main.py": "import os\n\n‸zebra_colour()\n" });
    editor.command("AutoImport");
    await editor.see("Module for zebra_colour");
    editor.answer("zoo");
    const { text, cursor } = await editor.state();
    assert.deepEqual([text, cursor], ["import os\nfrom zoo import zebra_colour\n\nzebra_colour()\n", [4, 1]]);
    editor.command("AutoImport");
    editor.answer("zoo");
    await editor.said(/imported already/);
    await editor.set("enable_autoimport", false);
    editor.command("AutoImport");
    await editor.said(/Auto-import is off/);
  },

  async "GenerateAutoimportCache takes the options, and JumpToGlobal goes to a name"(editor) {
    await editor.open({ ...using("‸"), "secret.py": "\n_hidden_stripe = 1\n" });
    await editor.set("autoimport_modules", ["json"]);
    await editor.set("autoimport_underlineds", true);
    editor.command("GenerateAutoimportCache");
    await editor.said(/Indexed \d+ names in \d+ modules/);
    editor.press("C-c r a j");
    editor.answer("_hidden");
    const { file, cursor } = await editor.state();
    assert.deepEqual([file, cursor], [editor.path("secret.py"), [2, 1]]);
  },

  async "GotoDefinition goes there, PopMark comes back, and goto_def_newwin splits"(editor) {
    await editor.open(using("zoo.‸zebra_colour()"));
    const place = async () => editor.state().then(({ file, cursor, windows }) => [file, cursor, windows]);
    editor.press("C-c g");
    assert.deepEqual(await place(), [editor.path("zoo.py"), [5, 5], 1]);
    editor.command("PopMark");
    assert.deepEqual(await place(), [editor.path("main.py"), [2, 5], 1]);
    await editor.set("goto_def_newwin", "vnew");
    editor.press("C-c r a g");
    assert.deepEqual(await place(), [editor.path("zoo.py"), [5, 5], 2]);
  },

  async "ShowDoc and ShowCalltip work outside any project, and edit nothing"(editor) {
    await editor.open(using("zoo.‸zebra_count([])"), {});
    editor.press("C-c r a c");
    await editor.see("zoo.zebra_count(herd, wild=True)");
    await editor.state();
    editor.press("C-c d");
    await editor.see("Counts the stripes.");
    const { file, isModified } = await editor.state();
    assert.deepEqual(
      [file, isModified, existsSync(editor.path(".ropeproject"))],
      [editor.path("main.py"), false, false],
    );
  },

  async "TypeHierarchy shows both directions, and narrows"(editor) {
    await editor.open(using("zoo.‸Horse"));
    editor.command("TypeHierarchy");
    await editor.see(/\^ Animal .*\n.*Horse .*\n.*v Zebra/);
    editor.answer("Zebra");
    assert.deepEqual((await editor.state()).cursor, [11, 7]);
  },

  async "the functions for scripts return values"(editor) {
    await editor.open(using("zoo.zebra_‸count"));
    assert.deepEqual(await editor.value("DefinitionLocation"), [editor.path("zoo.py"), 1]);
    assert.match(await editor.value("GetDoc"), /Counts the stripes/);
    assert.equal(await editor.value("GetCalltip"), "zoo.zebra_count(herd, wild=True)");
    await editor.open(using("zoo.zebra_cou‸"));
    assert.deepEqual(await editor.value("Completions"), ["nt"]);
    assert.deepEqual(await editor.value("ExtendedCompletions"), [["nt", "Counts the stripes.", "function"]]);
  },
};
