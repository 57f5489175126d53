import assert from "node:assert/strict";
import { test } from "node:test";
import { EditBuilder } from "../../../src/edits/builder.ts";
import { cycleConflicts } from "../../../src/edits/verify/cycles.ts";
import { folder } from "../../workspace/folder.ts";

/** The reasons against putting `line` at the top of the first file. */
function reasons(t, line, files) {
  const project = folder(t, files);
  const edits = new EditBuilder(project.open().snapshot());
  edits.insert(edits.snapshot.file(project.path(Object.keys(files)[0])), 0, `${line}\n`);
  return cycleConflicts(edits.draft()).map(({ refusal }) => refusal.reason);
}

test("a cycle that takes a name too early is spelled out", (t) => {
  assert.deepEqual(reasons(t, "import b", { "a.py": "X = 1\n", "b.py": "import c\n", "c.py": "from a import X\n" }), [
    "The import cycle a → b → c → a would fail: c needs `X` before a has loaded.",
  ]);
});

test("a cycle whose names are read later is harmless", (t) => {
  assert.deepEqual(reasons(t, "import b", { "a.py": "X = 1\n", "b.py": "import a\ndef f(): return a.X\n" }), []);
});

test("a function that is called while loading counts", (t) => {
  const files = { "a.py": "X = 1\n", "b.py": "def f():\n    from a import X\nf()\n" };
  assert.equal(reasons(t, "import b", files).length, 1);
});

test("a cycle may fail from its other end only", (t) => {
  const files = { "a.py": "", "b.py": "import a\nY = 1\n" };
  assert.match(reasons(t, "from b import Y", files)[0], /b → a → b would fail/);
});

test("a submodule is no attribute until it has loaded, but from finds it", (t) => {
  const files = (use) => ({ "p/a.py": "", "p/__init__.py": "", "p/b.py": use });
  assert.equal(reasons(t, "import p.b", files("import p.a\nA = p.a\n")).length, 1);
  assert.deepEqual(reasons(t, "import p.b", files("from p import a\nA = a\n")), []);
});

test("a star import of a half-loaded module misses names", (t) => {
  assert.equal(reasons(t, "import b", { "a.py": "X = 1\n", "b.py": "from a import *\ndef f(): return X\n" }).length, 1);
});

test("imports for type checkers, and cycles that failed already, don't count", (t) => {
  assert.deepEqual(
    reasons(t, "import b", { "a.py": "X = 1\n", "b.py": "if TYPE_CHECKING:\n    from a import X\n" }),
    [],
  );
  const broken = { "a.py": "import b\nX = 1\n", "b.py": "from a import X\n", "c.py": "" };
  assert.deepEqual(reasons(t, "import c", broken), []);
});

test("a name read above its definition is found", (t) => {
  assert.deepEqual(reasons(t, "f()", { "a.py": "def f(): pass\n" }), [
    "`f` would be read before it is set, while a loads.",
  ]);
});
