import assert from "node:assert/strict";
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Session } from "../../src/session/session.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";

const session = new Session({ watch: false });
after(() => session.close());

const create = (path, more = {}) =>
  session.call("change/apply", { description: "Create", changes: [{ kind: "createFile", path }], ...more });

test("with no project open, a request says so", async () => {
  await assert.rejects(session.call("history/list", {}), { code: 1003, message: "No project is open." });
  await assert.rejects(session.call("project/open", { root: "/no/such/folder" }), { code: 1003 });
});

test("a relative path goes to the project opened last, and an absolute one to the innermost that holds it", async () => {
  const [outer, other] = [temporaryFolder({ "inner/a.py": "" }), temporaryFolder()];
  for (const root of [join(outer, "inner"), outer, other]) await session.call("project/open", { root });
  await create("last.py");
  await create(join(outer, "inner/b.py"));
  await create("chosen.py", { root: outer });
  assert.deepEqual(readFiles(other), { "last.py": "" });
  assert.deepEqual((await session.call("history/undo", { root: outer })).removed, [join(outer, "chosen.py")]);
  assert.equal((await session.call("history/list", { root: join(outer, "inner") })).undo.length, 1);

  await session.call("project/close", {});
  assert.equal((await session.call("project/info", {})).root, outer);
  await assert.rejects(session.call("project/sync", { root: other }), { code: 1003 });
});

test("a project that was opened through a link is found by its real paths too", async () => {
  const real = temporaryFolder();
  const root = join(temporaryFolder(), "link");
  symlinkSync(real, root);
  await session.call("project/open", { root });
  await session.call("project/open", { root: temporaryFolder() });
  assert.deepEqual((await create(join(real, "a.py"))).created, [join(root, "a.py")]);
});

test("opening a project again takes the new preferences", async () => {
  const root = temporaryFolder({ "a.py": "", "b.py": "", "c.txt": "" });
  await session.call("project/open", { root });
  await session.call("project/open", { root, prefs: { ignored_resources: ["b.py"] } });
  assert.deepEqual((await session.call("project/files", {})).files, [join(root, "a.py"), join(root, "c.txt")]);
  assert.deepEqual((await session.call("project/files", { python: true })).files, [join(root, "a.py")]);
});

test("project/find guesses a root and opens nothing; project/info says where preferences come from", async () => {
  const root = temporaryFolder({ "pyproject.toml": "[tool.rope]\nindent_size = 'x'\n", "src/pkg/__init__.py": "" });
  const path = join(root, "src/pkg/__init__.py");
  assert.deepEqual(await session.call("project/find", { path }), { root, hasRopeFolder: false, isOpen: false });
  assert.match((await session.call("project/open", { root })).warnings[0].message, /indent_size/);
  assert.deepEqual(await session.call("project/find", { path }), { root, hasRopeFolder: true, isOpen: true });
  const info = await session.call("project/info", { path });
  assert.equal(info.configPath, join(root, "pyproject.toml"));
  assert.ok(info.sourceFolders.includes(join(root, "src")));
});

test("the home folder is not guessed as a root, by its real name either", async (t) => {
  const real = temporaryFolder({ "setup.py": "" });
  const home = join(temporaryFolder(), "home");
  symlinkSync(real, home);
  const { HOME } = process.env;
  t.after(() => Object.assign(process.env, { HOME }));
  process.env.HOME = home;
  for (const folder of [home, real]) {
    assert.equal((await session.call("project/find", { path: join(folder, "a.py") })).root, null);
  }
});

test("a file outside any project sees its neighbours, and nothing is stored or searched below it", () => {
  const folder = temporaryFolder({ "a.py": "", "b.py": "", "deep/c.py": "" });
  const { project } = session.projects.resolveAnywhere(join(folder, "a.py"));
  assert.deepEqual(project.snapshot().pythonFiles(), [join(folder, "a.py"), join(folder, "b.py")]);
  assert.deepEqual(readdirSync(folder), ["a.py", "b.py", "deep"]);
  assert.throws(() => session.projects.resolve(join(folder, "a.py")), { code: 1003 });
});
