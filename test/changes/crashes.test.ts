import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, readFileSync, rmSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { History } from "../../src/changes/history.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { needsProgram } from "../support/requirements.ts";
import { errorWithFailureAt, interceptWrites } from "./file-operations.ts";
import { performer, project } from "./project.ts";

const FILES = { "a.py": "a = 1\n", "pkg/m.py": "m = 1\n", "old/o.py": "o = 1\n", "twin.py": "t = 1\nu = 1\n" };
/** `a.py` is edited, moved away and made again with its old text, so the disk alone does not tell how far this got. */
const FORMS = [
  ["edit", "a.py", "1", "2"],
  ["move", "a.py", "lib/b.py"],
  ["createFile", "a.py", "a = 1\n"],
  ["move", "pkg", "lib/pkg"],
  ["edit", "twin.py", "t = 1", "twin = 22"],
  ["remove", "old"],
];

// This file is also the program that is killed.
if (process.argv[2] === "--die") {
  const [root, action, at] = process.argv.slice(3);
  const workspace = Workspace.open(root, { watch: false });
  const history = History.open(workspace);
  let renames = 0;
  interceptWrites((count, name) => {
    if (name === "rename") renames++;
    if (at === `${count}` || at === `rename ${renames}`) process.kill(process.pid, "SIGKILL");
  });
  if (action === "perform") performer(workspace, history)(FORMS);
  else history[action]();
  process.exit(0);
}

async function isKilled({ root }, action, at) {
  const child = spawn(process.execPath, [fileURLToPath(import.meta.url), "--die", root, action, `${at}`], {
    stdio: "inherit",
  });
  const [status, signal] = await once(child, "exit");
  assert.ok(status === 0 || signal === "SIGKILL");
  return status !== 0;
}

function prepared(t, options) {
  const made = project(t, FILES);
  made.link("old/link", "o.py");
  linkSync(made.path("twin.py"), made.path("../twin.py"));
  const { history, perform } = made.start(options);
  const actions = { perform: () => perform(FORMS), undo: () => history.undo(), redo: () => history.redo() };
  return { made, history, actions };
}

for (const [lasting, options] of [[false], [true], [false, { ropeFolder: null }], [true, { ropeFolder: null }]]) {
  const kind = lasting ? "a failure that lasts through the rollback" : "a failure";
  test(`${kind} at any file operation leaves the project whole${options ? ", with no rope folder" : ""}`, (t) => {
    const { made, history, actions } = prepared(t, options);
    for (const [name, action] of Object.entries(actions)) {
      const before = [made.picture(), history.list()];
      let at = 0;
      for (; errorWithFailureAt((count) => (lasting ? count >= at : count === at), action); at++) {
        if (lasting) history.recover();
        assert.deepEqual([made.picture(), history.list()], before, `${name}, operation ${at}`);
      }
      assert.ok(at > 15, `${name} had ${at} operations`);
      assert.notDeepEqual(made.picture(), before[0]);
    }
  });
}

test("a rollback needs no room for a second copy of a file", (t) => {
  const made = project(t, { "a.py": "a = 1\n", "b.py": "b = 1\n" });
  const { perform } = made.start();
  const before = made.picture();
  const stop = interceptWrites((_, name) => {
    const isFull = name === "rename" && made.read("a.py") === "a = 2\n";
    if (isFull) throw Object.assign(new Error("ENOSPC: no space left on device, rename"), { code: "ENOSPC" });
  });
  t.after(stop);
  const failure = {
    code: 1004,
    data: { path: made.path("b.py") },
    message: /no space left on device \(ENOSPC\). Nothing was changed/,
  };
  assert.throws(
    () =>
      perform([
        ["edit", "a.py", "1", "2"],
        ["edit", "b.py", "1", "2"],
      ]),
    failure,
  );
  assert.deepEqual(made.picture(), before);
});

test("a file that is saved while the change is being written stops it, and is kept", (t) => {
  const { made, actions } = prepared(t);
  const before = made.picture();
  const stop = interceptWrites((_, name) => {
    if (name !== "rename") return;
    stop();
    made.write("old/o.py", "mine\n");
  });
  assert.throws(actions.perform, { code: 1002, data: { path: made.path("old/o.py") } });
  assert.deepEqual(made.picture(), { ...before, "old/o.py": "644 mine\n" });
});

test("a kill at any file operation is rolled back, and leaves no lock", { concurrency: 3 }, async (t) => {
  const names = ["perform", "undo", "redo"];
  const sweep = (name, index) =>
    t.test(name, async (t) => {
      const { made, history, actions } = prepared(t);
      for (const earlier of names.slice(0, index)) actions[earlier]();
      const before = [made.picture(), history.list()];
      let at = 0;
      for (; await isKilled(made, name, at); at++) {
        history.recover();
        assert.deepEqual([made.picture(), history.list()], before, `operation ${at}`);
      }
      assert.ok(at > 15);
      assert.notDeepEqual([made.picture(), history.list()], before);
    });
  await Promise.all(names.map(sweep));
});

test("a recovery may itself be killed, again and again", async (t) => {
  const { made } = prepared(t);
  const before = made.picture();
  assert.ok(await isKilled(made, "perform", "rename 3"));
  let kills = 0;
  while (await isKilled(made, "recover", 2 + kills)) kills++;
  assert.ok(kills > 2);
  assert.deepEqual(made.picture(), before);
});

test("recovery keeps an edit made since the kill, and says what it left", async (t) => {
  const { made } = prepared(t);
  const before = made.picture();
  assert.ok(await isKilled(made, "perform", "rename 3"));
  made.write("lib/b.py", "a = 2\nmine = 1\n");
  const { history } = made.start();
  const [general, left, ...others] = history.recover();
  assert.deepEqual([general.message, others], ['"A change" was cut short, and has been rolled back.', []]);
  assert.equal(left.location.path, made.path("a.py"));
  assert.equal(readFileSync(/held before is in (.*)\.$/.exec(left.message)[1], "utf8"), "a = 1\n");
  assert.deepEqual(made.picture(), { ...before, "a.py": "644 a = 2\nmine = 1\n" });
  assert.deepEqual(history.recover(), []);
});

test("recovery overwrites no file that was made where a moved one had been", async (t) => {
  const { made, history } = prepared(t);
  assert.ok(await isKilled(made, "perform", "rename 3"));
  rmSync(made.path("a.py"));
  made.write("a.py", "mine\n");
  assert.match(
    history
      .recover()
      .map(({ message }) => message)
      .join("\n"),
    /lib\/b.py was not moved back/,
  );
  assert.deepEqual([made.read("a.py"), made.read("lib/b.py")], ["mine\n", "a = 2\n"]);
});

test("recovery puts git's index back too", { skip: needsProgram("git") }, async (t) => {
  const { made, history } = prepared(t);
  made.run("git", "init", "-q");
  made.run("git", "add", "-A");
  const index = () => made.run("git", "ls-files", "--stage");
  const before = [made.picture(), index()];
  assert.ok(await isKilled(made, "perform", "rename 3"));
  assert.notEqual(index(), before[1]);
  history.recover();
  assert.deepEqual([made.picture(), index()], before);
});
