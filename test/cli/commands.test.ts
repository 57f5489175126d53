import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { normalizeFlags, programFor, valuesFrom } from "../../src/cli/flags.ts";
import { commands } from "../../src/refactor/registry.ts";
import { checkValues, commandNamed } from "../../src/session/commands.ts";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

const SHOP = readFiles(installedPath("examples/shop"));

function run(cwd, words, input?) {
  const env = { ...process.env, FORCE_COLOR: "" };
  return spawnSync(process.execPath, [CLI, ...words.split(" ")], { cwd, env, input, encoding: "utf8" });
}

function valuesOf(command, words) {
  const program = programFor(command).exitOverride();
  return valuesFrom(command, program.parse(normalizeFlags(command, words), { from: "user" }));
}

test("flags take - or _, and a boolean may stand bare, negated or with a value", () => {
  const values = (words) => valuesOf(commandNamed("rename"), words.split(" "));
  assert.deepEqual(values("--docs a.py:1:1 b --no-in_hierarchy"), { new_name: "b", docs: "yes", in_hierarchy: "no" });
  assert.deepEqual(values("a.py:1:1 --in-hierarchy no --new_name=b"), { new_name: "b", in_hierarchy: "no" });
  assert.deepEqual(values("a.py:1:1 --resources +pkg --resources -pkg/a_b.py"), { resources: "+pkg\n-pkg/a_b.py" });
});

test("the example in each command's help is a valid command line", () => {
  for (const command of commands) {
    const words = command.example.match(/'[^']*'|"[^"]*"|\S+/g) ?? [];
    const values = valuesOf(
      command,
      words.map((word) => word.replace(/^(['"])(.*)\1$/s, "$2")),
    );
    assert.doesNotThrow(() => checkValues(command, values), command.name);
  }
});

test("a change is previewed, made, listed, undone and redone, each by a process of its own", () => {
  const root = temporaryFolder(SHOP);
  const preview = run(root, "rename shop/cart.py:18:9 subtotal --diff");
  assert.match(preview.stdout, /^diff --git a\/main.py b\/main.py\n/);
  assert.deepEqual(readFiles(root), SHOP);

  const done = run(join(root, "shop"), "rename shop.cart.Cart.total subtotal");
  assert.equal(
    done.stdout,
    "Rename total to subtotal\n  changed  ../main.py\n  changed  cart.py\n  changed  invoice.py\n",
  );
  const renamed = readFiles(root);
  assert.match(run(root, "history").stdout, /^To undo:\n +1 .* Rename total to subtotal\nNothing to redo.\n$/);
  assert.equal(JSON.parse(run("/", `undo --json --root ${root}`).stdout).changed.length, 3);
  assert.deepEqual(readFiles(root), SHOP);
  assert.equal(run(root, "redo 1").status, 0);
  assert.deepEqual(readFiles(root), renamed);
});

test("a dotted name may be an attribute that a method sets, or a module", () => {
  const root = temporaryFolder(SHOP);
  assert.match(
    run(root, "find_occurrences shop.invoice.Invoice.cart").stdout,
    /^shop\/invoice.py:8:14: self.cart = cart\n/,
  );
  assert.equal(run(root, "find-occurrences shop.invoice").stdout, "main.py:2:11: from shop.invoice import Invoice\n");
  assert.match(run(root, "rename shop.cart basket").stdout, /moved +shop\/cart.py -> shop\/basket.py/);
});

test("a refusal gives the place and shows the line", () => {
  const root = temporaryFolder(SHOP);
  const { status, stdout, stderr } = run(root, "rename shop.cart.Cart.total add --json");
  assert.equal(status, 1);
  assert.match(stderr, /^shop\/cart.py:15:9: .*\n {8}def add\(self, item: Item\) -> None:\n {12}\^\n$/);
  assert.equal(JSON.parse(stdout).error.code, 1001);
});

test("a mistake gets its status and a suggestion, and changes nothing", () => {
  const root = temporaryFolder(SHOP);
  for (const [words, status, message] of [
    ["renmae main.py:4:5 x", 2, /Did you mean rename\?/],
    ["rename main.py:4:5 x --dosc", 2, /Did you mean --docs\?/],
    ["rename shop.cart.Cart.totl x", 1, /Did you mean `shop.cart.Cart.total`\?/],
    ["rename main.py:4:5", 2, /Give <new-name>/],
    ["rename main.py:4:5 class", 2, /keyword/],
    ["rename main.py:4 x", 2, /is not a place/],
    ["rename main.py x", 2, /needs a position/],
    ["rename gone.py:1:1 x", 1, /no file gone.py/],
    ["undo", 1, /nothing to undo/],
  ]) {
    const ran = run(root, words);
    assert.match(ran.stderr, message);
    assert.equal(ran.status, status, words);
  }
  assert.deepEqual(readFiles(root), SHOP);
});

test("batch runs a script from a file or stdin", () => {
  const steps = JSON.stringify([
    { command: "rename_current_module", path: "shop/invoice.py", values: { new_name: "bill" } },
    { changes: [{ kind: "createFile", path: "NOTES" }] },
  ]);
  const root = temporaryFolder({ ...SHOP, "tidy.json": steps });
  assert.match(run(root, "batch - --diff", steps).stdout, /rename to shop\/bill.py/);
  assert.match(run(root, "batch tidy.json").stdout, /^Run tidy.json\n/);
  assert.ok(existsSync(join(root, "NOTES")) && existsSync(join(root, "shop/bill.py")));
  assert.equal(run(root, "batch -", "{").status, 2);
});

test("doctor shows where preferences come from, and the files that don't parse", () => {
  const root = temporaryFolder({ "pyproject.toml": "[tool.rope]\nindent_size = 2\n", "a.py": "", "b.py": "def (:\n" });
  const { status, stdout, stderr } = run(root, "doctor");
  assert.match(stdout, /preferences +indent_size = 2 \(pyproject.toml\)\n.*2, of which 1 can't be parsed/s);
  assert.match(stderr, /^b.py:1:\d+: /m);
  assert.equal(status, 1);
});
