/** Projects, their files, and running their code. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { SHOP } from "./dialog-scenarios.ts";
import type { Scenarios } from "./suite.ts";

const TESTS = `import unittest


class Sums(unittest.TestCase):
    def test_good(self):
        self.assertEqual(2, 1 + 1)

    def test_bad(self):
        self.assertEqual(3, 1 + 1)
`;

export const projectScenarios: Scenarios = {
  async "OpenProject asks before making a project folder; WriteProject, ProjectConfig, CloseProject"(editor) {
    await editor.open(SHOP, {});
    for (const answer of ["n", "y"] as const) {
      assert.ok(!existsSync(editor.path(".ropeproject")));
      editor.press("C-x p o");
      editor.answer(editor.root);
      await editor.see("Make one?");
      editor.confirm(answer);
      await editor.said(answer === "y" ? /Opened/ : /Cancelled/);
    }
    assert.equal(await editor.value("GetProjectRoot"), editor.root);
    editor.command("WriteProject");
    await editor.said(/Saved the history/);
    editor.press("C-x p c");
    assert.equal((await editor.state()).file, editor.path(".ropeproject/config.py"));
    editor.press("C-x p k");
    await editor.said(/Closed/);
    editor.press("C-x p k");
    await editor.said(/No project is open/);
  },

  async "with guess_project off, the first command asks for the root"(editor) {
    await editor.open(SHOP);
    await editor.set("guess_project", false);
    editor.press("C-c r r");
    await editor.see("Project root:");
    editor.press("Enter");
    editor.confirm("y");
    editor.answer("amount", "");
    assert.match((await editor.state()).text, /^def amount/);
  },

  async "Health reports the daemon, the root, the Python and where a preference is wrong"(editor) {
    await editor.open(SHOP, { "pyproject.toml": "[tool.rope]\nindent = 2\n" });
    editor.command("Health");
    await editor.see(/Daemon: +ropewalk \d+\.\d+[\s\S]*Python: +\S*python/);
    await editor.see(`Root:     ${editor.root}`);
    await editor.see(/Warning: +\S*pyproject\.toml:2:\d+: .*`indent`/);
  },

  async "FindFile takes reversed paths, and only Python files with a prefix argument"(editor) {
    await editor.open({ ...SHOP, "web/css/site.css": "" });
    editor.press(`${editor.keys.count} C-x p 4 f`);
    await editor.see("main.py");
    assert.doesNotMatch(editor.screen(), /site\.css/);
    editor.answer("main.py");
    const { file, windows } = await editor.state();
    assert.deepEqual([file, windows], [editor.path("main.py"), 2]);
    editor.press("C-x p f");
    await editor.see("site.css<css<web");
    editor.answer("css<web");
    assert.equal((await editor.state()).file, editor.path("web/css/site.css"));
  },

  async "RunModule shows the output; AnalyzeModule and AnalyzeModules report"(editor) {
    await editor.open({ "main.py": '‸print("answer", 6 * 7)\n' });
    editor.command("RunModule");
    await editor.see(/answer 42[\s\S]*main\.py exited with status 0/);
    editor.command("AnalyzeModule");
    await editor.said(/Analyzed main\.py/);
    editor.command("AnalyzeModules");
    await editor.said(/Analyzed the project/);
  },

  async "RunTests lists the failures"(editor) {
    await editor.open({ "test_sums.py": `‸${TESTS}` });
    editor.command("RunTests");
    await editor.see(/test_sums\.py[:|]9.*test_bad[\s\S]*1 passed, 1 failed/);
  },
};
