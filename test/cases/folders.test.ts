import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { installedPath } from "../../src/workspace/installation.ts";

test("each folder of cases has a test file that runs it", () => {
  const folders = readdirSync(installedPath("test/cases"), { withFileTypes: true }).filter((each) =>
    each.isDirectory(),
  );
  const unrun = folders.filter(({ name }) => !existsSync(installedPath("test/cases", `${name}.test.ts`)));
  assert.deepEqual(unrun, []);
});
