import assert from "node:assert/strict";
import {
  chmodSync,
  chownSync,
  existsSync,
  linkSync,
  mkdirSync,
  renameSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { test } from "node:test";
import { python, skipUnless } from "../support/requirements.ts";
import { setVariables } from "../workspace/folder.ts";
import { project } from "./project.ts";

const FILES = { "a.py": "a = 1\n", "pkg/__init__.py": "", "pkg/m.py": "m = 1\n" };

function assertRefused(made, perform, form, message) {
  const before = made.picture();
  assert.throws(() => perform([["createFile", "first.py"], form]), { code: 1001, message });
  assert.deepEqual(made.picture(), before);
}

test("an edit keeps the mode, the owner and links of both kinds", (t) => {
  const made = project(t, { ...FILES, "twin.py": "t = 1\n" });
  chmodSync(made.path("a.py"), 0o770);
  if (process.getuid() === 0) chownSync(made.path("a.py"), 1234, 5678);
  made.link("link.py", "a.py");
  linkSync(made.path("twin.py"), made.path("twin2.py"));
  linkSync(made.path("twin.py"), made.path("../twin3.py"));
  const owner = () => [statSync(made.path("a.py")).uid, statSync(made.path("a.py")).gid];
  const [before, ownerBefore] = [made.picture(), owner()];
  const { perform, history } = made.start();
  perform([
    ["edit", "link.py", "1", "22"],
    ["edit", "twin.py", "1", "22"],
    ["edit", "twin2.py", "1", "22"],
  ]);
  const twin = "644 t = 22\n";
  assert.deepEqual(made.picture(), { ...before, "a.py": "770 a = 22\n", "twin.py": twin, "twin2.py": twin });
  assert.deepEqual([owner(), made.read("../twin3.py")], [ownerBefore, "t = 22\n"]);
  history.undo();
  assert.deepEqual([made.picture(), statSync(made.path("twin.py")).nlink], [before, 3]);
  assert.throws(
    () =>
      perform([
        ["edit", "twin.py", "1", "2"],
        ["edit", "twin2.py", "1", "3"],
      ]),
    { code: 1001, message: /hard link/ },
  );
});

test("undo of a removal brings back modes, links, empty folders, and ignored and binary files", (t) => {
  const made = project(t, {
    ...FILES,
    "pkg/notes~": "ignored",
    "pkg/data": Buffer.from([0, 255]),
    "../outside/kept": "",
  });
  made.link("pkg/loop", "..");
  made.link("pkg/dangling", "nowhere");
  made.link("pkg/exit", made.path("../outside"));
  mkdirSync(made.path("pkg/empty"), 0o700);
  chmodSync(made.path("pkg/m.py"), 0o400);
  const before = made.picture();
  const { perform, history } = made.start();
  perform([["remove", "pkg"]]);
  assert.deepEqual([Object.keys(made.picture()), existsSync(made.path("../outside/kept"))], [["a.py"], true]);
  history.undo();
  assert.deepEqual(made.picture(), before);
});

test("a rename may differ in case only, and the root may be a link", (t) => {
  const made = project(t, FILES);
  renameSync(made.root, made.path("../real"));
  made.link("../a project é", "real");
  const { perform, history } = made.start();
  const before = made.picture();
  perform([
    ["move", "a.py", "A.py"],
    ["move", "pkg", "Pkg"],
    ["edit", "Pkg/m.py", "1", "2"],
  ]);
  assert.deepEqual(Object.keys(made.picture()), ["A.py", "Pkg", "Pkg/__init__.py", "Pkg/m.py"]);
  history.undo();
  assert.deepEqual(made.picture(), before);
});

test("what is not the project's to change is refused, by any route", (t) => {
  const made = project(t, { ...FILES, "../outside/o.py": "o = 1\n", ".git/config": "", "vendor/.git/config": "" });
  made.link("exit", "../outside");
  made.link("o.py", "../outside/o.py");
  made.link("loop", "loop");
  made.link("hooks", ".git");
  made.link("near.py", "a.py");
  const { perform } = made.start();
  for (const [form, message] of [
    [["createFile", "../x.py"], /outside the project/],
    [["createFile", "exit/x.py"], /outside the project, behind a link/],
    [["edit", "o.py", "1", "2"], /outside the project/],
    [["move", "a.py", "exit/a.py"], /outside the project/],
    [["remove", "exit/o.py"], /outside the project/],
    [["createFile", "loop/x.py"], /leads nowhere/],
    [["createFile", "loop"], /already exists/],
    [["createFile", "a.py/x.py"], /not a folder/],
    [["createFile", "hooks/post-commit"], /version control/],
    [["remove", "vendor"], /version control/],
    [["remove", ".ropeproject"], /history is kept/],
    [["remove", "."], /root of the project/],
    [["move", "pkg", "pkg/inner"], /into itself/],
    [["move", "near.py", "pkg/near.py"], /would lead elsewhere/],
    [["createFile", "nul\0.py"], /not a name/],
  ]) {
    assertRefused(made, perform, form, message);
  }
  assert.equal(made.read("../outside/o.py"), "o = 1\n");
});

test("undo does not write through a folder that has become a link", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start();
  perform([["edit", "pkg/m.py", "1", "2"]]);
  renameSync(made.path("pkg"), made.path("../pkg"));
  made.link("pkg", "../pkg");
  assert.throws(() => history.undo(), { code: 1002 });
  assert.equal(made.read("../pkg/m.py"), "m = 2\n");
});

test("what can't be written, or could not be brought back, is refused", (t) => {
  const made = project(t, { ...FILES, "old.py": "# coding: latin-1\nx = 1\n", "locked/x.py": "" });
  const { perform } = made.start();
  assertRefused(made, perform, ["edit", "old.py", "x", "漢"], /old.py can't be written.*has no `漢`/);
  chmodSync(made.path("a.py"), 0o444);
  assertRefused(made, perform, ["edit", "a.py", "1", "2"], /a.py is read-only/);
  chmodSync(made.path("locked"), 0o555);
  assertRefused(made, perform, ["move", "locked/x.py", "x.py"], /locked is read-only/);
  chmodSync(made.path("locked"), 0o755);
  made.run("mkfifo", "locked/pipe");
  assertRefused(made, perform, ["remove", "locked"], /pipe is a special file/);
  made.write("big/file", "");
  truncateSync(made.path("big/file"), 200 << 20);
  assert.throws(() => perform([["remove", "big"]]), { code: 1001, message: /128 MB/ });
  writeFileSync(Buffer.concat([Buffer.from(made.path("pkg/")), Buffer.from([0xff])]), "");
  assert.throws(() => perform([["remove", "pkg"]]), { code: 1001, message: /not UTF-8/ });
  assert.throws(() => perform([["createFile", "x".repeat(300)]]), { code: 1004, message: /too long/ });
});

test("Python sees no trace of what was undone in its cached bytecode", {
  skip: skipUnless(python(), "Python"),
}, (t) => {
  setVariables(t, { PYTHONDONTWRITEBYTECODE: undefined, PYTHONPYCACHEPREFIX: undefined });
  const made = project(t, FILES);
  const { perform, history } = made.start();
  const valueOfA = () => {
    utimesSync(made.path("a.py"), 1e9, 1e9);
    return made.run(python(), "-Sc", "import a; print(a.a, end='')");
  };
  assert.equal(valueOfA(), "1");
  perform([
    ["edit", "a.py", "1", "2"],
    ["createFile", "new/sub/__init__.py"],
  ]);
  assert.equal(valueOfA(), "2");
  made.run(python(), "-Sc", "import new.sub");
  assert.ok(existsSync(made.path("new/sub/__pycache__")));
  assert.deepEqual(history.undo().warnings, []);
  assert.equal(valueOfA(), "1");
  assert.throws(() => made.run(python(), "-Sc", "import new"), /No module named 'new'/);
  made.run(python(), "-Sc", "import pkg.m");
  perform([["move", "pkg", "lib"]]);
  assert.equal(existsSync(made.path("lib/__pycache__")), false);
  assert.throws(() => made.run(python(), "-Sc", "import pkg"), /No module named 'pkg'/);
});
