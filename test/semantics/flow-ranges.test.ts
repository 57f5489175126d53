import assert from "node:assert/strict";
import { test } from "node:test";
import { closureUses } from "../../src/semantics/flow/closures.ts";
import { VariableFlow } from "../../src/semantics/flow/liveness.ts";
import { fallsThrough, jumpsOutOf, Region, suspensionsIn } from "../../src/semantics/flow/range.ts";
import { scopeOf } from "../../src/semantics/scopes/scope.ts";
import { nodeAt } from "../../src/syntax/locate.ts";
import { blockOf, contains, statementOf } from "../../src/syntax/walk.ts";
import { fixture } from "../support/fixture.ts";

/** The marked statements of a function's body, and what they do with `x`. */
function marked(body: string) {
  const project = fixture({ "main.py": `async def f(c):\n${body.replace(/^/gm, "    ")}\n` });
  const { place } = project;
  const statements = blockOf(statementOf(nodeAt(place.file.module, place.start))).filter((each) =>
    contains(place, each),
  );
  const x = scopeOf(statements[0]).lookup("x");
  return { statements, x, flow: x && new VariableFlow(new Region(statements), x) };
}

const FACTS = [
  ["a value that only the next pass reads is live", "x = 0\nfor n in c:\n  «print(x)\n  x = n»", "readAfter", true],
  ["a value that is set again before any read is dead", "«x = 1»\nx = 2\nprint(x)", "readAfter", false],
  ["a read in the other branch is out of reach", "if c:\n  «x = 1»\nelse:\n  print(x)", "readAfter", false],
  ["a `finally` reads what a `return` leaves", "try:\n  «x = 1\n  return»\nfinally:\n  print(x)", "readAfter", true],
  ["a later `del` needs the variable", "«x = 1»\ndel x", "readAfter", true],
  ["a later closure needs the variable", "«x = 1»\nreturn lambda: x", "readAfter", true],
  ["a handler sees an early write", "try:\n  «x = 1\n  c()»\nexcept E:\n  print(x)", "readAfterRaise", true],
  ["a handler never sees the last write", "x = 0\ntry:\n  «x = c()»\nexcept E:\n  print(x)", "readAfterRaise", false],
  [
    "a handler inside the range is no way out",
    "«try:\n  x = 1\n  c()\nexcept E:\n  print(x)»",
    "readAfterRaise",
    false,
  ],
  ["a write hides the earlier value", "x = 0\n«x = 1\nprint(x)»", "readOfEarlierValue", false],
  ["a write on one path does not", "x = 0\n«if c:\n  x = 1\nprint(x)»", "readOfEarlierValue", true],
  ["`+=` reads first", "x = 0\n«x += 1»", "readOfEarlierValue", true],
  ["a loop may not run", "«for x in c:\n  pass»", "isAlwaysAssigned", false],
  ["a branch that raises need not assign", "«if c:\n  x = 1\nelse:\n  raise E»", "isAlwaysAssigned", true],
  ["one branch leaves it maybe bound", "«if c:\n  x = 1»", "boundAfter", "maybe"],
  ["an earlier pass leaves it maybe bound", "for n in c:\n  «x = n»", "boundBefore", "maybe"],
  ["a handler unbinds its name", "try:\n  c()\nexcept E as x:\n  pass\n«c()»", "boundBefore", "never"],
];

for (const [title, body, fact, expected] of FACTS) {
  test(title, () => {
    const found = marked(body).flow[fact];
    assert.equal(typeof expected === "boolean" ? Boolean(found) : found, expected);
  });
}

test("a `break` in a loop's `else` belongs to the loop around it", () => {
  const { statements } = marked("while c:\n  «for n in c:\n    continue\n  else:\n    break»");
  assert.deepEqual(
    jumpsOutOf(statements).map(({ kind }) => kind),
    ["Break"],
  );
});

test("an endless loop and a choice of exits do not fall through", () => {
  assert.equal(fallsThrough(marked("«while True:\n  c()»").statements), false);
  assert.equal(fallsThrough(marked("«if c:\n  return\nelse:\n  raise E»").statements), false);
  assert.equal(fallsThrough(marked("«while True:\n  break»").statements), true);
});

test("inner functions and generators suspend frames of their own", () => {
  const { yields, awaits } = suspensionsIn(marked("«def g():\n  yield\nc(await n for n in await c)»").statements);
  assert.deepEqual([yields.length, awaits.length], [0, 1]);
});

test("a generator that is used up at once is no closure", () => {
  assert.equal(closureUses(marked("«x = 1»\nsum(x for n in c)\n[x for n in c]").x).length, 0);
  assert.equal(closureUses(marked("«x = 1»\nc(x for n in c)").x).length, 1);
});
