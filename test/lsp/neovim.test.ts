import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { needsProgram } from "../support/requirements.ts";

test("Neovim's own client looks up, renames and runs an action", { skip: needsProgram("nvim") }, () => {
  const root = temporaryFolder({
    "shapes.py": 'def area(r):\n    """Of a disc."""\n    return 3 * r * r\n',
    "main.py": 'import shapes\n\nfactor = 2\nprint("é😀", shapes.area(2) * factor)\n',
  });
  const home = temporaryFolder();
  const run = spawnSync(
    "nvim",
    ["--headless", "-n", "-u", "NONE", "-i", "NONE", "-S", installedPath("test/lsp/neovim.lua")],
    {
      cwd: root,
      env: { ...process.env, NODE: process.execPath, ROPEWALK: CLI, XDG_CACHE_HOME: home, XDG_STATE_HOME: home },
      stdio: ["ignore", "pipe", "pipe"],
      encoding: "utf8",
      timeout: 180_000,
    },
  );
  const seen = JSON.parse(run.stdout);
  assert.equal(seen.failure, undefined, `${run.stdout}\n${run.stderr}`);
  assert.match(seen.hover, /Of a disc/);
  assert.ok(seen.completions.includes("area"));
  assert.deepEqual(seen.references, ["main.py:5", "shapes.py:1"]);
  assert.match(seen.messages[0], /`class` is a Python keyword/);
  assert.equal(seen.definition, "def surface(r):");
  assert.equal(seen.exitStatus, 0);
  assert.deepEqual(readFiles(root), {
    "figures.py": 'def surface(r):\n    """Of a disc."""\n    return 3 * r * r\n',
    "main.py": '# Not saved yet.\nimport figures\n\nprint("é😀", figures.surface(2) * 2)\n',
  });
});
