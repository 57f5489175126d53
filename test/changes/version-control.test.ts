import assert from "node:assert/strict";
import { appendFileSync, chmodSync, existsSync, mkdirSync, rmSync, utimesSync } from "node:fs";
import { delimiter } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { needsProgram } from "../support/requirements.ts";
import { setVariables } from "../workspace/folder.ts";
import { errorWithFailureAt } from "./file-operations.ts";
import { project } from "./project.ts";

const ODD = "-n $(touch ran); glob:*@2 é&.py";
const FILES = {
  "a.py": "a = 1\n",
  [ODD]: "odd = 1\n",
  "pkg/m.py": "m = 1\n",
  "pkg/sub/s.py": "s = 1\n",
  "old/o.py": "o = 1\n",
  "old/p.py": "p = 1\n",
};
const lines = (text) =>
  text
    .split("\n")
    .filter((line) => line !== "" && !line.includes(".ropeproject"))
    .sort();

const SYSTEMS = {
  git: {
    commit({ run }) {
      run("git", "init", "-q");
      run("git", "add", "-A");
      run("git", "-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-qm", "start");
    },
    status: ({ run }) => lines(run("git", "-c", "core.quotePath=false", "status", "--short")),
    moved: [/^RM a.py -> lib\/b.py$/m, /^R {2}pkg\/sub\/s.py -> lib\/p\/sub\/s.py$/m, /^R {2}"-n .* -> "-n .*2"$/m],
    added: /^A {2}new\/n.py$/m,
    removed: /^D {2}old\/o.py$/m,
  },
  hg: {
    commit({ run }) {
      run("hg", "init");
      run("hg", "commit", "-A", "-u", "t", "-m", "start");
    },
    status: ({ run }) => lines(run("hg", "status", "--copies").replaceAll("\n  ", " from ")),
    moved: [/^A lib\/b.py from a.py$/m, /^A lib\/p\/sub\/s.py from pkg\/sub\/s.py$/m, /^A -n .*py2 from -n /m],
    added: /^A new\/n.py$/m,
    removed: /^R old\/o.py$/m,
  },
  svn: {
    commit({ run, path }) {
      run("svnadmin", "create", path("../server"));
      run("svn", "checkout", "-q", pathToFileURL(path("../server")).href, ".");
      run("svn", "add", "-q", "--force", ".");
      run("svn", "commit", "-qm", "start");
    },
    status: ({ run }) => lines(run("svn", "status").replace(/\n +>/g, "")),
    moved: [/^A .* lib\/b.py moved from a.py$/m, /^A .* lib\/p moved from pkg$/m, /^A .* -n .*py2 moved from -n /m],
    added: /^A +new\/n.py$/m,
    removed: /^D +old$/m,
  },
  darcs: {
    commit({ run }) {
      run("darcs", "init");
      run("darcs", "add", "-r", "--reserved-ok", ".");
      run("darcs", "record", "-a", "-A", "t", "-m", "start");
    },
    status({ run }) {
      try {
        return lines(run("darcs", "whatsnew", "--summary", "--look-for-adds"));
      } catch (error) {
        assert.match(error.stdout, /No changes/);
        return [];
      }
    },
    moved: [/^ .\/a.py -> .\/lib\/b.py$/m, /^ .\/pkg -> .\/lib\/p$/m, /^ .\/-n .* -> .*py2$/m],
    added: /^A .\/new\/n.py$/m,
    removed: /^R .\/old\/o.py$/m,
  },
};

function committed(t, name, files = FILES) {
  setVariables(t, { LC_ALL: "C.UTF-8" });
  const made = project(t, files);
  SYSTEMS[name].commit(made);
  return made;
}

for (const [name, system] of Object.entries(SYSTEMS)) {
  describe(name, { skip: needsProgram(name) }, () => {
    test("follows creations, moves and removals, and their undo and redo, and passes over what is untracked", (t) => {
      const made = committed(t, name);
      made.write("old/p.py", "p = 'not committed'\n");
      for (const each of ["loose.py", "old/loose.py", "pkg/loose.py"]) made.write(each, "loose = 1\n");
      const { perform, history } = made.start();
      const before = [made.picture(), system.status(made)];
      const { warnings } = perform([
        ["edit", "a.py", "1", "2"],
        ["move", "a.py", "lib/b.py"],
        ["move", "pkg", "lib/p"],
        ["move", ODD, `${ODD}2`],
        ["move", "loose.py", "lib/free.py"],
        ["createFile", "new/n.py", "n = 'something new'\n"],
        ["remove", "old"],
      ]);
      assert.deepEqual(warnings, []);
      const after = [made.picture(), system.status(made)];
      for (const pattern of [...system.moved, system.added, system.removed]) assert.match(after[1].join("\n"), pattern);
      assert.match(after[1].join("\n"), /^[?a]+ +(.\/)?lib\/free.py$/m);
      assert.equal(made.read("lib/p/loose.py"), "loose = 1\n");
      assert.deepEqual(history.undo().warnings, []);
      assert.deepEqual([made.picture(), system.status(made)], before);
      history.redo();
      assert.deepEqual([made.picture(), system.status(made)], after);
    });

    test("is as before once a path that was used twice is undone", (t) => {
      const made = committed(t, name, { "a.py": "a = 1\n", "b.py": "b = 2\n" });
      const { perform, history } = made.start();
      const before = made.picture();
      perform([
        ["remove", "b.py"],
        ["move", "a.py", "b.py"],
        ["createFile", "a.py", "c = 3\n"],
      ]);
      assert.deepEqual([made.read("a.py"), made.read("b.py")], ["c = 3\n", "a = 1\n"]);
      const status = system.status(made);
      history.undo();
      assert.deepEqual([made.picture(), system.status(made)], [before, []]);
      history.redo();
      assert.deepEqual(system.status(made), status);
    });
  });
}

const EVERY_KIND = [
  ["move", "a.py", "b.py"],
  ["createFile", "n.py", "n = 1\n"],
  ["remove", "old"],
];

/** A script in the project that leaves a mark outside it. */
function trap(made, name = "trap") {
  made.write(name, `#!/bin/sh\n: > '${made.path("../ran")}'\n`);
  chmodSync(made.path(name), 0o755);
  return () => existsSync(made.path("../ran"));
}

function assertRunsNothing(made, hasRun, ordinaryUse) {
  const { perform, history } = made.start();
  assert.deepEqual(perform(EVERY_KIND).warnings, []);
  history.undo();
  assert.equal(hasRun(), false);
  ordinaryUse();
  assert.equal(hasRun(), true, "the trap is not set");
}

test("git runs no hook, monitor or filter", { skip: needsProgram("git") }, (t) => {
  const made = committed(t, "git");
  // An entry that is no older than the index makes git read its file again at each write.
  utimesSync(made.path("pkg/m.py"), 4e9, 4e9);
  made.run("git", "add", "-A");
  const hasRun = trap(made);
  trap(made, ".git/hooks/post-index-change");
  made.write(".gitattributes", "*.py filter=a=b.c\npkg/* filter=long\n");
  for (const key of ["core.fsmonitor", "filter.a=b.c.clean", "filter.long.process"])
    made.run("git", "config", key, "./trap");
  made.run("git", "config", "filter.a=b.c.required", "true");
  assertRunsNothing(made, hasRun, () => made.run("git", "hash-object", "a.py"));
});

test("Mercurial runs no hook or extension of the repository's", { skip: needsProgram("hg") }, (t) => {
  const made = committed(t, "hg");
  const hasRun = trap(made);
  made.write("sitecustomize.py", `open(${JSON.stringify(made.path("../ran"))}, "w")\n`);
  setVariables(t, { PYTHONPATH: `.${delimiter}${made.root}` });
  const hooks = ["add", "forget", "files", "rename"].map((command) => `pre-${command} = ./trap\n`).join("");
  appendFileSync(made.path(".hg/hgrc"), `[hooks]\n${hooks}[extensions]\nmine = ./sitecustomize.py\n`);
  assertRunsNothing(made, hasRun, () => made.run("hg", "files"));
});

test("Darcs runs no hook", { skip: needsProgram("darcs") }, (t) => {
  const made = committed(t, "darcs");
  const hasRun = trap(made);
  made.write("_darcs/prefs/defaults", "ALL prehook ./trap\nALL posthook ./trap\n");
  assertRunsNothing(made, hasRun, () => made.run("darcs", "show", "files"));
});

test("a program of the same name in the project is not the one that runs", { skip: needsProgram("git") }, (t) => {
  const made = committed(t, "git");
  const hasRun = trap(made, "git");
  setVariables(t, { PATH: [".", made.root, process.env.PATH].join(delimiter) });
  assertRunsNothing(made, hasRun, () => made.run("git", "status"));
});

test("git keeps what was staged through a removal and its undo", { skip: needsProgram("git") }, (t) => {
  const made = committed(t, "git");
  made.write("a.py", "staged\n");
  made.run("git", "add", "a.py");
  made.write("a.py", "not staged\n");
  const { perform, history } = made.start();
  perform([["remove", "a.py"]]);
  history.undo();
  assert.deepEqual([made.run("git", "show", ":a.py"), made.read("a.py")], ["staged\n", "not staged\n"]);
});

test("git follows a move in a linked worktree, and undoes one that has been committed", {
  skip: needsProgram("git"),
}, (t) => {
  const main = committed(t, "git");
  const made = project(t);
  main.run("git", "worktree", "add", "-q", "--detach", made.root);
  const { perform, history } = made.start();
  perform([["move", "a.py", "b.py"]]);
  assert.deepEqual([SYSTEMS.git.status(made), SYSTEMS.git.status(main)], [["R  a.py -> b.py"], []]);
  made.run("git", "-c", "user.name=t", "-c", "user.email=t@example.org", "commit", "-qm", "move");
  history.undo();
  assert.deepEqual(SYSTEMS.git.status(made), ["R  b.py -> a.py"]);
});

test("Subversion is as before after a failure at any file operation", { skip: needsProgram("svn") }, (t) => {
  const made = committed(t, "svn");
  made.write("old/p.py", "p = 'not committed'\n");
  const { perform, history } = made.start();
  for (const action of [() => perform(EVERY_KIND), () => history.undo()]) {
    const state = () => [made.picture(), SYSTEMS.svn.status(made)];
    const before = state();
    for (let at = 0; errorWithFailureAt((count) => count === at, action); at++)
      assert.deepEqual(state(), before, `${at}`);
    assert.notDeepEqual(state(), before);
  }
  assert.equal(made.read("old/p.py"), "p = 'not committed'\n");
});

test("when version control fails, all is rolled back", { skip: needsProgram("git") }, (t) => {
  const made = committed(t, "git");
  const { perform, history } = made.start();
  const before = made.picture();
  made.write(".git/index.lock", "");
  assert.throws(() => perform([["edit", "a.py", "1", "2"], ...EVERY_KIND]), {
    code: 1004,
    message: /git failed.*index.lock/,
  });
  assert.deepEqual([made.picture(), history.list().undo], [before, []]);
  rmSync(made.path(".git/index.lock"));
  assert.deepEqual(SYSTEMS.git.status(made), []);
});

test("plain file operations serve where the folder is no repository, or the program is missing", (t) => {
  const made = project(t, FILES);
  for (const name of [".git", ".hg", ".svn", "_darcs"]) mkdirSync(made.path(name));
  const { perform, history } = made.start();
  assert.deepEqual(perform(EVERY_KIND).warnings, []);
  made.write(".git/HEAD", "");
  setVariables(t, { PATH: made.path("../nothing") });
  assert.deepEqual(history.undo().warnings, []);
  assert.equal(made.read("a.py"), "a = 1\n");
});
