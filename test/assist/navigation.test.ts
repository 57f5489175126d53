import assert from "node:assert/strict";
import { test } from "node:test";
import { temporaryFolder } from "../support/folders.ts";
import { python, skipUnless } from "../support/requirements.ts";
import { daemon, openProject } from "./project.ts";

test("definition in the standard library lands in its source, or else in the stub", {
  skip: skipUnless(python(), "Python"),
}, async () => {
  const project = await openProject({}, { prefs: { python: python() } });
  const cases = [
    ["import json\njson.du‸mps", /json\/__init__\.py$/, /^def dumps\(/],
    ["import js‸on", /json\/__init__\.py$/, /./],
    ["import os\nos.path.jo‸in", /posixpath\.py$/, /^def join\(/],
    ["from collections import Ordered‸Dict", /collections\/__init__\.py$/, /^class OrderedDict/],
    ["import asyncio\nasyncio.Queue().put_no‸wait", /asyncio\/queues\.py$/, /def put_nowait/],
    ["import textwrap\ntextwrap.wrap('', wid‸th=2)", /textwrap\.py$/, /^def wrap/],
    ["le‸n", /builtins\.pyi$/, /^def len\(/],
  ];
  for (const [text, path, line] of cases) {
    const { locations } = await project.askIn("assist/definition", "main.py", text);
    assert.equal(locations.length, 1, text);
    assert.match(locations[0].path, path);
    assert.match(locations[0].text, line);
  }
});

test("definition in a library with a stub package lands in its source, and the doc comes from there", async () => {
  const site = temporaryFolder({
    "mill/__init__.py": "from mill.wheel import Wheel\n",
    "mill/wheel.py": 'class Wheel:\n    def turn(self, times):\n        """Goes round."""\n',
    "mill-stubs/__init__.pyi": "class Wheel:\n    def turn(self, times: int) -> None: ...\n",
  });
  const project = await openProject(
    { "main.py": "import mill\nmill.Wheel().tu‸rn" },
    { prefs: { python_path: [site] } },
  );
  const [{ path, line }] = (await project.ask("assist/definition")).locations;
  assert.deepEqual([path, line], [`${site}/mill/wheel.py`, 2]);
  assert.equal((await project.ask("assist/doc")).text, "Wheel.turn(self, times: int) -> None\n\nGoes round.");
});

test("a calltip tells which parameter takes the argument at the cursor", async () => {
  const project = await openProject({});
  const head = "class P:\n    def run(self, a, b=1, *rest, c=2): pass\n";
  const active = async (call) => {
    const { parameters, activeParameter } = await project.askIn("assist/calltip", "main.py", head + call);
    return parameters[activeParameter];
  };
  assert.equal(await active("P().run(‸"), "a");
  assert.equal(await active("P().run((1, 2)‸)"), "a");
  assert.equal(await active("P().run(1, ‸)"), "b=1");
  assert.equal(await active("P.run(p, ‸1, 2)"), "a");
  assert.equal(await active("P().run(1, 2, 3, 4‸"), "*rest");
  assert.equal(await active("P().run(1, c=‸"), "c=2");
  assert.equal(await active("P().run(c=1, ‸"), undefined);
});

test("where there is no answer, the result is empty", async () => {
  const project = await openProject({ "main.py": "print(1)\nunkn‸own\n" });
  assert.deepEqual(await project.ask("assist/definition"), { locations: [] });
  assert.deepEqual(await project.ask("assist/doc"), { text: null });
  assert.deepEqual(await project.ask("assist/calltip"), { text: null });
  assert.deepEqual(await project.askIn("assist/calltip", "main.py", "print(1)‸"), { text: null });
});

test("a hierarchy runs to its ends, from any occurrence of a class", async () => {
  const project = await openProject({
    "base.py": "class Animal(Exception): pass\nclass Bird(Animal): pass\nclass Fish(Animal): pass\n",
    "more.py": "import base\nclass Duck(base.Bird): pass\nclass Teal(Duck): pass\n",
    "main.py": "from base import Bird as B\nprint(B‸())\n",
  });
  const tree = await project.ask("hierarchy/types");
  const line = (node, way) => [node.name, ...node[way].flatMap((each) => line(each, way))];
  assert.deepEqual(line(tree, "bases"), ["Bird", "Animal", "Exception", "BaseException"]);
  assert.deepEqual(line(tree, "subclasses"), ["Bird", "Duck", "Teal"]);
  assert.deepEqual(
    [tree, tree.subclasses[0]].map(({ location }) => project.at(location)),
    ["base.py:2", "more.py:2"],
  );
  for (const text of ["class Own‸er: pass\n", "from base import Ani‸mal\n"]) {
    assert.match((await project.askIn("hierarchy/types", "main.py", text)).name, /^(Owner|Animal)$/);
  }
  const error = await daemon.failure("hierarchy/types", { path: "main.py", position: { line: 2, column: 1 } });
  assert.deepEqual([error.code, error.message], [1001, "`print` is not known to be a class."]);
});
