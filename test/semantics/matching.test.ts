import assert from "node:assert/strict";
import { test } from "node:test";
import { equalTrees, findExpressions, findStatements } from "../../src/semantics/matching/match.ts";
import { textOf } from "../../src/workspace/source-file.ts";
import { fixture } from "../support/fixture.ts";

const moduleOf = (text: string) => fixture({ "main.py": `${text}\n` }).file("main.py").module;
const areEqual = (one: string, other: string) => equalTrees(...moduleOf(`${one}\n${other}`).body);
const wildcard = ({ id }) => (/^[A-Z]$/.test(id) ? id : undefined);

test("spacing, quotes and spare parentheses do not count", () => {
  for (const [one, other] of [
    ["a+b*2", "(a) + (b * 2)  # sum"],
    ["f('a' 'b', 1_000)", 'f("ab", 1000,)'],
    ["f'{a + 1!r:>{w}} it\\'s'", `f"{ a+1!r:>{w}} " "it's"`],
    ["a, b", "(a, b)"],
  ])
    assert.ok(areEqual(one, other), `${one} and ${other}`);
});

test("whatever changes the meaning counts", () => {
  for (const [one, other] of [
    ["a[1:]", "a[:1]"],
    ["1", "1.0"],
    ["'a'", "b'a'"],
    ["f(a=b)", "f(**b)"],
    ["(a + b) + c", "a + (b + c)"],
    ["f'{a}!'", "f'!{a}'"],
    ["f'{a=}'", "f'{a =}'"],
    ["f'{a:2}'", "f'{a:3}'"],
    ["f'\\n{a}'", "rf'\\n{a}'"],
    ["lambda a: a", "lambda *a: a"],
    ["if a:\n  b\n  c", "if a:\n  b\nelse:\n  c"],
  ])
    assert.ok(!areEqual(one, other), `${one} and ${other}`);
});

test("a wildcard takes one value, the same at each of its places", () => {
  const pattern = moduleOf("f(X, X)").body[0].value;
  const module = moduleOf("f(a, b)\nf(*a, *a)\nf(f(1, 1), f(1,1))");
  const taken = findExpressions(pattern, module, { wildcard }).map(({ bindings }) => textOf(bindings.get("X")));
  assert.deepEqual(taken, ["f(1, 1)", "1", "1"]);
});

test("runs of statements stay in one block and do not overlap", () => {
  const module = moduleOf("f(1)\nf(2)\nf(3)\nif a:\n  f(4)\n  f(5)\nelse:\n  f(6)\nf(7)");
  const runs = findStatements(moduleOf("f(X)\nf(Y)").body, module, { wildcard });
  assert.deepEqual(
    runs.map(({ found }) => found.map(textOf).join()),
    ["f(1),f(2)", "f(4),f(5)"],
  );
});

test("a sum of 1,500 terms is compared", () => {
  const sum = Array(1500).fill("a").join(" + ");
  assert.ok(areEqual(sum, sum));
});
