import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../../support/fixture.ts";

const project = fixture({
  "main.py": "class Bag:\n    def ‸add(self, item, *rest, count: int = 1):\n        return item\n\nBag().add(1)\n",
});

test("the dialog starts with the present signature, which changes nothing", () => {
  const { signature } = project.suggested("change_signature");
  assert.equal(signature, "(self, item, *rest, count: int = 1)");
  assert.deepEqual(project.changed("change_signature", { signature }), {});
});

for (const [signature, reason] of [
  ["(self, item, item)", /duplicate argument 'item'/],
  ["(self, item, *)", /named arguments must follow bare \*/],
  ["(self, item", /is not a parameter list/],
  ["(self, item) -> int", /has more than a parameter list/],
  ["(item, self)", /`self` must stay first/],
  ["(self, item, rest)", /gained or lost a star/],
  ["(self, item, size=LARGE)", /`LARGE` is not defined/],
  ["(self, item, size)", /nothing to pass for `size`/],
  ["(self)", /`item` can't be removed, since the body reads it/],
] as const) {
  test(`the signature ${signature} is turned down with its reason`, () => {
    assert.match(project.refusal("change_signature", { signature }).reason, reason);
  });
}

for (const [values, reason] of [
  ["size", /not of the form `name: expression`/],
  ["size: 1 +", /not one Python expression/],
  ["size: 1, 2", /not one Python expression/],
  ["sise: 1", /`values` names `sise`/],
] as const) {
  test(`the values "${values}" are turned down with their reason`, () => {
    assert.match(project.refusal("change_signature", { signature: "(self, item, size)", values }).reason, reason);
  });
}

test("a call outside the files to change gets a warning", () => {
  const narrowed = fixture({ "lib.py": "def ‸f(a, b): pass\n", "main.py": "import lib\nlib.f(1, 2)\n" });
  assert.deepEqual(narrowed.warnings("change_signature", { signature: "(b, a)", resources: "-main.py" }), [
    { message: "`lib.f(1, 2)` still passes the old arguments.", at: "main.py:2:1" },
  ]);
});

test("introduce_parameter points at the place that changes the value", () => {
  const changing = fixture({ "main.py": "mode = 1\ndef f():\n    return ‸mode\nmode = 2\n" });
  assert.deepEqual(changing.refusal("introduce_parameter", { name: "m" }), {
    reason: "`mode` may be changed here, after a default has been worked out.",
    at: "main.py:4:1",
  });
});

test("an override that lacks an introduced parameter is pointed at", () => {
  const base = "RATE = 2\nclass Tax:\n    def due(self):\n        return ‸RATE\n";
  const project = fixture({ "main.py": `${base}class Free(Tax):\n    def due(self):\n        return 0\n` });
  assert.deepEqual(project.warnings("introduce_parameter", { name: "rate" }), [
    {
      message: "This override does not take `rate`. To give it to all of them, change the signature.",
      at: "main.py:6:9",
    },
  ]);
});

test("code that collects a class is warned of when its constructor changes", () => {
  const built = "    def ‸__init__(self, a, b): pass\n";
  for (const [text, through] of [
    ["def register(cls): return cls\n@register\nclass Job:\n", "@register"],
    ["ALL = []\nclass Base:\n    def __init_subclass__(cls): ALL.append(cls)\nclass Job(Base):\n", "ALL.append(cls)"],
    ["class Base: pass\nfound = lambda: Base.__subclasses__()\nclass Job(Base):\n", "Base.__subclasses__"],
  ]) {
    const warnings = fixture({ "main.py": text + built }).warnings("change_signature", { signature: "(self, b, a)" });
    assert.deepEqual(
      warnings.map(({ message }) => message),
      [`Code that gets the class through \`${through}\` may call \`Job\` with the old arguments.`],
    );
  }
});
