import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { LineMap } from "../../src/syntax/lines.ts";
import { applyEdits, editBetween } from "../../src/syntax/text-edits.ts";

test("columns count code points", () => {
  const lines = new LineMap("a\n😀é = x\n");
  assert.deepEqual(lines.position(8), { line: 2, column: 6 });
  assert.equal(lines.offset({ line: 2, column: 6 }), 8);
  assert.equal(lines.lineText(2), "😀é = x");
});

test("a position may be just past a line or on the line after the last newline, and no further", () => {
  const lines = new LineMap("ab\n");
  const offsets = [
    [1, 3],
    [2, 1],
    [1, 4],
    [3, 1],
    [0, 1],
    [1, 0],
    [1.5, 1],
  ].map(([line, column]) => lines.offset({ line, column }));
  assert.deepEqual(offsets, [2, 3, undefined, undefined, undefined, undefined, undefined]);
});

test("edits that overlap are a bug", () => {
  const edits = [
    { start: 0, end: 2, text: "" },
    { start: 1, end: 3, text: "" },
  ];
  assert.throws(() => applyEdits("abc", edits), RangeError);
});

test("the edit between two texts gives the second, and splits no character", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "\n", "😀", "😁", "🈀") });
  const property = fc.property(text, text, (before, after) => {
    const edit = editBetween(before, after);
    assert.equal(applyEdits(before, [edit]), after);
    assert.doesNotMatch(edit.text, /\p{Surrogate}/u);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
