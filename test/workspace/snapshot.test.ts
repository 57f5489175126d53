import assert from "node:assert/strict";
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { setImmediate, setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { releaseFiles } from "../../src/workspace/file-cache.ts";
import { fileOf, locate, textOf } from "../../src/workspace/source-file.ts";
import { isSettled } from "../../src/workspace/version.ts";
import { folder } from "./folder.ts";

async function collectGarbage() {
  setFlagsFromString("--expose-gc");
  await setImmediate();
  runInNewContext("gc")();
}

test("a snapshot is the same object until something that it showed changes, and unchanged files stay the same", (t) => {
  const project = folder(t, { "a.py": "a = 1\n", "b.py": "b = 1\n" });
  const workspace = project.open();
  const first = workspace.snapshot();
  const a = first.file(project.path("a.py"));
  assert.deepEqual(first.filesMentioning("a"), [a.path]);
  assert.equal(workspace.snapshot(), first);
  project.write("b.py", "a = 2\n");
  project.write("a.py", "a = 1\n");
  const second = workspace.snapshot();
  assert.deepEqual(project.names(second.filesMentioning("a")), ["a.py", "b.py"]);
  assert.equal(second.file(a.path), a);
  assert.deepEqual(first.filesMentioning("a"), [a.path]);
});

test("an edit that keeps the size and the time is seen, at once or much later", async (t) => {
  const project = folder(t, { "a.py": "v00\n" });
  const [workspace, path] = [project.open(), project.path("a.py")];
  const { atime, mtime } = statSync(path);
  for (let round = 10; round < 60; round++) {
    if (round === 58) await setTimeout(80);
    assert.equal(workspace.snapshot().filesMentioning(`v${round}`).length, 0);
    project.write("a.py", `v${round}\n`);
    utimesSync(path, atime, mtime);
    assert.deepEqual(workspace.snapshot().filesMentioning(`v${round}`), [path]);
    assert.equal(workspace.narrowSnapshot().file(path).text, `v${round}\n`);
  }
});

test("a stamp in whole seconds is not trusted for two more", () => {
  assert.deepEqual([isSettled({ ctimeMs: 1000 }, 3000), isSettled({ ctimeMs: 1000.25 }, 3000)], [false, true]);
});

test("a missing file is seen once it is made", (t) => {
  const project = folder(t);
  const workspace = project.open();
  for (const name of ["a.py", "new/deep/b.py", "../library/c.py"]) {
    assert.equal(workspace.snapshot().file(project.path(name)), undefined);
    project.write(name, "x");
    assert.equal(workspace.snapshot().file(project.path(name)).text, "x");
  }
});

test("a file that left memory and then changed is stale, not silently new", async (t) => {
  const project = folder(t, { "a.py": "old\n", "b.py": "same\n" });
  const snapshot = project.open().snapshot();
  const textIn = (name) => snapshot.file(project.path(name)).text;
  assert.deepEqual([textIn("a.py"), textIn("b.py")], ["old\n", "same\n"]);
  releaseFiles(() => true);
  await collectGarbage();
  project.write("a.py", "new\n");
  assert.equal(textIn("b.py"), "same\n");
  assert.throws(() => textIn("a.py"), { code: 1002, data: { path: project.path("a.py") } });
});

test("earlier versions of a file or a buffer are not kept", async (t) => {
  const project = folder(t);
  const [workspace, path] = [project.open({ ropeFolder: null }), project.path("a.py")];
  const versions = Array.from({ length: 20 }, (_, n) => {
    project.write("a.py", `def f():\n    return ${n}\nx = ${n}\n`);
    const saved = workspace.snapshot().file(path);
    const files = [saved, workspace.snapshot().withBuffer(path, `${saved.text}y = 1\n`).file(path)];
    if (n % 3 === 0) for (const file of files) assert.equal(textOf(file.module.body[1]), `x = ${n}`);
    return files.map((file) => new WeakRef(file));
  });
  await collectGarbage();
  assert.equal(
    versions
      .slice(0, 17)
      .flat()
      .filter((version) => version.deref()).length,
    0,
  );
});

test("an edited, moved or unsaved file has a tree of its own", (t) => {
  const project = folder(t, { "pkg/a.py": "x = 1\r\ny = 2\r\n" });
  const before = project.open().snapshot();
  const [path, to] = [project.path("pkg/a.py"), project.path("lib/a.py")];
  const edited = before.with([{ kind: "edit", path, edits: [{ start: 0, end: 1, text: "w = 0\nx" }] }]).file(path);
  const moved = before.with([{ kind: "move", path: dirname(path), to: dirname(to) }]).file(to);
  const unsaved = before.withBuffer(path, "\nx = 1\ny = 2\n").file(path);
  const files = [before.file(path), edited, moved, unsaved];
  assert.ok(files.every((file) => fileOf(file.module.body[0]) === file));
  assert.deepEqual(
    files.map((file) => locate(file.module.body.at(-1))).map((at) => [at.path, at.line, at.text]),
    [
      [path, 2, "y = 2"],
      [path, 3, "y = 2"],
      [to, 2, "y = 2"],
      [path, 3, "y = 2"],
    ],
  );
  assert.equal(edited.bytes.toString(), "w = 0\r\nx = 1\r\ny = 2\r\n");
  assert.equal(before.withBuffer(path, "x = 1\ny = 2\n"), before);
});

test("an edit of a file that can't be stored again has a write problem, wherever it moves", (t) => {
  const project = folder(t, { "a.py": Buffer.from("x = '\xe9'\n", "latin1"), "b.py": "x = 1\n" });
  const changes = ["a", "b"].flatMap((name) => [
    { kind: "edit", path: project.path(`${name}.py`), edits: [{ start: 0, end: 1, text: "y" }] },
    { kind: "move", path: project.path(`${name}.py`), to: project.path(`${name}2.py`) },
  ]);
  const after = project.open().snapshot().with(changes);
  assert.match(after.file(project.path("a2.py")).writeProblem, /not valid UTF-8/);
  assert.equal(after.file(project.path("b2.py")).writeProblem, undefined);
});

test("a file over the limit is searched, but never decoded", (t) => {
  const project = folder(t, { "big.py": `${"x = 1\n".repeat(3_000_000)}area\n` });
  const snapshot = project.open().snapshot();
  const file = snapshot.file(project.path("big.py"));
  assert.deepEqual([snapshot.filesMentioning("area"), snapshot.filesMentioning("other")], [[file.path], []]);
  assert.deepEqual([file.mentions("area"), file.text, file.module.body], [true, "", []]);
  assert.equal(file.problem.message, "The file is larger than the limit of 16 MB.");
});

test("projects share the stubs' trees", (t) => {
  const [a, b] = [folder(t), folder(t)].map((project) => project.open().snapshot());
  const path = join(a.stubsFolder, "keyword.pyi");
  assert.equal(a.file(path).module, b.file(path).module);
  assert.deepEqual([a.file(path).problem, a.isProject(path)], [undefined, false]);
});

test("a snapshot with changes shows what the disk shows once they are made", (t) => {
  const project = folder(t);
  const folders = ["p", "p/q", "r", "r/q", "venv"];
  const files = ["", ...folders].flatMap((above) => ["a.py", "__init__.py", "t.txt"].map((name) => join(above, name)));
  const workspace = project.open({ ropeFolder: null });
  const describe = (snapshot) => ({
    lists: [
      snapshot.files(),
      snapshot.pythonFiles(),
      snapshot.filesMentioning("one"),
      snapshot.filesMentioning("two"),
    ].map((paths) => project.names(paths).sort()),
    sourceFolders: project.names(snapshot.sourceFolders),
    paths: ["", ...folders, ...files]
      .map(project.path)
      .map((path) => [
        snapshot.kind(path),
        snapshot.children(path),
        snapshot.file(path)?.text,
        snapshot.file(path)?.path,
        snapshot.isProject(path),
      ]),
  });
  const step = fc.tuple(fc.constantFrom("write", "folder", "move", "moveFolder", "remove"), fc.nat(), fc.nat());
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const reset = () => {
      rmSync(project.root, { recursive: true });
      for (const name of ["a.py", "p/__init__.py", "p/q/a.py", "p/t.txt", "venv/a.py"])
        project.write(name, `one\n# ${name}\n`);
    };
    reset();
    const changes = steps.flatMap((each) => perform(project, each, files, folders));
    const expected = describe(workspace.snapshot());
    reset();
    const half = changes.length >> 1;
    const first = workspace.snapshot().with(changes.slice(0, half));
    const before = describe(first);
    assert.deepEqual(describe(first.with(changes.slice(half))), expected);
    assert.deepEqual(describe(first), before);
  });
  fc.assert(property, { seed: 4, numRuns: 100 });
});

/** Does a step on disk if it is possible, and gives it as a change. */
function perform(project, [action, first, second], files, folders) {
  const pick = (names, at) => project.path(names[at % names.length]);
  const present = (names) => names.filter((name) => existsSync(project.path(name)));
  const names = action === "moveFolder" ? folders : action === "remove" ? [...files, ...folders] : files;
  if (action === "folder") {
    mkdirSync(pick(folders, first), { recursive: true });
    return [{ kind: "createFolder", path: pick(folders, first) }];
  }
  if (action === "write") {
    const path = pick(files, first);
    const end = existsSync(path) ? readFileSync(path).length : undefined;
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, "two\n");
    return [
      end
        ? { kind: "edit", path, edits: [{ start: end, end, text: "two\n" }] }
        : { kind: "createFile", path, text: "two\n" },
    ];
  }
  if (present(names).length === 0) return [];
  const [path, to] = [pick(present(names), first), pick(names, second)];
  if (action === "remove") {
    rmSync(path, { recursive: true });
    return [{ kind: "remove", path }];
  }
  if (existsSync(to) || to.startsWith(`${path}/`)) return [];
  mkdirSync(dirname(to), { recursive: true });
  renameSync(path, to);
  return [{ kind: "move", path, to }];
}
