import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { relative } from "node:path";
import { test } from "node:test";
import { daemon, openProject } from "../assist/project.ts";
import { exactPython, python, skipUnless } from "../support/requirements.ts";

const withPytest = [python(), "python3"].find((each) => each && spawnSync(each, ["-c", "import pytest"]).status === 0);

const FILES = {
  "shop/__init__.py": "",
  "shop/price.py": "def half(n):\n    return 1 // n\n",
  "tests/test_price.py": `import unittest
from shop.price import half

class Price(unittest.TestCase):
    def test_good(self):
        print("said in passing")

    def test_wrong(self):
        self.assertEqual(half(1), 5)

    def test_raises(self):
        half(0)

    @unittest.skip("later")
    def test_later(self):
        pass
`,
  "tests/test_broken.py": "import os\nimport not_installed\n",
  "more/test_fine.py": "import unittest\nclass Fine(unittest.TestCase):\n    def test_it(self): pass\n",
};

for (const [runner, program] of [
  ["unittest", exactPython(8) ?? python()],
  ["pytest", withPytest],
]) {
  const skip = skipUnless(program, runner);
  const options = { prefs: { python: program } };

  test(`${runner}: a project's tests are counted, and each failure has its message and line`, { skip }, async () => {
    const project = await openProject(FILES, options);
    const { passed, failed, skipped, failures } = await project.call("tests/run", { runner, progressToken: runner });
    assert.deepEqual({ passed, failed, skipped }, { passed: 2, failed: 3, skipped: 1 });
    const lines = failures.map(({ name, message, location }) => `${project.at(location)} ${name} ${message}`).sort();
    assert.match(lines[0], /^tests\/test_broken.py:2 .*test_broken.*No module named 'not_installed'/s);
    assert.match(lines[1], /^tests\/test_price.py:12 .*test_raises ZeroDivisionError/);
    assert.match(lines[2], /^tests\/test_price.py:9 .*test_wrong AssertionError: 1 != 5/);
    const progress = daemon.unasked.filter(({ params }) => params?.token === runner).map(({ params }) => params.value);
    assert.deepEqual(
      progress.map(({ done, total }) => `${done}/${total}`),
      ["0/5", "1/5", "2/5", "3/5", "4/5", "5/5"],
    );
    assert.deepEqual(
      new Set(progress.slice(1).map(({ path }) => relative(project.root, path))),
      new Set(["more/test_fine.py", "tests/test_price.py"]),
    );
  });

  test(`${runner}: a path narrows the run, and a runner that dies is a failure`, { skip }, async () => {
    const dies =
      "import os, unittest\nclass T(unittest.TestCase):\n    def test_a(self): pass\n    def test_b(self): os._exit(7)\n";
    const project = await openProject({ ...FILES, "test_dies.py": dies }, options);
    for (const path of ["more", "more/test_fine.py"]) {
      const { passed, failures } = await project.call("tests/run", { runner, path });
      assert.deepEqual({ passed, failures }, { passed: 1, failures: [] });
    }
    const { passed, failures } = await project.call("tests/run", { runner, path: "test_dies.py" });
    assert.equal(passed, 1);
    assert.match(failures[0].message, /stopped early, with status 7/);
  });
}

test("pytest is the default where it is installed, and a test that fails twice counts once", {
  skip: skipUnless(withPytest, "pytest"),
}, async () => {
  const text = `import pytest
@pytest.fixture
def messy():
    yield
    raise OSError("teardown")
def test_twice(messy):
    assert 1 == 2
@pytest.mark.parametrize("n", [1, 2])
def test_each(n): pass
`;
  const project = await openProject({ "test_plain.py": text }, { prefs: { python: withPytest } });
  const { passed, failed, failures } = await project.call("tests/run");
  assert.deepEqual(
    [passed, failed, failures[0].message, project.at(failures[0].location)],
    [2, 1, "assert 1 == 2", "test_plain.py:7"],
  );
});
