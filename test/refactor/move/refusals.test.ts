import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../../support/fixture.ts";

const refusal = (files, destination = "new") => fixture(files).refusal("move", { destination });

test("a cycle with no repair is spelled out", () => {
  const files = { "old.py": "class Base: pass\nclass ‸Part(Base): pass\nclass Whole(Part): pass\n", "new.py": "" };
  assert.match(refusal(files).reason, /^The import cycle (old → new → old|new → old → new) would fail: /);
});

test("an effect that a program would gain is quoted", () => {
  const files = {
    "old.py": "def ‸f(): pass\n",
    "new.py": "print('hi')\n",
    "main.py": "from old import f\nprint(f())\n",
  };
  assert.deepEqual(refusal(files), {
    reason: "`print('hi')` has an effect, and would now run too when main.py is loaded.",
    at: "new.py:1:1",
  });
});

test("an effect that only outside code could notice is a warning", () => {
  const project = fixture({
    "old.py": "def ‸f(): pass\ndef g(): f()\n",
    "new.py": "print('hi')\n",
    "user.py": "import new\n",
  });
  assert.deepEqual(project.warnings("move", { destination: "new" }), [
    { message: "`print('hi')` has an effect, and would now run too when old.py is loaded.", at: "new.py:1:1" },
  ]);
});

test("what has no one definition of its own is refused", () => {
  assert.deepEqual(refusal({ "old.py": "‸a, b = pair()\n" }), {
    reason: "The statement that defines `a` also sets `b`.",
    at: "old.py:1:4",
  });
  assert.match(refusal({ "old.py": "def f(‸x): pass\n" }).reason, /is not a global, a method or a module/);
  assert.match(refusal({ "old.py": "from os import ‸getcwd\n" }).reason, /outside the project/);
  assert.match(refusal({ "old.py": "for ‸n in (1, 2): pass\n" }).reason, /does more than define it/);
});

test("a destination of the wrong kind is refused", () => {
  const files = { "old.py": "def ‸f(): pass\n", "flat.py": "" };
  assert.equal(refusal(files, "old").reason, "`f` is in `old` already.");
  assert.equal(refusal(files, "json").reason, "`json` is a library's module, not the project's.");
  assert.equal(refusal(files, "flat.inner").reason, "`flat` is a module, not a package.");
  assert.match(refusal(files, "a b").reason, /not a Python name/);
});

test("a module does not leave its package to hide a standard one", () => {
  const project = fixture({ "kit/__init__.py": "", "kit/json.py": "" }, { path: "kit/json.py" });
  assert.match(project.refusal("move_current_module", { destination: "." }).reason, /hide the standard library's/);
});

test("a use of __file__ that can't be followed is refused", () => {
  const project = fixture({ "notes.py": "import os\nDATA = __file__[:-3] + '.txt'\n" }, { path: "notes.py" });
  assert.deepEqual(project.refusal("module_to_package"), {
    reason: "`__file__[:-3]` would lead to another file, and can't be repaired.",
    at: "notes.py:2:8",
  });
});

test("a broken file that mentions the name is a refusal, and one left out by resources is a warning", () => {
  const files = { "old.py": "def ‸f(): pass\n", "user.py": "from old import f\n" };
  assert.match(refusal({ ...files, "bad.py": "f(\n" }).reason, /bad.py does not parse/);
  const warnings = fixture(files).warnings("move", { destination: "new", resources: "-user.py" });
  assert.deepEqual(
    warnings.map(({ at }) => at),
    ["user.py:1:17"],
  );
});

test("a dotted path in settings gets a warning", () => {
  const project = fixture({
    "old.py": "def ‸main(): pass\n",
    "pyproject.toml": '[project.scripts]\nrun = "old:main"\n',
  });
  assert.deepEqual(
    project.warnings("move", { destination: "new" }).map(({ at }) => at),
    ["pyproject.toml:2:12"],
  );
});
