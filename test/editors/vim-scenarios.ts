/** What Vim and Neovim have, and Emacs has not. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { installedPath } from "../../src/workspace/installation.ts";
import { SHOP } from "./dialog-scenarios.ts";
import type { Scenarios } from "./suite.ts";
import { quoted, type Vim } from "./vim.ts";

const GREET = 'def greet(who, loud=False):\n    """Says hello."""\n\n\ndef grow(): pass\n\n\n';

async function extracted(vim: Vim, keys: string) {
  vim.type(keys);
  await vim.evaluate("1");
  vim.press("C-c r l");
  vim.answer("n", "");
  return (await vim.state()).text;
}

export const vimScenarios: Scenarios<Vim> = {
  async "selections by v, $, backwards and selection=exclusive"(vim) {
    for (const keys of ["v$", "$vF1", "vg_", ":set selection=exclusive\rv$", ":set selection=exclusive\rv6l"]) {
      await vim.open({ "main.py": "é = 1\nprint(é)\nx = ‸1 + é\n" });
      assert.equal(await extracted(vim, keys), "é = 1\nprint(é)\nn = 1 + é\nx = n\n", keys);
    }
  },

  async "a range, an argument and a function of the user's own map"(vim) {
    await vim.open({ "main.py": "def main():\n    ‸a = 1\n    print(a)\n" });
    vim.type(":2,3RopeExtractMethod show\r\r");
    assert.match((await vim.state()).text, /def show\(\):\n {4}a = 1\n {4}print\(a\)/);
    await vim.open({ "main.py": "print(‸6 * 7 + 1)\n" });
    vim.type("v4l:call RopeExtractVariable()\rn\r\r");
    assert.match((await vim.state()).text, /^n = 6 \* 7\n/);
  },

  async "the omnifunc fills Vim's menu, with detail if asked"(vim) {
    await vim.open({ "main.py": `${GREET}‸\n` });
    await vim.set("extended_complete", true);
    vim.type('iprint("é", gr');
    vim.press("C-x C-o");
    await vim.see(/greet +G func +Says hello\./);
    vim.type("(");
    vim.press("C-x C-o");
    await vim.see(/loud= +param = False[\s\S]*who= +param \*/);
    vim.press("C-y C-\\ C-n");
    assert.match((await vim.state()).text, /print\("é", greet\(loud=\n/);
  },

  async "assist in Insert mode leaves the cursor behind the name"(vim) {
    await vim.open({ "main.py": `${GREET}‸\n` });
    vim.type(":imap <F5> <Plug>(RopeCodeAssist)\r:imap <F6> <Plug>(RopeLuckyAssist)\rigr");
    vim.press("F5 Tab Enter");
    vim.type("(gr");
    vim.press("F6");
    vim.type(", gr");
    await vim.set("vim_completion", true);
    vim.press("F5");
    await vim.until("Vim's menu", () => vim.evaluate("pumvisible()"));
    vim.type(")");
    vim.press("C-\\ C-n");
    assert.match((await vim.state()).text, /\ngrow\(greet, greet\)\n$/);
  },

  async "keys are local to Python buffers, give way to the user's own, and have one switch"(vim) {
    await vim.open({ ...SHOP, "a.py": "", "b.py": "", "c.py": "", "notes.txt": "" });
    const mapped = () => vim.evaluate(`map(['<C-c>rr', '<C-c>g', '<C-x>pu', ',r'], 'maparg(v:val, "n")')`);
    vim.type(":nnoremap <C-c>g gg\r");
    await vim.visit("a.py");
    assert.deepEqual(await mapped(), ["<Plug>(RopeRename)", "gg", "<Plug>(RopeUndo)", ""]);
    vim.type(":setlocal filetype=text\r");
    assert.deepEqual(await mapped(), ["", "gg", "", ""]);
    vim.type(":nunmap <C-c>g\r");
    await vim.set("local_prefix", ",");
    await vim.set("enable_shortcuts", false);
    await vim.visit("b.py");
    assert.deepEqual(await mapped(), ["", "", "<Plug>(RopeUndo)", "<Plug>(RopeRename)"]);
    await vim.set("enable_keys", false);
    await vim.visit("c.py");
    assert.deepEqual(await mapped(), ["", "", "", ""]);
  },

  async "a long wait ends under :normal too"(vim) {
    await vim.open({ "main.py": "‸import time\n\ntime.sleep(0.5)\n" });
    await vim.evaluate(`execute("normal :RopeRunModule\\<CR>", "")`);
    await vim.said(/exited with status 0/);
  },

  async "a long preview has diff colours and scrolls"(vim) {
    await vim.open({ "main.py": `‸a = 1\n${"print(a)\n".repeat(25)}print(a, "last")\n` });
    vim.press("C-c r r");
    vim.answer("b", "preview");
    await vim.see("Do the changes");
    assert.equal(await vim.evaluate("getwinvar(winnr('$'), '&syntax')"), "diff");
    assert.doesNotMatch(vim.screen(), /\+print\(b, "last"\)/);
    vim.press("C-f C-f");
    await vim.see('+print(b, "last")');
    vim.answer("n", "cancel");
  },

  async "a remote file and a missing daemon are one line each"(vim) {
    await vim.open(SHOP);
    const { pid } = await vim.rename("amount");
    await vim.evaluate("execute('noautocmd silent file scp://host/cart.py')");
    vim.command("Rename");
    await vim.said(/local files only/);
    await vim.visit("main.py");
    await vim.evaluate("Set('ropewalk_command', ['no-such-ropewalk'])");
    process.kill(pid, "SIGKILL");
    await vim.until(
      "the daemon to end",
      async () => !(await vim.evaluate("ropewalk#process#is_running(ropewalk#daemon#process())")),
    );
    vim.command("Rename");
    await vim.said(/no-such-ropewalk was not found. Install it/);
  },

  async "every command is a function, and is in the help and the menu"(vim) {
    const help = readFileSync(installedPath("clients/vim/doc/ropewalk.txt"), "utf8");
    const menu: string = await vim.evaluate("execute('nmenu Ropevim')");
    const commands = await vim.evaluate("ropewalk#commands#all()");
    for (const { name, is_query } of commands) {
      assert.ok(help.includes(`*:Rope${name}*`), `${name} is not in the help`);
      assert.ok(is_query || menu.includes(`:Rope${name}<CR>`), `${name} is not in the menu`);
    }
    const names = [...commands.map(({ name }) => `Rope${name}`), "RopevimAutoImport"];
    assert.deepEqual(
      await vim.evaluate(`filter(${quoted(names)}, {_, n -> exists(':' . n) != 2 || !exists('*' . n)})`),
      [],
    );
  },
};
