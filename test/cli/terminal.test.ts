import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync, watch } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { needsProgram } from "../support/requirements.ts";

const USER = "from shapes import area\nprint(area(2))\n";
const FILES = { "shapes.py": "def area(r):\n    return r\n", "main.py": USER };
const RENAME = [CLI, "rename", "shapes.area", "size"];

function inTerminal(cwd, env) {
  const words = ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", process.execPath, ...RENAME, "--diff"];
  const all = { ...process.env, TERM: "xterm", NO_COLOR: "", FORCE_COLOR: "", ...env };
  return spawnSync("python3", words, { cwd, env: all, encoding: "utf8" }).stdout;
}

test("a diff is coloured on a terminal, unless NO_COLOR is set", { skip: needsProgram("python3") }, () => {
  const root = temporaryFolder(FILES);
  assert.ok(inTerminal(root, {}).includes("\x1b[32m+def size(r):\x1b[0m"));
  assert.ok(inTerminal(root, { NO_COLOR: "1" }).includes("\n+def size(r):\r\n"));
});

test("Ctrl-C in the middle of writing changes nothing", async () => {
  const files = {
    ...FILES,
    ...Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`user${index}.py`, USER])),
  };
  const root = temporaryFolder(files);
  const child = spawn(process.execPath, RENAME, { cwd: root, stdio: "ignore" });
  const watcher = watch(root, () => readFileSync(join(root, "main.py"), "utf8") !== USER && child.kill("SIGINT"));
  const [status, signal] = await once(child, "exit");
  watcher.close();
  assert.ok(status === 130 || signal === "SIGINT", `exited with ${status}`);
  assert.deepEqual(readFiles(root), files);
});

test("an install without SQLite's binary gets one line that says how to mend it", () => {
  const install = temporaryFolder({ "package.json": '{"type": "module"}' });
  cpSync(installedPath("node_modules/better-sqlite3/lib"), join(install, "node_modules/better-sqlite3/lib"), {
    recursive: true,
  });
  cpSync(
    installedPath("node_modules/better-sqlite3/package.json"),
    join(install, "node_modules/better-sqlite3/package.json"),
  );
  symlinkSync(installedPath("node_modules/bindings"), join(install, "node_modules/bindings"));
  symlinkSync(installedPath("dist"), join(install, "dist"));
  const words = ["--preserve-symlinks", "--preserve-symlinks-main", join(install, "dist/cli.js"), ...RENAME.slice(1)];
  const { status, stderr } = spawnSync(process.execPath, words, { cwd: temporaryFolder(FILES), encoding: "utf8" });
  assert.match(stderr, /^ropewalk: .*npm rebuild better-sqlite3.*\n$/);
  assert.equal(status, 1);
});
