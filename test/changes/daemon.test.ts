import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import fc from "fast-check";
import { CLI, Daemon } from "../support/client.ts";
import { readFiles, temporaryFolder, writeFiles } from "../support/folders.ts";
import { needsProgram } from "../support/requirements.ts";

const USER = "from shapes import area\n\nprint(area(2))\n";
const AT_AREA = { path: "shapes.py", position: { line: 1, column: 5 } };

function shapes(users, more = {}) {
  const files = Array.from({ length: users }, (_, n) => [`user${String(n).padStart(3, "0")}.py`, USER]);
  return temporaryFolder({
    "shapes.py": "def area(r):\n    return 3 * r * r\n",
    ...Object.fromEntries(files),
    ...more,
  });
}

async function opened(t, root, params = {}) {
  const daemon = new Daemon();
  t.after(() => daemon.close());
  await daemon.call("project/open", { root, ...params });
  return daemon;
}

const rename = (daemon, name) => daemon.perform("rename", AT_AREA, { new_name: name });

test("a daemon that is killed while it writes leaves a project that the next one makes whole", async (t) => {
  const root = shapes(300);
  const before = readFiles(root);
  const [victim, survivor] = await Promise.all([opened(t, root), opened(t, root)]);
  const dialogId = await victim.start("rename", AT_AREA, { new_name: "surface" });
  victim.send({ id: "last", method: "dialog/perform", params: { dialogId } });
  const deadline = Date.now() + 60_000;
  for (let text = USER; !text.includes("surface"); assert.ok(Date.now() < deadline)) {
    text = readFileSync(join(root, "user020.py"), "utf8");
    assert.ok([USER, USER.replaceAll("area", "surface")].includes(text), "a reader saw a half-written file");
  }
  victim.process.kill("SIGKILL");
  await victim.exited;
  if ((await survivor.call("history/list")).undo.length > 0) await survivor.call("history/undo");
  assert.deepEqual(readFiles(root), before);
  assert.equal((await rename(survivor, "extent")).changed.length, 301);
});

test("a write that finds no room is rolled back, and works once there is room", {
  skip: needsProgram("prlimit"),
}, async (t) => {
  const root = shapes(2, { "middle.py": USER + "# padding\n".repeat(100_000) });
  const before = readFiles(root);
  const daemon = await opened(t, root);
  const limit = (bytes) => execFileSync("prlimit", [`--pid=${daemon.process.pid}`, `--fsize=${bytes}:`]);
  const dialogId = await daemon.start("rename", AT_AREA, { new_name: "surface" });
  for (const bytes of [0, 10_000, 500_000, 1_500_000]) {
    limit(bytes);
    assert.equal((await daemon.failure("dialog/perform", { dialogId })).code, 1004);
    assert.deepEqual(readFiles(root), before);
  }
  limit("unlimited");
  await daemon.call("dialog/perform", { dialogId });
  const after = readFiles(root);
  limit(500_000);
  assert.equal((await daemon.failure("history/undo")).code, 1004);
  assert.deepEqual(readFiles(root), after);
  await (await opened(t, root)).call("history/undo");
  assert.deepEqual(readFiles(root), before);
});

test("two daemons and the command line never mix their changes, and share one history", async (t) => {
  const root = shapes(60);
  const before = readFiles(root);
  const daemons = await Promise.all([opened(t, root), opened(t, root)]);
  const command = (...words) => promisify(execFile)(process.execPath, [CLI, ...words], { cwd: root });
  const race = async (daemon, index) => {
    let done = 0;
    for (let round = 0; round < 12; round++) {
      await rename(daemon, `name_${index}_${round}`).then(
        () => done++,
        (error) => assert.ok([1001, 1002].includes(error.code), error.message),
      );
    }
    return done;
  };
  const fromCommandLine = command("rename", "shapes.py:1:5", "typed").then(
    () => 1,
    (error) => assert.equal(error.code, 1) ?? 0,
  );
  const counts = await Promise.all([...daemons.map(race), fromCommandLine]);
  const { undo } = await daemons[0].call("history/list");
  assert.equal(undo.length, counts[0] + counts[1] + counts[2]);
  assert.ok(undo.length > 0);
  for (const [index] of undo.entries()) {
    const names = Object.values(readFiles(root)).map((text) => /(?:def|import) (\w+)/.exec(text)[1]);
    assert.equal(new Set(names).size, 1);
    await (index === 0 ? command("undo") : daemons[index % 2].call("history/undo"));
  }
  assert.deepEqual(readFiles(root), before);
});

test("after edits, switches of branch and abandoned dialogs, a daemon answers as a fresh one does", {
  skip: needsProgram("git"),
}, async (t) => {
  const root = shapes(8);
  const git = (...words) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.org", ...words], {
      cwd: root,
      stdio: "pipe",
    });
  const commit = (branch) => [git("checkout", "-qb", branch), git("add", "-A"), git("commit", "-qm", branch)];
  git("init", "-q");
  commit("one");
  writeFiles(root, {
    "user001.py": "import shapes\nshapes.area(1)\n",
    "pkg/__init__.py": USER,
    "pkg/far.py": "from . import area\narea(3)\n",
  });
  commit("two");
  const [daemon, judge] = await Promise.all([opened(t, root), opened(t, root, { ropeFolder: null })]);
  const texts = [
    USER,
    USER.replace("area(2)", "abs(22)"),
    "area = 1\n",
    "from user000 import *\narea(1)\n",
    "from pkg import area as a\n",
  ];
  const names = ["user000.py", "user001.py", "pkg/__init__.py", "pkg/far.py", "new/deep.py"];
  const acts = {
    write: (name, text) => writeFiles(root, { [name]: text }),
    remove: (name) => rmSync(join(root, name), { force: true }),
    one: () => git("checkout", "-qf", "one"),
    two: () => git("checkout", "-qf", "two"),
    abandon: async () =>
      daemon.call("dialog/preview", { dialogId: await daemon.start("rename", AT_AREA, { new_name: "left" }) }),
    rename: () => rename(daemon, "surface").then(() => daemon.call("history/undo")),
  };
  const act = fc.tuple(
    fc.constantFrom("write", "write", "write", ...Object.keys(acts)),
    fc.constantFrom(...names),
    fc.constantFrom(...texts),
  );
  const answers = new Set();
  for (const [kind, name, text] of fc.sample(act, { seed: 8, numRuns: 60 })) {
    await acts[kind](name, text);
    await judge.call("project/close");
    await judge.call("project/open", { root, ropeFolder: null });
    const [old, fresh] = await Promise.all([daemon, judge].map((each) => each.perform("find_occurrences", AT_AREA)));
    assert.deepEqual(old, fresh, `${kind} ${name}`);
    answers.add(JSON.stringify(old));
  }
  assert.ok(answers.size > 10);
});
