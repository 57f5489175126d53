import assert from "node:assert/strict";
import { test } from "node:test";
import { commentAt, nameAt, nodeAt, nodeCovering, outerSpan } from "../../src/syntax/locate.ts";
import { isIdentifier, mangle, wordSpans } from "../../src/syntax/names.ts";
import { parse } from "../../src/syntax/parse.ts";
import { docstringOf, stringToken } from "../../src/syntax/strings.ts";
import { blockOf, enclosing, isStatement, walk } from "../../src/syntax/walk.ts";
import { samples } from "./trees.ts";

test("each name is found from its offsets, and each statement in its block", () => {
  for (const { text } of samples()) {
    const { module } = parse(text);
    walk(module, (node) => {
      if ("id" in node) assert.ok(nodeAt(module, node.start) === node && nameAt(module, node.end) === node);
      if (isStatement(node)) assert.ok(blockOf(node).includes(node));
    });
  }
});

test("a definition holds its decorators, and an expression's outer span its parentheses", () => {
  const text = "@wrap\ndef f(): return (a + b) * c  # note";
  const parsed = parse(text);
  const { module } = parsed;
  assert.equal(enclosing(nodeAt(module, 1), "FunctionDef"), module.body[0]);
  assert.equal(outerSpan(module.body[0]).start, 0);
  const sum = nodeCovering(module, { start: text.indexOf("a +"), end: text.indexOf("b)") + 1 });
  assert.equal(text.slice(outerSpan(sum).start, outerSpan(sum).end), "(a + b)");
  assert.deepEqual(commentAt(parsed, text.indexOf("note")), { start: text.indexOf("#"), end: text.length });
  assert.equal(commentAt(parsed, 3), undefined);
});

test("names follow Python's rules", () => {
  assert.deepEqual(["é", "match", "class", "1a", "a-b", ""].map(isIdentifier), [
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
  assert.deepEqual([mangle("__a", "_Box"), mangle("__a__", "Box"), mangle("__a", "__")], ["_Box__a", "__a__", "__a"]);
});

test("a word is found whole, in any spelling, and after an escape", () => {
  const found = (text: string) => wordSpans(text, "fit").map(({ start }) => start);
  assert.deepEqual(found("fit fits unfit éfit '\\nfit'"), [0, 23]);
  assert.deepEqual(found("ﬁt fits '\\nfit'"), [0, 11]);
});

test("a docstring and its token are taken apart", () => {
  const text = "R'''a'b'''";
  const [part] = docstringOf(parse(text).module).parts;
  assert.deepEqual(stringToken(text, part), { prefix: "r", quote: "'''", content: { start: 4, end: 7 } });
  assert.equal(docstringOf(parse("b'a'").module), undefined);
});
