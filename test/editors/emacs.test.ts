import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { temporaryFolder } from "../support/folders.ts";
import { needsProgram } from "../support/requirements.ts";
import { SHOP } from "./dialog-scenarios.ts";
import { Emacs } from "./emacs.ts";
import { runSuite } from "./suite.ts";
import { isAlive } from "./terminal.ts";

const USED = {
  "cart.py": SHOP["cart.py"].replace("‸", ""),
  "main.py": "from cart import total\n\nprint(‸total([1, 2]))\n",
};

test("the Emacs client byte-compiles, passes checkdoc, loads and connects, all in silence", {
  skip: needsProgram("emacs"),
}, () => {
  const cwd = temporaryFolder();
  cpSync(installedPath("clients/emacs"), cwd, { recursive: true });
  const files = readdirSync(cwd).filter((name) => name.endsWith(".el"));
  const daemon = `(${[process.execPath, CLI, "serve"].map((word) => JSON.stringify(word)).join(" ")})`;
  for (const args of [
    ["-L", ".", "-f", "batch-byte-compile", ...files],
    ["--eval", '(mapc (function checkdoc-file) (directory-files "." t "[.]el$"))'],
    ["-l", "./ropewalk.elc", "--eval", "(progn (ropewalk-mode) (kill-emacs (length (process-list))))"],
    [
      "-l",
      "./ropewalk.elc",
      "--eval",
      `(let ((ropewalk-command '${daemon}) (non-essential t)) (ropewalk--request :server/info nil))`,
    ],
  ]) {
    const { status, stderr } = spawnSync("emacs", ["-Q", "--batch", ...args], { cwd, encoding: "utf8" });
    assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  }
});

runSuite("emacs", () => new Emacs(), {
  async "completion-at-point completes a name in scope, and imports one that is not"(emacs) {
    await emacs.open({ "zoo.py": "def zebra_count(): pass\n", "main.py": "zebra_herd = 1\n‸\n" });
    emacs.type("zebr");
    emacs.press("C-M-i");
    emacs.type(" + zebra_cou");
    emacs.press("C-M-i");
    assert.match(
      (await emacs.state()).text,
      /^from zoo import zebra_count\n+zebra_herd = 1\nzebra_herd \+ zebra_count\n$/,
    );
  },

  async "the shortcuts for assist, with detail if asked"(emacs) {
    await emacs.open({ "main.py": 'def greet():\n    """Says hello."""\ndef grey(): pass\ngre‸\n' });
    await emacs.set("extended_complete", true);
    await emacs.set("enable_autoimport", false);
    emacs.press("M-/");
    await emacs.see(/greet G func +Says hello\./);
    emacs.type("y\r, gre");
    emacs.press("M-?");
    assert.match((await emacs.state()).text, /\ngrey, greet\n$/);
  },

  async "xref finds definitions, references and globals"(emacs) {
    await emacs.open(USED);
    emacs.press("M-.");
    const { file, cursor } = await emacs.state();
    assert.deepEqual([file, cursor], [emacs.path("cart.py"), [1, 5]]);
    emacs.press("M-x");
    emacs.type("xref-find-references\r\r");
    await emacs.see(/3: ?print\(total/);
    await emacs.open(USED);
    emacs.press("M-x");
    emacs.type("xref-find-apropos\rota\r");
    await emacs.see(/cart\.py *\n *1: ?(def )?total/);
  },

  async "eldoc shows the calltip"(emacs) {
    await emacs.open(USED);
    await emacs.value("GetProjectRoot");
    await emacs.evaluate("(progn (setq-local eldoc-idle-delay 0) (eldoc-mode) nil)");
    emacs.press("M-f C-f");
    await emacs.see("cart.total(prices)");
  },

  async "a narrowed buffer and a raw byte do no harm"(emacs) {
    await emacs.open(USED);
    await emacs.evaluate(
      '(save-excursion (end-of-line) (insert " # " (unibyte-char-to-multibyte 200) 0) (narrow-to-region (line-beginning-position) (point)))',
    );
    assert.equal(await emacs.value("GetCalltip"), "cart.total(prices)");
  },

  async "the preview is in diff-mode, and a list of places narrows"(emacs) {
    await emacs.open(USED);
    emacs.press("C-c r r");
    emacs.answer("amount", "preview");
    await emacs.see(/ropewalk-preview.*\(Diff/);
    emacs.confirm("y");
    emacs.press("C-c f Enter C-x o /");
    emacs.answer("print");
    assert.match((await emacs.state()).text, /3 places\nmain\.py:3:7: print\(amount\(\[1, 2\]\)\)\n$/);
  },

  async "keys hide neither the user's own nor the rest of C-x p, and have one switch"(emacs) {
    await emacs.open(USED);
    const bound = (...keys) =>
      emacs.evaluate(
        `(vconcat (mapcar (lambda (k) (format "%s" (key-binding (kbd k)))) '(${keys.map((k) => `"${k}"`).join(" ")})))`,
      );
    assert.deepEqual(await bound("C-x p f", "C-x p p"), ["ropewalk-find-file", "project-switch-project"]);
    await emacs.evaluate(
      `(progn (use-local-map (copy-keymap (current-local-map))) (local-set-key "\\C-cg" 'goto-line) (local-set-key "\\C-cr" 'repeat) nil)`,
    );
    assert.deepEqual(await bound("C-c g", "C-c r", "C-c d"), ["goto-line", "repeat", "ropewalk-show-doc"]);
    await emacs.set("local_prefix", "C-c q");
    await emacs.evaluate("(ropewalk-mode)");
    assert.deepEqual(await bound("C-c q r"), ["ropewalk-rename"]);
    await emacs.evaluate("(progn (probe-set 'ropewalk-enable-keys nil) (ropewalk-mode))");
    assert.deepEqual(await bound("C-c q r", "C-x p f", "M-/"), ["nil", "project-find-file", "dabbrev-expand"]);
    assert.equal(
      await emacs.evaluate("(symbol-name (lookup-key ropewalk-mode-map [menu-bar ropewalk Refactor Rename]))"),
      "ropewalk-rename",
    );
  },

  async "a remote file and a missing daemon are one line each"(emacs) {
    await emacs.open(USED);
    const { pid } = await emacs.rename("amount");
    const failure = (form) => emacs.evaluate(`(condition-case failure ${form} (user-error (cadr failure)))`);
    assert.match(await failure('(let ((buffer-file-name "/ssh:host:a.py")) (rope-rename))'), /local files only/);
    await emacs.evaluate(`(probe-set 'ropewalk-command '("no-such-ropewalk"))`);
    process.kill(pid, "SIGKILL");
    await emacs.until("the daemon to end", () => emacs.evaluate("(not (ropewalk--running-p))"));
    assert.match(await failure("(rope-rename)"), /no-such-ropewalk was not found: install/);
  },

  async "Emacs and its daemon end when the terminal hangs up"(emacs) {
    await emacs.open(USED);
    const { pid } = await emacs.rename("amount");
    emacs.hangUp();
    await emacs.until("both to end", () => !isAlive(emacs.pid) && !isAlive(pid));
  },
});
