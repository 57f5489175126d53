import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../../support/fixture.ts";

const refusalOf = (text: string, values = {}) => fixture({ "main.py": text }).refusal("inline", values);

test("a class has no value to inline", () => {
  assert.deepEqual(refusalOf("class ‸Box: pass\nBox()\n"), {
    reason: "`Box` is a class, so it has no value to inline.",
    at: "main.py:1:7",
  });
});

test("a second assignment is pointed at", () => {
  assert.deepEqual(refusalOf("‸size = 1\nsize = 2\nprint(size)\n"), {
    reason: "`size` is also assigned here. Only what is assigned once can be inlined.",
    at: "main.py:2:1",
  });
});

test("a target in a tuple has no value of its own", () => {
  assert.deepEqual(refusalOf("‸low, high = 1, 2\nprint(low)\n"), {
    reason: "`low` has no value of its own in `low, high = 1, 2`.",
    at: "main.py:1:1",
  });
});

test("a function that is used as a value is not removed", () => {
  const text = "def ‸one():\n    return 1\nmaker = one\n";
  assert.deepEqual(refusalOf(text), {
    reason: "`one` is used as a value here, so it can't be removed. Set `remove` to no to keep the definition.",
    at: "main.py:3:9",
  });
  const called = fixture({ "main.py": `${text}print(one())\n` });
  assert.deepEqual(called.changed("inline"), { "main.py": "def one():\n    return 1\nmaker = one\nprint(1)\n" });
  assert.deepEqual(called.warnings("inline"), [
    { message: "The definition of `one` stays, since it is used as a value here.", at: "main.py:3:9" },
  ]);
});

test("only_current needs a use", () => {
  assert.equal(
    refusalOf("‸size = 1\nprint(size)\n", { only_current: "yes" }).reason,
    "`only_current` needs the cursor on a use of `size`.",
  );
});

test("an obstacle that is met after other calls were rewritten is placed in the present text", () => {
  const text = "def ‸show(n):\n    print(n)\n    return n\n\nboth = show(1), lambda: show(2)\n";
  assert.equal(refusalOf(text).at, "main.py:5:25");
});

test("a call that may pass the parameter through stars is left with a warning", () => {
  const project = fixture({ "main.py": "def pad(text, ‸width=4): pass\npad('a')\npad(*input())\n" });
  assert.deepEqual(project.warnings("inline"), [
    { message: "`pad(*input())` may pass `width` already. It is left as it is.", at: "main.py:3:1" },
  ]);
});

test("a dotted import can't take another name", () => {
  assert.deepEqual(refusalOf("def ‸sep():\n    import os.path\n    print(os.path.sep)\ndef show(os):\n    sep()\n"), {
    reason: "`import os.path` can bind only its own first name, which the caller uses already.",
    at: "main.py:2:12",
  });
});

test("an attribute that a base which can't be found may read goes with a warning", () => {
  const project = fixture({ "main.py": "from absent import View\nclass Home(View):\n    ‸template = 'home'\n" });
  assert.deepEqual(project.warnings("inline"), [
    { message: "A base or the metaclass of `Home` may look for `template`, which goes.", at: "main.py:3:5" },
  ]);
});

test("a guard that is a whole statement is told by what it does", () => {
  const text =
    "def f(rows):\n    ‸last = rows.pop()\n    for row in (1, 2):\n        if row: return\n    print(last)\n";
  assert.match(
    fixture({ "main.py": text }).refusal("inline").reason,
    /when `for row in \(1, 2\)` takes another path\.$/,
  );
});
