import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeParsed, encodeParsed } from "../../src/syntax/codec.ts";
import { wordSpans } from "../../src/syntax/names.ts";
import { parse } from "../../src/syntax/parse.ts";
import { reparse } from "../../src/syntax/reparse.ts";
import { spliceStatements } from "../../src/syntax/reparse-statements.ts";
import { swapWords } from "../../src/syntax/reparse-words.ts";
import { applyEdits } from "../../src/syntax/text-edits.ts";
import { dump, mutate, randomSource, samples } from "./trees.ts";

const NESTED = `import a  # one

class A:
    """Doc."""
    x = 1; y = 2

    @a.b
    def f(self, n):
        # two
        if n:
            return (n,
                    1)
        else: pass

        def g():
            nonlocal n
            n += 1  # three
    # four
    class B:
        def h(self):
            """Doc."""
            return f"{self}"

def last():
\tfor a in b:
\t\tbreak
\treturn a
`;

const small = () =>
  samples()
    .map(({ text }) => text)
    .filter((text) => text.length < 1300);

test("after any change, reparsing gives what parsing does", () => {
  const random = randomSource(3);
  const texts = small();
  let text = NESTED;
  let parsed = parse(text);
  for (let round = 0; round < 500; round++) {
    const changed = mutate(text, random);
    const result = reparse(parsed, text, changed);
    assert.equal(dump(result), dump(parse(changed)), changed);
    if (result.errors.length === 0 && random(3) > 0) {
      [text, parsed] = [changed, result];
    } else {
      text = random(5) > 0 ? NESTED : texts[random(texts.length)];
      parsed = decodeParsed(encodeParsed(parse(text)), text);
    }
  }
});

test("after swapping any word for another, reparsing gives what parsing does", () => {
  const random = randomSource(4);
  const texts = [NESTED, "1.e5, 1 .e5, b'a', f'{a!r}\\n', r'a'", ...small()];
  const words = ["n", "a", "longer_name", "_", "match", "type", "if", "rb", "e5", "x", "é", "a.b", "__debug__", ""];
  for (let round = 0; round < 200; round++) {
    const text = texts[random(texts.length)];
    const found = text.match(/[a-z_]\w*/gi);
    const word = words[random(words.length)];
    const edits = wordSpans(text, found[random(found.length)])
      .filter(() => random(4) > 0)
      .map((span) => ({ ...span, text: word }));
    const changed = applyEdits(text, edits);
    assert.equal(dump(reparse(parse(text), text, changed, edits)), dump(parse(changed)), changed);
  }
});

test("a rename needs no parse, and is still checked", () => {
  const edits = wordSpans(NESTED, "n").map((span) => ({ ...span, text: "self" }));
  assert.match(
    swapWords(parse(NESTED), applyEdits(NESTED, edits), edits).errors[0].message,
    /duplicate argument 'self'/,
  );
});

test("typing at the end of a class's last method needs no full parse", () => {
  const at = NESTED.indexOf("\n\ndef last");
  const edit = { start: at, end: at, text: "\n            self." };
  const changed = applyEdits(NESTED, [edit]);
  assert.equal(dump(spliceStatements(parse(NESTED), changed, edit)), dump(parse(changed)));
});
