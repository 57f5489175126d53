import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../support/fixture.ts";

const refusal = (files, name = "other") => fixture(files).refusal("rename", { new_name: name });
const warnings = (files, values = {}) =>
  fixture(files)
    .warnings("rename", { new_name: "other", ...values })
    .map(({ at, message }) => `${at} ${message}`);

test("a refusal names the cause and points at the obstacle", () => {
  assert.deepEqual(refusal({ "main.py": "x = 1 ‸+ 2\n" }), {
    reason: "There is no name at the cursor.",
    at: "main.py:1:7",
  });
  assert.match(refusal({ "main.py": "‸x = 1\n" }, "class").reason, /`class` is a Python keyword/);
  assert.deepEqual(refusal({ "main.py": "class A:\n    def ‸f(self): pass\nclass B(A):\n    other = 1\n" }), {
    reason: "`B` has its own `other` already.",
    at: "main.py:4:5",
  });
  assert.equal(refusal({ "main.py": "‸x = 1\ndef f():\n    other = 2\n    return x\n" }).at, "main.py:3:5");
  assert.match(
    refusal({ "main.py": "‸x = 1\n", "old.py": "import main\nprint main.x\n" }).reason,
    /^old.py does not parse, at line 2: .*Python 2/,
  );
});

const UNSURE = "class Door:\n    def ‸unbolt(self): pass\ndef f(thing):\n    thing.unbolt()\n";

test("a likely place changes with a warning, and stays with one under `unsure: ignore`", () => {
  assert.match(warnings({ "main.py": UNSURE })[0], /^main.py:4:11 .*`thing.unbolt`.* changed as a likely use/);
  assert.match(warnings({ "main.py": UNSURE }, { unsure: "ignore" })[0], /^main.py:4:11 .* left as it is/);
});

test("a place is not likely when another class, or a library's, has the name", () => {
  assert.match(warnings({ "main.py": `${UNSURE}class Gate:\n    unbolt = 1\n` })[0], /left as it is/);
  assert.match(warnings({ "main.py": `import pathlib\n${UNSURE.replaceAll("unbolt", "rglob")}` })[0], /left as it is/);
});

test("a builtin that lacks the name is no rival", () => {
  assert.match(
    warnings({ "main.py": `${UNSURE}def g(x):\n    (x or set()).unbolt()\n` })[0],
    /^main.py:4.* as a likely use/,
  );
});

test("the object's other attributes can rule the other classes out", () => {
  const text =
    "class Door:\n    hinge = 1\n    def ‸unbolt(self): pass\nclass Gate:\n    unbolt = 1\ndef f(thing):\n    thing.unbolt(thing.hinge)\n";
  assert.match(warnings({ "main.py": text })[0], /changed as a likely use/);
});

test("strings and settings that may name it get warnings, and change with `docs`", () => {
  const files = {
    "app.py": "def ‸main(): pass\nNAME = 'main'\n",
    "pyproject.toml": '[project.scripts]\napp = "app:main"\n',
  };
  assert.deepEqual(
    warnings(files).map((each) => each.split(" ")[0]),
    ["app.py:2:9", "pyproject.toml:2:12"],
  );
  assert.match(fixture(files).changed("rename", { new_name: "run", docs: "yes" })["pyproject.toml"], /app:run/);
});

test("a method that a built name may reach gets a warning", () => {
  const text = "class V:\n    def go(self, k): return getattr(self, 'visit_' + k)()\n    def ‸visit_a(self): pass\n";
  assert.match(warnings({ "main.py": text })[0], /^main.py:2:\d+ Names that start with `visit_`/);
});

test("what a narrowed `resources` leaves dangling gets a warning", () => {
  const files = { "lib.py": "‸x = 1\n", "main.py": "import lib\nlib.x\n" };
  assert.match(warnings(files, { resources: "-main.py" })[0], /^main.py:2:5 /);
});

test("a broken file is no obstacle unless it mentions the name, and only a warning when that is ignored", () => {
  assert.deepEqual(warnings({ "main.py": "‸x = 1\n", "draft.py": "def (:\n" }), []);
  const ignoring = fixture(
    { "main.py": "‸x = 1\n", "draft.py": "def x(:\n" },
    { prefs: { ignore_syntax_errors: true } },
  );
  assert.match(ignoring.warnings("rename", { new_name: "y" })[0].message, /draft.py does not parse/);
});

const FIXTURE = "import pytest\n@pytest.fixture\ndef ";

test("a fixture of a listed plugin keeps its users", () => {
  const changed = fixture({
    "conftest.py": 'pytest_plugins = ["plugins.doors"]\n',
    "plugins/doors.py": `${FIXTURE}‸door(): pass\n`,
    "test_it.py": "def test_it(door): pass\n",
  }).changed("rename", { new_name: "gate" });
  assert.equal(changed["test_it.py"], "def test_it(gate): pass\n");
});

test("a fixture goes on overriding the one further out", () => {
  const changed = fixture({
    "conftest.py": `${FIXTURE}‸door(): pass\n@pytest.fixture\ndef house(door): pass\n`,
    "test_it.py": `${FIXTURE}door(): pass\ndef test_it(house): pass\n`,
  }).changed("rename", { new_name: "gate" });
  assert.match(changed["test_it.py"], /def gate\(\)/);
});
