import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { needsProgram } from "../support/requirements.ts";

const skip = needsProgram("python3");

test("the demo renames, runs the program and undoes", { skip }, () => {
  const run = spawnSync(process.execPath, [installedPath("scripts/demo.mjs")], { encoding: "utf8" });
  assert.equal(run.status, 0, run.stderr);
  assert.match(run.stdout, /\+ {4}def subtotal.*main.py, after\n1500 goods 15.00.*old bytes again/s);
});

test("the example client takes a dialog through a refusal and a preview to its end", { skip }, () => {
  const root = temporaryFolder({ "main.py": "a = 1\nb = 2\nprint(a, b)\n" });
  const bin = temporaryFolder();
  symlinkSync(CLI, join(bin, "ropewalk"));
  const run = spawnSync("python3", [installedPath("examples/client.py"), root, "rename", "main.py", "1", "1"], {
    input: "b\nperform\nnew_name\nfirst\npreview\n\n",
    env: { ...process.env, PATH: `${bin}:${process.env.PATH}` },
    encoding: "utf8",
  });
  assert.equal(run.status, 0, run.stderr);
  assert.match(run.stdout, /^New name \[a\]: .*\+first = 1/s);
  assert.deepEqual(readFiles(root), { "main.py": "first = 1\nb = 2\nprint(first, b)\n" });
});
