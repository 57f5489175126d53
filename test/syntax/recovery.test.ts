import assert from "node:assert/strict";
import { test } from "node:test";
import { parse } from "../../src/syntax/parse.ts";
import { ancestors, walk } from "../../src/syntax/walk.ts";
import { assertWellFormed, mutate, randomSource, samples } from "./trees.ts";

/** Each name that starts with `kept`, with the blocks around it. */
function places(text: string) {
  const found: string[] = [];
  walk(parse(text).module, (node) => {
    if (!("id" in node) || !node.id.startsWith("kept")) return;
    const blocks = [...ancestors(node)].filter((above) => "body" in above && above.kind !== "Module");
    found.push([node.id, ...blocks.map((block) => block.name?.id ?? block.kind)].join(" in "));
  });
  return found;
}

const around = (line: string) => `class A:
    def f(self):
        kept1 = 1
${line}
        kept2 = g(2)

    @property
    def g(self):
        """Doc."""
        return [kept3]

kept4 = 4
`;

const SOUND = places(around(""));

for (const line of [
  "self.",
  "x = self.a.",
  "foo(",
  "foo(a, [b,",
  "x = {1:",
  "foo(a))",
  "foo(a]",
  "x = 'a",
  "foo('a",
  'f"{self.',
  'foo(f"{self.")',
  '"""',
  'x = f"""a',
  "x = ",
  "x = 1 +",
  "import",
  "from a import",
  "from a import (",
  "@",
  "lambda",
  "x = [a for",
  "else:",
  "if x >",
  "for a in",
  "try:",
  "def",
  "def broken(:",
  "class",
  "with a as",
  "case 1:",
  "$ ? `",
  "  x = 1",
  "return return",
]) {
  test(`the line \`${line}\` leaves the others in their blocks`, () => {
    const text = around(`        ${line}`);
    assert.notEqual(parse(text).errors.length, 0);
    assert.deepEqual(places(text), SOUND);
  });
}

test("a line that is indented too little leaves the others in their blocks", () => {
  for (const indent of [0, 2, 4, 6, 7])
    assert.deepEqual(places(around(`${" ".repeat(indent)}x = 1`)), SOUND, `${indent}`);
});

test("a broken header keeps its body", () => {
  for (const [header, block] of [
    ["if x >", "If"],
    ["if foo(x:", "If"],
    ["if foo(x", "If"],
    ["elif x:", "If"],
    ["while", "While"],
    ["for a in", "For"],
    ["for", "For"],
    ["with open(:", "With"],
    ["try:", "Try"],
    ["try", "Try"],
    ["def broken(:", "broken"],
    ["def broken(a, b", "broken"],
    ["def broken", "broken"],
    ["async def broken(a b) ->:", "broken"],
    ["class B(", "B"],
  ]) {
    const found = places(around(`        ${header}\n            kept = 0`));
    assert.deepEqual(found, SOUND.toSpliced(1, 0, `kept in ${block} in f in A`), header);
  }
});

test("what is missing has an empty name, at the place to complete", () => {
  const { value } = parse("x = foo(a, self.\ny = 1").module.body[0];
  const { value: receiver, attr } = value.args[1];
  assert.deepEqual([value.func.id, value.open, receiver.id], ["foo", 7, "self"]);
  assert.deepEqual([attr.id, attr.start, attr.end], ["", 16, 16]);
});

test("each broken line has one error", () => {
  const text = "a.\nb = (\nc = 1\nif d\n  e\n";
  assert.deepEqual(
    parse(text).errors.map(({ offset }) => offset),
    [2, 7, 19],
  );
});

test("whatever the damage, the tree has its types", () => {
  const random = randomSource(2);
  const texts = samples().filter(({ text }) => text.length < 3000);
  for (let round = 0; round < 80; round++) {
    let { text } = texts[random(texts.length)];
    for (let changes = 1 + random(40); changes > 0; changes--) text = mutate(text, random);
    assert.doesNotThrow(() => assertWellFormed(parse(text)), text);
  }
});
