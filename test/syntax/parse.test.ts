import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeParsed, encodeParsed } from "../../src/syntax/codec.ts";
import { parse, parseExpression, parseFragment } from "../../src/syntax/parse.ts";
import { INVALID } from "./invalid.ts";
import { assertWellFormed, dump, samples } from "./trees.ts";

const first = (text: string) => parse(text).module.body[0];
const messages = (text: string) => parse(text).errors.map(({ message }) => message);

test("an error says what is wrong, and where", () => {
  for (const [marked, message] of INVALID) {
    const parsed = parse(marked.replace("‸", ""));
    const [error] = parsed.errors;
    assert.ok(error?.message.includes(message), `${marked}: ${error?.message}`);
    assert.equal(error.offset, marked.indexOf("‸"), marked);
    assertWellFormed(parsed);
  }
});

test("what only looks wrong has no error", () => {
  for (const source of [
    "print >> a, b",
    "(await a for a in b)",
    "def f(): [a for a in (yield)]",
    "[lambda: (a := 1) for a in b]",
    "def f():\n  def g(): nonlocal a\n  a = 1",
    "class A:\n  def f(self): nonlocal __class__",
    "def f():\n  [a for a in b]\n  global a",
    "class A[T](B, T=1): pass",
    "'doc'\nfrom __future__ import annotations\nfrom __future__ import division",
    "a = 1if b else 0x1for c",
  ]) {
    assert.deepEqual(messages(source), [], source);
  }
});

test("Python 3.14's t-strings and bare lists of exceptions are read", () => {
  const text = "try: t'{a!r:{b}}' rt'c'\nexcept A, B: pass";
  assert.deepEqual(messages(text), []);
  const { body, handlers } = first(text);
  assert.deepEqual([body[0].value.kind, body[0].value.parts.length], ["TemplateStr", 2]);
  assert.equal(body[0].value.fields[0].specFields[0].value.id, "b");
  assert.equal(handlers[0].type.elts.length, 2);
  assert.match(messages("t'a' 'b'")[0], /cannot mix t-string/);
});

test("the tree has what `ast` lacks: parentheses, a call's bracket, string parts, a header's end and comments", () => {
  const text = "def f(a) -> b:  # one\n  ((g  # (two\n  )) ('a\\n' r'\\t', f'{x=}')";
  const source = ({ start, end }) => text.slice(start, end);
  const { module, comments } = parse(text);
  const [definition] = module.body;
  const call = definition.body[0].value;
  assert.equal(text.slice(0, definition.headerEnd), "def f(a) -> b:");
  assert.equal(source(call.func.parens), "((g  # (two\n  ))");
  assert.equal(call.open, text.indexOf("('a"));
  assert.deepEqual(call.args[0].parts.map(source), ["'a\\n'", "r'\\t'"]);
  assert.equal(call.args[0].value, "a\n\\t");
  assert.equal(call.args[1].fields[0].isSelfDocumenting, true);
  assert.deepEqual(comments.map(source), ["# one", "# (two"]);
});

test("long chains are ordinary code", () => {
  for (const source of [
    `${"a + ".repeat(1500)}a`,
    `if a: pass\n${"elif a: pass\n".repeat(900)}`,
    `${"a if b else ".repeat(1500)}a`,
    `a${".b()".repeat(900)}`,
    `${"a and ".repeat(20000)}a`,
    `${"(".repeat(200)}a${")".repeat(200)}`,
  ]) {
    assert.deepEqual(messages(source), []);
    assertWellFormed(parse(source));
  }
});

test("past a limit, the error names it and the next statement is kept", () => {
  const stairs = Array.from({ length: 3000 }, (_, level) => `${" ".repeat(level)}if a:`).join("\n");
  for (const [source, limit] of [
    [`${"(".repeat(201)}a${")".repeat(201)}`, /parentheses: the limit is 200/],
    ['f"{'.repeat(100000), /parentheses: the limit is 200/],
    [stairs, /indentation: the limit is 100/],
    [`${"a + ".repeat(100000)}a`, /2000 levels/],
    [`${"-".repeat(100000)}a`, /2000 levels/],
    [`if a: pass\n${"elif a: pass\n".repeat(5000)}`, /2000 levels/],
  ] as const) {
    const parsed = parse(`${source}\nlast = 1\n`);
    assert.match(parsed.errors[0].message, limit);
    assert.equal(parsed.module.body.at(-1)?.kind, "Assign");
    assertWellFormed(parsed);
  }
});

test("a fragment is excused only from the rules of place", () => {
  assert.deepEqual(parseFragment("nonlocal a\nreturn await a\nbreak").errors, []);
  assert.equal(parseFragment("f(a=1, a=2)").errors.length, 1);
});

test("an expression is read in place, as if in brackets", () => {
  const { module } = parse("");
  const read = (inner: string) => parseExpression(`a: '${inner}'`, { start: 4, end: 4 + inner.length }, module);
  const union = read(" A |\n B['c'] ");
  assert.deepEqual([union.kind, union.start, union.right.value.start, union.right.slice.value], ["BinOp", 5, 10, "c"]);
  assert.equal(union.parent, module);
  assert.equal(read("(A)").parens.start, 4);
  for (const inner of ["", "a b", "a = 1", "a; b", "a;", "(a", "a)", "if a: b", "a\npass", "@a"])
    assert.equal(read(inner), undefined, inner);
});

test("a tree comes back whole from its bytes, wherever they lie", () => {
  for (const { text } of [...samples(), { text: "" }, { text: "def f(:\n  self.  # é" }]) {
    const parsed = parse(text);
    const unaligned = Buffer.concat([Buffer.of(0), encodeParsed(parsed)]).subarray(1);
    assertWellFormed(parsed);
    assert.equal(dump(decodeParsed(unaligned, text)), dump(parsed));
  }
});

test("bytes that are cut short, or are of another text, are refused", () => {
  const bytes = encodeParsed(parse("a = 1"));
  assert.throws(() => decodeParsed(bytes.subarray(0, -4), "a = 1"), /damaged/);
  assert.throws(() => decodeParsed(bytes, "a = 12"), /not of this text/);
});
