import assert from "node:assert/strict";
import { statSync, utimesSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { StampHelpers } from "../../src/workspace/stamp-helpers.ts";
import { Version } from "../../src/workspace/version.ts";
import { folder } from "./folder.ts";

const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test("helpers spare the sweep the unchanged files, and never vouch for a changed one", async (t) => {
  const names = Array.from({ length: 1200 }, (_, n) => `m${n}.py`);
  const project = folder(t, Object.fromEntries(names.map((name) => [name, "x = 1\n"])));
  await setTimeout(60);
  const versions = names.map(project.path).map((path) => new Version(path, statSync(path), Date.now()));
  const helpers = new StampHelpers();
  t.after(() => helpers.stop());
  helpers.follow(versions);
  const looks = t.mock.method(Version.prototype, "holds");
  const changed = () =>
    helpers.share((holds) => {
      pause(30);
      looks.mock.resetCalls();
      return versions.filter((version) => !holds(version)).map(({ path }) => path);
    });

  const isHelped = () => availableParallelism() === 1 || looks.mock.callCount() < versions.length / 2;
  for (let tries = 0; tries === 0 || (tries < 500 && !isHelped()); tries++) assert.deepEqual(changed(), []);
  assert.ok(isHelped());

  const last = versions.at(-1);
  writeFileSync(last.path, "x = 2\n");
  utimesSync(last.path, last.mtimeMs / 1000, last.mtimeMs / 1000);
  assert.deepEqual(changed(), [last.path]);
  await helpers.stop();
  assert.deepEqual(changed(), [last.path]);
});
