import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../support/fixture.ts";

const reason = (values) =>
  fixture({ "main.py": "print(abs(1))\n" }).refusal("restructure", { pattern: "abs(${x})", goal: "${x}", ...values })
    .reason;

test("a wrong pattern, goal, check or import gets a message that points into it", () => {
  assert.match(reason({ pattern: "a.${x}" }), /can't follow a dot.*line 1, column 3: `a\.‸\$\{x\}`/);
  assert.match(reason({ goal: "a\nmax(${x}" }), /not Python.*line 2, column 4: `max‸\(\$\{x\}`/);
  assert.match(reason({ goal: "1 + ${y}" }), /wildcard `y`, which the pattern lacks.*`1 \+ ‸\$\{y\}`/);
  assert.match(reason({ args: "x: exact, colour=red" }), /`colour` is not one of.*`x: exact, ‸colour=red`/);
  assert.match(reason({ args: "x: type=shop.Cart" }), /`shop.Cart` can't be found/);
  assert.match(reason({ args: "x: type=builtins.len" }), /is not a class/);
  assert.match(reason({ args: "y: exact" }), /no wildcard `y`/);
  assert.match(reason({ imports: "import os\nx = 1" }), /not an import, at line 2/);
});

test("a goal that is a statement can't replace part of one", () => {
  const refusal = fixture({ "main.py": "print(abs(1))\n" }).refusal("restructure", {
    pattern: "abs(${x})",
    goal: "y = ${x}",
  });
  assert.deepEqual(refusal, {
    reason: "The goal is a statement, and `abs(1)` is only part of one here.",
    at: "main.py:1:7",
  });
});
