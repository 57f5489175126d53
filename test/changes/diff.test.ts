import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { diffOf } from "../../src/changes/diff.ts";
import { needsProgram } from "../support/requirements.ts";
import { changesOf, project } from "./project.ts";

const skip = needsProgram("git");

function apply(root, diff) {
  const env = { ...process.env, GIT_CEILING_DIRECTORIES: `${root}/..` };
  execFileSync("git", ["apply", "--whitespace=nowarn", "-"], { cwd: root, input: diff, env, stdio: "pipe" });
}

function assertPatchDoesWhatPerformDoes(made, forms) {
  const { workspace, history, perform } = made.start({ ropeFolder: null });
  const before = made.picture();
  const snapshot = workspace.snapshot();
  const diff = diffOf(snapshot, changesOf(snapshot, forms));
  assert.deepEqual(made.picture(), before);
  perform(forms);
  const performed = made.picture();
  history.undo();
  assert.deepEqual(made.picture(), before);
  apply(made.root, diff);
  assert.deepEqual(made.picture(), performed);
  return diff;
}

test("near edits share a hunk, and far ones get their own", (t) => {
  const text = Array.from({ length: 30 }, (_, n) => `v${n + 1}\n`).join("");
  const snapshot = project(t, { "a.py": text }).open().snapshot();
  const forms = [
    ["edit", "a.py", "v2\n", ""],
    ["edit", "a.py", "v9", "x\ny"],
    ["edit", "a.py", "v29", "z"],
  ];
  const hunks = [
    "@@ -1,12 +1,12 @@\n v1\n-v2\n v3\n v4\n v5\n v6\n v7\n v8\n-v9\n+x\n+y\n v10\n v11\n v12\n",
    "@@ -26,5 +26,5 @@\n v26\n v27\n v28\n-v29\n+z\n v30\n",
  ];
  const header = "diff --git a/a.py b/a.py\n--- a/a.py\n+++ b/a.py\n";
  assert.equal(diffOf(snapshot, changesOf(snapshot, forms)), header + hunks.join(""));
});

test("an edit of the whole text shows only the lines that differ, and one that changes nothing shows nothing", (t) => {
  const snapshot = project(t, { "a.py": "a\nb\nc\nd\n" }).open().snapshot();
  const diff = (text) => diffOf(snapshot, changesOf(snapshot, [["edit", "a.py", "a\nb\nc\nd\n", text]]));
  assert.match(diff("x\nb\nc\ny\n"), /@@\n-a\n\+x\n b\n c\n-d\n\+y\n$/);
  assert.equal(diff("a\nb\nc\nd\n"), "");
});

test("git applies moves, and new, empty, binary and removed files", { skip }, (t) => {
  const made = project(t, {
    "a.py": "a = 1\n",
    "b.py": "b = 1\n",
    "c.py": "c = 1\n",
    "again.py": "first\n",
    "pkg/__init__.py": "",
    "pkg/deep/m.py": "m = 1",
    "old/empty.py": "",
    "old/run.sh": "true\n",
    "old/data.bin": Buffer.from([0, 255, 1]),
  });
  made.link("old/link", "run.sh");
  chmodSync(made.path("old/run.sh"), 0o755);
  const diff = assertPatchDoesWhatPerformDoes(made, [
    ["edit", "a.py", "1", "2"],
    ["move", "a.py", "a/__init__.py"],
    ["edit", "a/__init__.py", "a =", "aa ="],
    ["move", "b.py", "swap.py"],
    ["move", "c.py", "b.py"],
    ["move", "swap.py", "c.py"],
    ["move", "pkg", "lib/pkg"],
    ["edit", "lib/pkg/deep/m.py", "1", "2\n"],
    ["createFile", "new/empty.py"],
    ["createFile", "new/text.py", "\ufeffx = 1\r\ny = 2"],
    ["remove", "old"],
    ["remove", "again.py"],
    ["createFile", "again.py", "second\n"],
  ]);
  assert.match(diff, /^# remove folder old\n/);
  assert.match(diff, /^# move folder pkg to lib\/pkg$/m);
});

test("git applies a patch whatever the files are called", { skip }, (t) => {
  const names = ["a b.py", "é 漢.py", 'q"uo\\te.py', "tab\tline\n.py", "-n $(x); y.py", "a b/c d.py", "end.py "];
  const made = project(
    t,
    Object.fromEntries(names.flatMap((name) => ["e", "m", "r"].map((use) => [`${use}/${name}`, "x\n"]))),
  );
  made.write("m/a b/stays.py", "");
  assertPatchDoesWhatPerformDoes(
    made,
    names.flatMap((name) => [
      ["edit", `e/${name}`, "x", "y"],
      ["move", `m/${name}`, `r/to ${name}`],
      ["remove", `r/${name}`],
      ["createFile", `m/new ${name}`],
      ["createFile", `r/a b/${name}`, "z\n"],
    ]),
  );
});

test("git applies any rounds of edits, with any line ends and a byte-order mark", { skip }, (t) => {
  const textOf = (ends, maxLength) =>
    fc.array(fc.constantFrom("a", "b", "é", ...ends), { maxLength, size: "max" }).map((parts) => parts.join(""));
  const ends = fc.constantFrom(["\n"], ["\n", "\n", "\n"], ["\r\n"], ["\r"], ["\n", "\r\n", "\r"]);
  const round = fc.array(fc.tuple(fc.nat(20), fc.nat(6), textOf(["\n", "\r\n"], 5)), { maxLength: 4 });
  const file = fc.tuple(
    fc.boolean(),
    ends.chain((each) => textOf(each, 70)),
    fc.array(round, { minLength: 1, maxLength: 3 }),
  );
  const samples = fc.sample(file, { seed: 8, numRuns: 500 });
  const made = project(
    t,
    Object.fromEntries(samples.map(([mark, text], n) => [`${n}.py`, (mark ? "\ufeff" : "") + text])),
  );
  const snapshot = made.open({ ropeFolder: null }).snapshot();
  const changes = [];
  const expected = samples.map(([, , rounds], n) => {
    let source = snapshot.file(made.path(`${n}.py`));
    for (const each of rounds) {
      let end = 0;
      const edits = each.map(([gap, length, text]) => {
        const start = Math.min(end + gap, source.text.length);
        end = Math.min(start + length, source.text.length);
        return { start, end, text };
      });
      changes.push({ kind: "edit", path: source.path, edits });
      source = source.edited(edits);
    }
    return source.bytes.toString();
  });
  apply(made.root, diffOf(snapshot, changes));
  for (const [n, text] of expected.entries()) assert.equal(made.read(`${n}.py`), text, JSON.stringify(samples[n]));
});

test("a preview refuses the paths that perform refuses", (t) => {
  const made = project(t, { "a.py": "", "b.py": "" });
  const snapshot = made.open().snapshot();
  const preview =
    (...form) =>
    () =>
      diffOf(snapshot, changesOf(snapshot, [form]));
  assert.throws(preview("createFile", "../out.py"), { code: 1001, message: /outside the project/ });
  assert.throws(preview("move", "a.py", "b.py"), { code: 1001, message: /b.py already exists/ });
  assert.throws(preview("remove", "c.py"), { code: 1003 });
  rmSync(made.path("a.py"));
  assert.throws(preview("remove", "a.py"), { code: 1002 });
});
