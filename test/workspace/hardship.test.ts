import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs, { chmodSync, readdirSync, statSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { CACHE_FILE } from "../../src/store/cache.ts";
import { needsProgram } from "../support/requirements.ts";
import { folder } from "./folder.ts";

const NOBODY = 65534;
const large = (word) => `${word} = 1\n${"x = 'some text to make the file long enough'\n".repeat(8000)}`;

/** Root is not bound by modes. */
function asOrdinaryUser(work) {
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(NOBODY);
  try {
    work();
  } finally {
    if (isRoot) process.seteuid(0);
  }
}

test("a read-only project is served, and a file that can't be read is never passed over", async (t) => {
  const project = folder(t, { "a.py": "area = 1\n", "secret.py": "other = 1\n" });
  const first = project.open();
  assert.equal(first.snapshot().file(project.path("secret.py")).problem, undefined);
  await first.close();
  const modes = {
    "..": 0o755,
    ".": 0o555,
    ".ropeproject": 0o555,
    [`.ropeproject/${CACHE_FILE}`]: 0o444,
    "secret.py": 0,
  };
  for (const [name, mode] of Object.entries(modes)) chmodSync(project.path(name), mode);
  const before = readdirSync(project.path(".ropeproject"));
  asOrdinaryUser(() => {
    const workspace = project.open();
    const snapshot = workspace.snapshot();
    const problems = snapshot.filesMentioning("area").map((path) => snapshot.file(path).problem?.message);
    assert.deepEqual(problems, [undefined, "The file can't be read (EACCES)."]);
    assert.ok(snapshot.file(project.path("secret.py")).mentions("area"));
    workspace.sync();
  });
  for (const name of Object.keys(modes)) chmodSync(project.path(name), 0o755);
  assert.deepEqual(readdirSync(project.path(".ropeproject")), before);
});

test("a disk that fills up during indexing changes no answer", { skip: needsProgram("prlimit") }, async (t) => {
  const project = folder(t, { "a.py": large("alpha"), "b.py": large("beta") });
  const limitFiles = (size) => execFileSync("prlimit", ["--pid", `${process.pid}`, `--fsize=${size}:`]);
  const workspace = project.open();
  limitFiles(100_000);
  try {
    await workspace.indexed();
    const snapshot = workspace.snapshot();
    assert.deepEqual(
      snapshot.filesMentioning("beta").map((path) => snapshot.file(path).module.body.length),
      [8001],
    );
    await workspace.close();
  } finally {
    limitFiles("unlimited");
  }
  assert.ok(statSync(project.path(`.ropeproject/${CACHE_FILE}`)).size <= 100_000);
  assert.equal(project.open().snapshot().file(project.path("a.py")).module.body.length, 8001);
});

test("running out of watches changes no answer", async (t) => {
  const project = folder(t, { "a.py": large("alpha"), "d/b.py": large("beta") });
  const watch = t.mock.method(fs, "watch", () => {
    throw Object.assign(new Error("System limit for number of file watchers reached"), { code: "ENOSPC" });
  });
  syncBuiltinESMExports();
  const workspace = project.open({ watch: true, ropeFolder: null });
  await workspace.indexed();
  for (let tries = 0; tries < 200 && watch.mock.callCount() === 0; tries++) await setTimeout(25);
  assert.notEqual(watch.mock.callCount(), 0);
  project.write("d/c.py", "beta\n");
  assert.deepEqual(project.names(workspace.snapshot().filesMentioning("beta")), ["d/b.py", "d/c.py"]);
});
