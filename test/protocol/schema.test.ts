import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";

test("schema/ is what the declarations give", () => {
  const run = spawnSync(process.execPath, [installedPath("scripts/schema.mjs"), "--check"], { encoding: "utf8" });
  assert.equal(run.stderr, "");
  assert.equal(run.status, 0);
});
