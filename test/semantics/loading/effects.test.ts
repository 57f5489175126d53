import assert from "node:assert/strict";
import { test } from "node:test";
import { loadEffectOf } from "../../../src/semantics/loading/effects.ts";
import { loadOrder } from "../../../src/semantics/loading/order.ts";
import { moduleAt } from "../../../src/semantics/modules/module.ts";
import { fixture } from "../../support/fixture.ts";

const OTHER =
  "ALL = []\ndef register(f):\n    ALL.append(f)\ndef logged(f):\n    def wrapper():\n        print(f)\n    return wrapper\n";

function acts(code) {
  const project = fixture({ "main.py": code, "other.py": OTHER });
  return loadEffectOf(project.snapshot, moduleAt(project.snapshot, project.path("main.py"))) !== undefined;
}

test("output and changes to other modules are effects of loading", () => {
  for (const code of [
    "def hello():\n    print()\nX = hello()\n",
    "import sys\nsys.path.insert(0, 'x')\n",
    "import os\nos.environ['A'] = 'b'\n",
    "import atexit\n@atexit.register\ndef bye(): pass\n",
    "from other import register\n@register\ndef f(): pass\n",
    "open('log', 'w')\n",
  ])
    assert.ok(acts(code), code);
});

test("a module that only builds its own things has none", () => {
  for (const code of [
    "import re\nWORD = re.compile('a')\nTABLE = {}\nTABLE['a'] = 1\nTABLE.update(b=2)\n",
    "from other import logged\n@logged\ndef f(): print()\n",
    "if __name__ == '__main__':\n    print()\n",
    "from dataclasses import dataclass\n@dataclass\nclass A:\n    x: int\n",
  ])
    assert.ok(!acts(code), code);
});

test("a package loads before its modules, and each module once", () => {
  const project = fixture({
    "main.py": "import p.b\nimport p.a\n",
    "p/__init__.py": "",
    "p/a.py": "",
    "p/b.py": "from . import a\n",
  });
  const { modules } = loadOrder(project.snapshot, moduleAt(project.snapshot, project.path("main.py")));
  assert.deepEqual(
    modules.map(({ name }) => name),
    ["p", "a", "b", "main"],
  );
});
