import assert from "node:assert/strict";
import { readdirSync, rmSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { monitored } from "../../src/workspace/task.ts";
import { changesOf, project } from "./project.ts";

const FILES = { "a.py": "a = 1\n", "b.py": "b = 1\n", "pkg/m.py": "m = 1\n" };
const titles = ({ undo, redo }) => [undo, redo].map((list) => list.map((entry) => entry.description).join(" "));

test("an outcome names what was done, and that of its undo the reverse", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start();
  const named = ({ description, changed, created, removed, moved }) => [
    description,
    ...[changed, created, removed, moved.flatMap(({ from, to }) => [from, to])].map((paths) =>
      made.names(paths).join(" "),
    ),
  ];
  const forms = [
    ["edit", "a.py", "1", "2"],
    ["move", "a.py", "a/__init__.py"],
    ["createFile", "n.py"],
    ["remove", "pkg"],
  ];
  assert.deepEqual(named(perform(forms, "Tidy")), [
    "Tidy",
    "a/__init__.py",
    "a n.py",
    "pkg pkg/m.py",
    "a.py a/__init__.py",
  ]);
  assert.deepEqual(named(history.undo()), ["Tidy", "a.py", "pkg pkg/m.py", "a n.py", "a/__init__.py a.py"]);
});

test("processes share one history, which outlives them", (t) => {
  const made = project(t, FILES);
  const [one, two] = [made.start(), made.start()];
  one.perform([["edit", "a.py", "1", "2"]], "first");
  two.perform([["edit", "a.py", "2", "3"]], "second");
  one.history.undo();
  for (const { history } of [one, two]) history.close();
  const { history, perform } = made.start();
  assert.deepEqual(titles(history.list()), ["first", "second"]);
  history.undo();
  assert.equal(made.read("a.py"), "a = 1\n");
  assert.throws(() => history.undo(), { code: 1003, message: "There is nothing to undo." });
  perform([["edit", "b.py", "1", "2"]], "third");
  assert.deepEqual(titles(history.list()), ["third", ""]);
});

test("a change set is stale if a file that it touches has changed, or another process wrote meanwhile", (t) => {
  const made = project(t, FILES);
  const [{ workspace, history }, other] = [made.start(), made.start()];
  const attempt = (form, meanwhile, path) => {
    history.recover();
    const snapshot = workspace.snapshot();
    const held = snapshot.pythonFiles().map((each) => snapshot.file(each));
    const changes = changesOf(snapshot, [["edit", "pkg/m.py", "m", "n"], form]);
    meanwhile();
    const before = made.picture();
    assert.throws(() => history.perform(snapshot, { description: "", changes, warnings: [] }), {
      code: 1002,
      data: { path: made.path(path) },
    });
    assert.deepEqual(made.picture(), before);
    return held;
  };
  attempt(["edit", "a.py", "a", "z"], () => made.write("a.py", "a = 2\n"), "a.py");
  attempt(["remove", "a.py"], () => made.write("a.py", "a = 3\n"), "a.py");
  attempt(["move", "a.py", "c.py"], () => made.write("a.py", "a = 4\n"), "a.py");
  attempt(["move", "a.py", "c.py"], () => made.write("c.py", ""), "c.py");
  attempt(["edit", "a.py", "a", "z"], () => other.perform([["edit", "b.py", "1", "2"]]), "pkg/m.py");
});

test("undo overwrites no later work, and goes through once that is out of the way", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start();
  const start = made.picture();
  perform([
    ["edit", "a.py", "1", "2"],
    ["move", "b.py", "c.py"],
    ["createFile", "new/n.py", "n"],
    ["remove", "pkg/m.py"],
  ]);
  for (const [name, was] of [["a.py", "a = 2\n"], ["b.py"], ["new/n.py", "n"], ["new/mine.py"], ["pkg/m.py"]]) {
    made.write(name, "mine");
    const before = made.picture();
    assert.throws(() => history.undo(), { code: 1002, data: { path: made.path(name) } });
    assert.deepEqual(made.picture(), before);
    if (was) made.write(name, was);
    else rmSync(made.path(name));
  }
  history.undo();
  assert.deepEqual(made.picture(), start);
});

test("undo moves back a file with its later edit, and leaves a folder that holds another's file", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start();
  perform([["move", "a.py", "a/__init__.py"]]);
  made.write("a/__init__.py", "mine\n");
  made.write("a/.swap", "");
  const { warnings, removed } = history.undo();
  assert.match(warnings[0].message, /folder .*\/a stays/);
  assert.deepEqual([removed, made.read("a.py"), readdirSync(made.path("a"))], [[], "mine\n", [".swap"]]);
  history.redo();
  assert.equal(made.read("a/__init__.py"), "mine\n");
});

test("a chosen entry goes with the later ones that touch its files, and comes back with those it needs", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start();
  perform([["edit", "pkg/m.py", "1", "2"]], "edit");
  perform([["edit", "a.py", "1", "2"]], "apart");
  perform([["move", "pkg", "lib"]], "move");
  perform([["createFile", "lib/n.py"]], "create");
  const ids = Object.fromEntries(history.list().undo.map(({ description, id }) => [description, id]));
  assert.equal(history.undo(ids.edit).description, "create; move; edit");
  assert.deepEqual([made.read("pkg/m.py"), made.read("a.py")], ["m = 1\n", "a = 2\n"]);
  history.undo();
  history.redo(ids.move);
  assert.deepEqual(titles(history.list()), ["move edit", "apart create"]);
  assert.deepEqual([made.read("lib/m.py"), made.read("a.py")], ["m = 2\n", "a = 1\n"]);
  assert.throws(() => history.undo(ids.create), { code: 1003, message: /has no entry/ });
});

test("the list keeps its length, and the contents of no other entries", (t) => {
  const made = project(t, FILES);
  const { perform, history } = made.start({ prefs: { max_history_items: 2 } });
  for (const n of [1, 2, 3, 4]) perform([["edit", "a.py", `${n}`, `${n + 1}`]], `e${n}`);
  assert.deepEqual(titles(history.list()), ["e4 e3", ""]);
  assert.equal(
    history.state.read((database) => database.prepare("SELECT count(*) FROM contents").pluck().get()),
    3,
  );
});

test("a change of nothing, or of ignored files only, makes no entry", (t) => {
  const made = project(t, { ...FILES, ".gitignore": "out/\n" });
  const { perform, history } = made.start();
  perform([]);
  perform([
    ["edit", "a.py", "1", "1"],
    ["createFolder", "pkg"],
  ]);
  perform([
    ["createFile", "out/x.py", "x"],
    ["createFile", "a.py~"],
  ]);
  assert.deepEqual([titles(history.list()), made.read("out/x.py")], [["", ""], "x"]);
});

for (const options of [{ ropeFolder: null }, { prefs: { save_history: false } }]) {
  test(`with ${JSON.stringify(options)}, history lasts only as long as the process`, (t) => {
    const made = project(t, FILES);
    const { perform, history } = made.start(options);
    perform([["remove", "pkg"]]);
    history.undo();
    assert.deepEqual([made.read("pkg/m.py"), titles(history.list())], ["m = 1\n", ["", "A change"]]);
    assert.equal(readdirSync(made.root).includes(".ropeproject"), options.ropeFolder !== null);
    const later = made.start().history;
    assert.deepEqual(titles(later.list()), ["", ""]);
    assert.ok(!later.state.read((database) => database.prepare("SELECT 1 FROM contents").get()));
  });
}

test("a cancelled perform writes nothing", (t) => {
  const made = project(t, FILES);
  const { perform } = made.start();
  const before = made.picture();
  const cancel = (progress) => assert.ok(progress?.done !== 1, "cancelled");
  assert.throws(
    () =>
      monitored(cancel, () =>
        perform([
          ["edit", "a.py", "1", "2"],
          ["remove", "pkg"],
        ]),
      ),
    /cancelled/,
  );
  assert.deepEqual(made.picture(), before);
});

test("any sequence of performs, undos, redos and outside edits agrees with a model", (t) => {
  const name = fc.constantFrom("a.py", "b.py", "pkg", "pkg/m.py", "pkg/n.py", "lib", "lib/m.py", "lib/pkg");
  const form = fc.tuple(fc.constantFrom("edit", "createFile", "createFolder", "move", "move", "remove"), name, name);
  const act = fc.oneof(
    fc.array(form, { minLength: 1, maxLength: 2 }),
    fc.constantFrom("undo", "undo", "redo"),
    name.map((path) => ({ path })),
  );
  const counts = { done: 0, undo: 0, redo: 0, stale: 0 };
  const agrees = (acts) => {
    const made = project(t, FILES);
    const { perform, history } = made.start({ ropeFolder: null });
    // Each entry is the project before and after. An outside edit holds for one undo or redo, and is then taken back.
    const lists = { undo: [], redo: [] };
    let outside = "";
    for (const each of acts) {
      const before = made.picture();
      if (Array.isArray(each)) {
        const expected = modelAfter(before, each);
        const forms = each.map(([kind, path, to]) => (kind === "edit" ? [kind, path, "", "#"] : [kind, path, to]));
        if (expected) perform(forms);
        else assert.throws(() => perform(forms));
        assert.deepEqual(made.picture(), expected ?? before);
        if (history.list().undo.length === lists.undo.length) continue;
        lists.undo.push({ undo: before, redo: expected });
        lists.redo = [];
        counts.done++;
      } else if (typeof each === "object") {
        outside = each.path;
      } else if (lists[each].length === 0) {
        assert.throws(() => history[each](), { code: 1003 });
      } else {
        const entry = lists[each].pop();
        lists[each === "undo" ? "redo" : "undo"].push(entry);
        const text = /^644 (.*)/s.exec(before[outside] ?? "")?.[1];
        if (text !== undefined) made.write(outside, "mine");
        const isStale = failsAsStale(() => history[each]());
        const mine = Object.entries(made.picture()).filter(([, state]) => state === "644 mine");
        assert.equal(mine.length, Number(text !== undefined), "an outside edit was lost");
        for (const [path] of mine) made.write(path, text);
        if (isStale) assert.deepEqual([made.picture(), mine.length], [before, 1]);
        if (isStale) history[each]();
        assert.deepEqual(made.picture(), entry[each]);
        counts[isStale ? "stale" : each]++;
      }
    }
  };
  fc.assert(fc.property(fc.array(act, { minLength: 25, maxLength: 40 }), agrees), { seed: 8, numRuns: 25 });
  assert.ok(
    Object.values(counts).every((count) => count > 0),
    JSON.stringify(counts),
  );
});

function failsAsStale(action) {
  try {
    action();
    return false;
  } catch (error) {
    assert.equal(error.code, 1002);
    return true;
  }
}

/** The picture after the changes, or undefined if one of them can't be made. */
function modelAfter(before, forms) {
  const state = { ...before };
  const [FOLDER, below] = [
    "folder 755",
    (top) => Object.keys(state).filter((path) => `${path}/`.startsWith(`${top}/`)),
  ];
  const makeFolder = (path) => {
    const above = path.split("/").map((_, index, names) => names.slice(0, index + 1).join("/"));
    for (const each of above) state[each] ??= FOLDER;
    return above.every((each) => state[each] === FOLDER);
  };
  const isFree = (path) => !state[path] && (!path.includes("/") || makeFolder(path.split("/")[0]));
  for (const [kind, path, to] of forms) {
    if (kind === "createFolder") {
      if (!makeFolder(path)) return undefined;
    } else if (kind === "createFile") {
      if (!isFree(path)) return undefined;
      state[path] = `644 ${to}`;
    } else if (!state[path] || (kind === "edit" && state[path] === FOLDER)) return undefined;
    else if (kind === "edit") state[path] = `644 #${state[path].slice(4)}`;
    else if (kind === "remove" || path !== to) {
      if (kind === "move" && (to.startsWith(`${path}/`) || !isFree(to))) return undefined;
      for (const each of below(path)) {
        if (kind === "move") state[to + each.slice(path.length)] = state[each];
        delete state[each];
      }
    }
  }
  return state;
}
