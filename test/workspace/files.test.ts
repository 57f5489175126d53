import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { needsProgram } from "../support/requirements.ts";
import { folder } from "./folder.ts";

const empty = (names) => Object.fromEntries(names.split(" ").map((name) => [name, ""]));

test("patterns match at any depth with all below, and environments and version control are always left out", (t) => {
  const kept = "a.py b/out.c b/older/a.py out/x.h";
  const ignored =
    "b/old/a.py out/x.c out/p/q/x.c b/t1.py .git/a.py env/pyvenv.cfg env/a.py c/conda-meta/h c/a.py node_modules/a.py";
  const project = folder(t, empty(`${kept} ${ignored}`));
  const snapshot = project.open({ prefs: { ignored_resources: ["old", "out//*.c", "t?.py"] } }).snapshot();
  assert.deepEqual(project.names(snapshot.files()), kept.split(" "));
  assert.deepEqual(
    `${kept} ${ignored}`.split(" ").filter((name) => snapshot.isProject(project.path(name))),
    kept.split(" "),
  );
});

test(".gitignore files leave out what git leaves out", { skip: needsProgram("git") }, (t) => {
  const names =
    "build/a.py Build/a.py top.py s/top.py s/build/a.py s/x_gen.py s/d/y_gen.py s/keep_gen.py s/d/only.py s/only.py [x]/a.py [x]/b.py";
  const project = folder(t, {
    ...empty(names),
    ".gitignore": "\ufeffbuild/\r\n/top.py\r\n[z-a]\r\n",
    "s/.gitignore": "!build/\n*_gen.py\n!keep_gen.py\n/only.py\n",
    "[x]/.gitignore": "a.py\n",
  });
  const snapshot = project.open({ ropeFolder: null }).snapshot();
  const git = (...args) => execFileSync("git", args, { cwd: project.root, encoding: "utf8" });
  git("init", "-q");
  const seen = git("ls-files", "-o", "--exclude-per-directory=.gitignore").trim().split("\n");
  assert.deepEqual(project.names(snapshot.files()).sort(), seen.sort());
});

test("a change to .gitignore shows in the next snapshot", (t) => {
  const project = folder(t, { ...empty("d/a.py d/b.py"), ".gitignore": "a.py\n" });
  const workspace = project.open();
  assert.deepEqual(project.names(workspace.snapshot().pythonFiles()), ["d/b.py"]);
  project.write(".gitignore", "b.py\n");
  assert.deepEqual(project.names(workspace.snapshot().pythonFiles()), ["d/a.py"]);
});

test("a file with several names is one file, under its real name", (t) => {
  const project = folder(t, { "real/tool.py": "area\n" });
  project.link("tool.py", "real/tool.py");
  project.link("real/loop", "..");
  project.link("self", "self");
  project.link("dangling.py", "nowhere.py");
  project.link("../alias", project.root);
  const snapshot = project.open().snapshot();
  assert.deepEqual(project.names(snapshot.filesMentioning("area")), ["real/tool.py"]);
  for (const name of ["tool.py", "real/loop/real/loop/tool.py", "../alias/tool.py"]) {
    assert.equal(snapshot.file(project.path(name)), snapshot.file(project.path("real/tool.py")));
  }
  assert.deepEqual(
    ["self", "self/a.py", "dangling.py"].map((name) => snapshot.kind(project.path(name))),
    [undefined, undefined, undefined],
  );
  assert.deepEqual(project.names(snapshot.sourceFolders), [".", "real"]);
});

test("what a link leads to outside the root can be read, and is not the project's", (t) => {
  const project = folder(t, { "../common/b.py": "area\n", "../other/b.py": "other\n" });
  project.link("exit", "../common");
  const workspace = project.open();
  const snapshot = workspace.snapshot();
  assert.deepEqual(snapshot.filesMentioning("area"), []);
  assert.equal(snapshot.file(project.path("exit/b.py")).text, "area\n");
  assert.deepEqual(
    ["exit/b.py", "exit/new.py"].map((name) => snapshot.isProject(project.path(name))),
    [false, false],
  );
  assert.deepEqual(snapshot.links(), [{ path: project.path("exit"), target: project.path("../common") }]);
  rmSync(project.path("exit"));
  project.link("exit", "../other");
  assert.equal(workspace.snapshot().file(project.path("exit/b.py")).text, "other\n");
});

test("a pipe that is named like a module is no file", { skip: needsProgram("mkfifo") }, (t) => {
  const project = folder(t);
  execFileSync("mkfifo", [project.path("pipe.py"), project.path("pyproject.toml")]);
  const snapshot = project.open().snapshot();
  assert.deepEqual([snapshot.filesMentioning("a"), snapshot.file(project.path("pipe.py"))], [[], undefined]);
});

for (const [layout, names, expected, more] of [
  ["a package ends the search", "pkg/__init__.py tools/run.py", "."],
  ["modules do not", "main.py tools/run.py docs/a.txt", ". tools"],
  ["src", "src/pkg/__init__.py tests/test_a.py", "src tests ."],
  ["src beside a package of tests", "src/pkg/__init__.py tests/__init__.py", ". src"],
  ["src with a namespace package", "src/ns/pkg/__init__.py", "src src/ns ."],
  ["src that is a package, or has no Python", "src/__init__.py lib/setup.py lib/src/a.c", ". lib"],
  ["a monorepo", "tools/__init__.py packages/a/pyproject.toml packages/a/src/a/__init__.py", ". packages/a/src"],
  [
    "folders named in pyproject.toml",
    "pkg/__init__.py lib/a.py",
    "lib .",
    "[tool.setuptools.packages.find]\nwhere = ['lib']",
  ],
  ["source_folders", "pkg/__init__.py x/y/a.py", "x/y .", "[tool.rope]\nsource_folders = ['x/y/', 'missing']"],
]) {
  test(`source folders: ${layout}`, (t) => {
    const project = folder(t, { ...empty(names), "pyproject.toml": more ?? "" });
    assert.equal(project.names(project.open().snapshot().sourceFolders).join(" "), expected);
  });
}
