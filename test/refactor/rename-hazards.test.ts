import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../support/fixture.ts";

const messages = (files) =>
  fixture(files)
    .warnings("rename", { new_name: "fresh" })
    .map(({ message }) => message);

const HAZARDS = [
  [
    "a mapping from another file",
    "keys of `**OPTS`",
    {
      "main.py": "from conf import OPTS\ndef g(‸size): return size\nprint(g(**OPTS))\n",
      "conf.py": 'OPTS = {"size": 1}\n',
    },
  ],
  [
    "a mapping of data that fills a field",
    "keys of `**json",
    {
      "main.py":
        "from dataclasses import dataclass\nimport json\n@dataclass\nclass A:\n    ‸size: int\nprint(A(**json.loads('{\"size\": 1}')).size)\n",
    },
  ],
  [
    "a changed key that is also data",
    "`o` is also used",
    { "main.py": 'def g(‸size): return size\no = {"size": 1}\nprint(g(**o), o)\n' },
  ],
  [
    "`locals()`",
    "`locals()` has `size`",
    { "main.py": "def g(size): return size\ndef f(‸size): return g(**locals())\nprint(f(1))\n" },
  ],
  [
    "code that is run in the function",
    "`eval(CODE)`",
    { "main.py": 'CODE = "size + 1"\ndef f(‸size): return eval(CODE)\nprint(f(1))\n' },
  ],
  [
    "fields that become keys",
    "`asdict(A(1))` has `size`",
    {
      "main.py":
        "from dataclasses import dataclass, asdict\nimport json\n@dataclass\nclass A:\n    ‸size: int\nprint(json.dumps(asdict(A(1))))\n",
    },
  ],
  [
    "a value that is made from the name",
    "the value changes",
    { "main.py": 'import enum\nclass C(enum.StrEnum):\n    ‸RED = enum.auto()\nprint(C("red").value)\n' },
  ],
  [
    "an enum member that is found by name",
    "may ask for `RED`",
    { "main.py": 'import enum\nclass C(enum.Enum):\n    ‸RED = 1\nprint(C["red".upper()].value)\n' },
  ],
  [
    "a descriptor that is told its name",
    "`F` is told",
    {
      "main.py":
        'class F:\n    def __set_name__(self, o, n): self.n = "_" + n\n    def __get__(self, o, t): return getattr(o, self.n)\nclass A:\n    ‸size = F()\n    def __init__(self): self._size = 1\nprint(A().size)\n',
    },
  ],
  [
    "a built key of `globals()`",
    "may build the name",
    { "main.py": 'def ‸cmd_a(): return 1\nprint(globals()["cmd_" + "a"]())\n' },
  ],
  [
    "a built attribute of a module",
    "may build the name",
    {
      "main.py": "import cmds\nprint(getattr(cmds, f\"cmd_{'a'}\")())\n",
      "cmds.py": "def ‸cmd_a(): return 1\ndef cmd_b(): return 2\n",
    },
  ],
  [
    "a list of words",
    "list of words",
    { "main.py": "from m import *\nprint(size)\n", "m.py": '__all__ = "size wide".split()\n‸size = wide = 1\n' },
  ],
  [
    "a class that a library calls",
    "as it would `Action`",
    {
      "main.py":
        'import argparse\nclass Act(argparse.Action):\n    def __init__(self, option_strings, ‸dest, **kw): super().__init__(option_strings, dest, **kw)\np = argparse.ArgumentParser(); p.add_argument("--x", action=Act)\nprint(1)\n',
    },
  ],
  [
    "a keyword in a mock's assertion",
    "may stand for the renamed",
    {
      "main.py":
        'from unittest import mock\nimport lib\nwith mock.patch("lib.g") as m:\n    lib.use(); m.assert_called_with(size=1)\nprint(1)\n',
      "lib.py": "def g(‸size): return size\ndef use(): return g(size=1)\n",
    },
  ],
  [
    "a hook of a test runner",
    "Test runners find",
    {
      "main.py":
        'import unittest\ndef ‸setUpModule(): print("x")\nclass T(unittest.TestCase):\n    def test_a(self): pass\nunittest.main(exit=False)\n',
    },
  ],
  [
    "a fake that is patched in",
    "may stand in for each other",
    {
      "main.py":
        'from unittest import mock\nimport lib\nclass Fake:\n    def go(self): return 2\nwith mock.patch("lib.A", Fake): print(lib.run())\n',
      "lib.py": "class A:\n    def ‸go(self): return 1\ndef run(): return A().go()\n",
    },
  ],
  [
    "an attribute of a library's object",
    "`builtins` may set or read",
    { "main.py": "import builtins\nbuiltins.‸shout = print\nshout(1)\n" },
  ],
  [
    "a method that a library is given",
    "`changed.connect` is given `note`, and may call it with `value=`",
    {
      "main.py":
        "from signals import changed\nclass Log:\n    def note(self, ‸value): pass\nchanged.connect(Log().note)\n",
    },
  ],
  [
    "a function that a library decorates",
    "`app.route` is given `show`, and may call it with `page=`",
    { "main.py": 'import web\napp = web.App()\n@app.route("/<page>")\ndef show(‸page): pass\n' },
  ],
  [
    "a function that takes any keyword, and is given to unknown code",
    "`bus.listen` is given `note`",
    { "main.py": "def note(‸value, **rest): pass\ndef start(bus): bus.listen(handler=note)\n" },
  ],
  [
    "a path into a package",
    "`pkg/`",
    { "main.py": 'import ‸pkg\nprint(open("pkg/data.txt").read())\n', "pkg/__init__.py": "", "pkg/data.txt": "hi\n" },
  ],
  [
    "a module's path in an f-string",
    "may be a path to `pkg`",
    {
      "main.py":
        'import importlib, ‸pkg\nn = "tool"\nprint(importlib.import_module(f"pkg.{n}").X, importlib.import_module("pkg." + n).X)\n',
      "pkg/__init__.py": "",
      "pkg/tool.py": "X = 1\n",
    },
  ],
];

for (const [title, part, files] of HAZARDS) {
  test(`rename warns of ${title}`, () => {
    const found = messages(files);
    assert.ok(
      found.some((message) => message.includes(part)),
      found.join("\n"),
    );
  });
}

test("rename does not warn where every key and name is written out", () => {
  const harmless = [
    'def g(‸size): pass\ndef f(**rest): g(**rest)\nf(size=1)\nf(**{"size": 2})\n',
    "def g(‸size, **rest): pass\ndef f(data): g(1, **data)\n",
    "def g(‸size): pass\ndef run(job): job(1)\nrun(g)\nprint(sorted([1], key=g))\n",
    "import functools, pytest\n@pytest.mark.slow\n@functools.cache\ndef g(‸size): pass\n",
    "class A:\n    @property\n    def n(self): pass\n    @n.setter\n    def n(self, ‸size): pass\n",
    "import functools\n@functools.singledispatch\ndef f(a, size): pass\n@f.register(int)\ndef _(a, ‸size): pass\n",
    "import web\nclass A:\n    @web.action\n    def go(‸self): pass\n",
    'def f(‸size): return "{size}".format(**locals())\n',
    "class A:\n    def __init__(self): self.‸size = 1\n    def __eq__(self, other): return self.__dict__ == other.__dict__\n",
  ];
  for (const text of harmless) assert.deepEqual(messages({ "main.py": text }), [], text);
});
