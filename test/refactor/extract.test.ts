import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../support/fixture.ts";

const REFUSALS = [
  [
    "extract_variable does not lift a call out from behind its guard",
    "jobs = []\nprint(jobs and «jobs.pop()»)\n",
    "`jobs.pop()` would run even when `jobs` rules it out.",
    "2:7",
  ],
  [
    "extract_variable names the first obstacle, in the user's own text, when a repair leads nowhere",
    "def f(a):\n    if a:\n        pass\n    elif print(a and «a.b»):\n        pass\n",
    "`a.b` would run even when `a` rules it out.",
    "2:8",
  ],
  [
    "extract_variable keeps a comprehension's variable in it",
    "print([«n + 1» for n in (1, 2)])\n",
    "`n + 1` reads `n`, which does not exist where it would go.",
    "1:8",
  ],
  [
    "extract_variable does not regroup a subtraction",
    "print(5 - «2 + 1»)\n",
    "`2 + 1` is not one operand of `5 - 2 + 1`, which Python groups otherwise.",
    "1:11",
  ],
  [
    "extract_variable quotes the assignment that changes the value",
    "def f(a):\n    g = lambda: «a»\n    a = 2\n",
    "`a` would run before `a = 2`, which may change its value.",
    "3:5",
  ],
  ["extract_variable takes no target", "«rows[0]» = 1\n", "`rows[0]` is assigned here, not read.", "1:1"],
  ["extract_method takes no bare comment", "«# nothing»\n", "The selection holds no code.", "1:1"],
  [
    "extract_method says which statement is cut",
    "«print(1)\nif True:\n    print(2)»\n    print(3)\n",
    "The selection holds only a part of `if True: print(2) print(3)`. Select one expression, or whole statements of one block.",
    "1:1",
  ],
  [
    "extract_method keeps a StopIteration with its handler",
    "def f(it):\n    try:\n        «yield next(it)»\n    except StopIteration:\n        pass\n",
    "A StopIteration would no longer reach this handler: it can't leave a generator.",
    "4:5",
  ],
  [
    "extract_method does not freeze a comprehension's variable in a closure",
    "print([«lambda: n» for n in (1, 2)])\n",
    "This closure would keep one value of `n`, where now it follows the variable.",
    "1:16",
  ],
];

for (const [title, source, reason, at] of REFUSALS) {
  test(title, () => {
    const refusal = fixture({ "main.py": source }).refusal(title.split(" ")[0], { name: "piece" });
    assert.deepEqual(refusal, { reason, at: `main.py:${at}` });
  });
}

test("a variable that now starts at None gets a warning", () => {
  const project = fixture({ "main.py": "def f(a):\n    «if a:\n        b = 1»\n    if a:\n        print(b)\n" });
  assert.deepEqual(project.warnings("extract_method", { name: "piece" }), [
    { message: "Where `b` was never set, it is now None and raises no UnboundLocalError.", at: "main.py:5:15" },
  ]);
});

test("a function that must share variables is refused at module level", () => {
  const source = "def f():\n    n = 1\n    «g = lambda: n»\n    n = 2\n    return g\n";
  assert.deepEqual(fixture({ "main.py": source }).refusal("extract_method", { name: "piece", global_: true }), {
    reason: "`lambda: n` would keep the old `n` when it is set again here.",
    at: "main.py:4:5",
  });
});

test("the last test of a ladder of 900 branches, and a part of a sum of 1,500 terms, are extracted", () => {
  const branches = Array.from({ length: 900 }, (_, n) => `    elif a == ${n}:\n        b = ${n}\n`).join("");
  const ladder = `def f(a):\n    if a < 0:\n        b = 0\n${branches}    elif «a.big»:\n        b = 1\n    return b\n`;
  const sum = `def f(a):\n    return «a * 2»${" + a".repeat(1500)}\n`;
  for (const source of [ladder, sum]) {
    for (const command of ["extract_variable", "extract_method"])
      assert.match(fixture({ "main.py": source }).changed(command, { name: "piece" })["main.py"], /piece/);
  }
});

test("a helper that counts frames past the selection is warned of", () => {
  const helper = "import warnings\ndef deprecate(text):\n    warnings.warn(text, stacklevel=3)\n";
  const project = fixture({ "main.py": `${helper}def load():\n    «deprecate("old")»\n` });
  assert.deepEqual(project.warnings("extract_method", { name: "complain" }), [
    { message: "`deprecate` counts frames up the stack, and will now point at another caller.", at: "main.py:5:5" },
  ]);
});
