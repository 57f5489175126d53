import assert from "node:assert/strict";
import { test } from "node:test";
import { effectIn } from "../../src/semantics/effects/collect.ts";
import { newObjectIn } from "../../src/semantics/effects/freshness.ts";
import { obstacleToHoisting, obstacleToSinking } from "../../src/semantics/effects/moving.ts";
import { frequencyWithin } from "../../src/semantics/effects/order.ts";
import { isRead, tokensOf, variableOf } from "../../src/semantics/scopes/variables.ts";
import { enclosing, statementOf } from "../../src/syntax/walk.ts";
import { textOf } from "../../src/workspace/source-file.ts";
import { fixture } from "../support/fixture.ts";

const LIBRARY = `
import math, sys
count = 0
def bump():
    global count
    count += 1
    return count
def double(n):
    return n * 2
def squares(n):
    found = []
    for each in range(n):
        found.append(each * each)
    return found
def check(n):
    if not n:
        raise ValueError
class Box:
    def __init__(self):
        self.size = 1
        self.level = 0
    def fill(self):
        self.level += 1
    @property
    def ticket(self):
        return bump()
    def area(self):
        return self.size
class Fault(Exception):
    def __init__(self, line):
        super().__init__(line)
        self.line = line
class Loud(Box):
    def area(self):
        print("area")
`;

function marked(body: string) {
  const header = "def f(a, b, box: Box, rows: list, text: str, n: int):";
  return fixture({ "main.py": `${LIBRARY}\n${header}\n${body.replace(/^/gm, "    ")}\n` });
}

const told = (obstacle) => obstacle && `${obstacle.kind} ${textOf(obstacle.node).split("\n")[0]}`;

test("effects are told from what the project and the library show", () => {
  const hasEffect = (code: string) => {
    const project = marked(`return «${code}»`);
    return effectIn(project.snapshot, project.node) !== undefined;
  };
  const free = [
    "a.b + b[0]",
    "double(n)",
    "Fault(n)",
    "squares(n)",
    "Box()",
    "math.sqrt(len(a))",
    "text.upper()",
    "sum(rows)",
    "lambda: a()",
  ];
  const bound = [
    "a()",
    "bump()",
    "box.ticket",
    "box.fill()",
    "box.area()",
    "rows.pop()",
    "print(n)",
    "sum(a)",
    "(m := 1)",
  ];
  assert.deepEqual([...free, ...bound].filter(hasEffect), bound);
});

test("new mutable objects are found through calls, tuples and operators", () => {
  const isNew = (code: string) => {
    const project = marked(`return «${code}»`);
    return newObjectIn(project.snapshot, project.node) !== undefined;
  };
  const old = ["(a, 1)", "a * b", "text[1:]", "rows[0]", "len([a])", "box.size"];
  const fresh = ["(a, [])", "rows + rows", "rows[1:]", "squares(n)", "Box()", "text.split()", "a or {}"];
  assert.deepEqual([...old, ...fresh].filter(isNew), fresh);
});

test("code runs always, sometimes or many times", () => {
  for (const [body, expected] of [
    ["for k in «a»: pass", "always"],
    ["[k for k in «a»]", "always"],
    ["b < n < «a»", "sometimes"],
    ["with b:\n  if b: return\n  «a»", "sometimes"],
    ["while «a»: pass", "many"],
    ["[«a» for k in b]", "many"],
  ]) {
    const { node } = marked(body);
    assert.equal(frequencyWithin(enclosing(node, "FunctionDef").body[0], node), expected, body);
  }
});

for (const [body, expected] of [
  ["print(a, «b()»)", undefined],
  ["print(a(), «n + 1»)", undefined],
  ["print(a(), «b()»)", "reordered a()"],
  ["print(count, «bump()»)", "reordered count"],
  ["print(box.fill(), «box.level»)", "changed box.fill()"],
  ["print(a(), «box.size»)", undefined],
  ["print(box.__init__(), «box.size»)", "changed box.__init__()"],
  ["print(box.__dict__.clear(), «box.size»)", "changed box.__dict__.clear()"],
  ["print(check(n), «10 // n»)", "reordered check(n)"],
  ["box.level += «box.fill()»", "reordered box.level"],
  ["rows[«len(rows) - 1»] = rows.pop()", "changed rows.pop()"],
  ["print(a and «a.b»)", "guarded a"],
  ["print(a and «24 * 60»)", undefined],
  ["print(a if b else «[]»)", undefined],
  ["while «len(rows)»: rows.pop()", "changed rows.pop()"],
  ["while «len(text)» > n: n += 1", undefined],
  ["print([«[]» for k in rows])", "repeated [[] for k in rows]"],
  ["print([«k + 1» for k in rows])", "bound k"],
  ["g = lambda: «n»\nn = 2", "changed n"],
]) {
  test(`hoisting in ${JSON.stringify(body)}`, () => {
    const { snapshot, node } = marked(body);
    assert.equal(told(obstacleToHoisting(snapshot, [node], statementOf(node))), expected);
  });
}

for (const [body, expected] of [
  ["‸x = a()\nreturn b, x", undefined],
  ["‸x = a()\nreturn x, x", "effect a()"],
  ["‸x = a()\nbox.level = 2\nreturn x", "reordered box.level"],
  ["‸x = a()\nif b: return\nreturn x", "guarded b"],
  ["‸x = a()\nwith b: return x", "managed with b: return x"],
  ["‸x = a()", "effect a()"],
  ["try: ‸x = a.b()\nexcept E: pass\nelse: return x", "caught try: x = a.b()"],
  ["‸x = str(a)\na.name = 1\nreturn x", "changed a.name"],
  ["‸x = sys.stdout\na()\nreturn x", "changed a()"],
  ["‸x = a + b\nb = 1\nreturn x", "changed b"],
  ["‸x = n\nfor k in rows:\n  print(x)\n  n = k", "changed n"],
  ["‸x = n + 1\nfor k in rows: a(x)", undefined],
  ["‸x = len(rows)\na()\nreturn x", "changed a()"],
  ["own = []\n‸x = len(own)\na()\nreturn x", undefined],
  ["‸x = a[0]\ntry: return x\nexcept E: pass", "caught try: return x"],
  ["‸x = a / b\nprint('done')\nreturn x", "reordered print('done')"],
  ["‸x = a / b\nif n: return x\nreturn -x", undefined],
  ["‸x = []\nx.append(1)\nreturn x", "identity []"],
  ["‸x = [1, 2]\nreturn len(x), x[0]", undefined],
  ["‸x = count\nreturn lambda: x", "deferred lambda: x"],
]) {
  test(`sinking in ${JSON.stringify(body)}`, () => {
    const { snapshot, name } = marked(body);
    const uses = tokensOf(variableOf(name)).filter(isRead);
    assert.equal(told(obstacleToSinking(snapshot, name.parent.value, uses)), expected);
  });
}
