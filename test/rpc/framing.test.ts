import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { Framer, FramingError, frame, MAX_MESSAGE_BYTES } from "../../src/rpc/framing.ts";

const read = (...chunks) => {
  const framer = new Framer();
  return chunks.flatMap((chunk) => [...framer.push(Buffer.from(chunk))]);
};
const texts = (frames) => frames.map(({ body }) => body.toString());

test("messages come out whole wherever the stream is cut", () => {
  const messages = fc.array(fc.string({ unit: "grapheme" }), { maxLength: 5 });
  const property = fc.property(messages, fc.array(fc.nat(200)), (sent, cuts) => {
    const bytes = Buffer.concat(sent.map(frame));
    const ends = [0, ...cuts.toSorted((a, b) => a - b), bytes.length + 200];
    const frames = read(...ends.slice(1).map((end, index) => bytes.subarray(ends[index], end)));
    assert.deepEqual(texts(frames).map(JSON.parse), sent);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("other headers, and any case, are taken", () => {
  assert.deepEqual(texts(read("Content-Type: application/json\r\ncontent-length:2\r\n\r\n{}")), ["{}"]);
});

test("a stream that has lost its frames is an error, not a wait", () => {
  for (const junk of ['{"id": 1}', "hello\n", "Content-Length: -1\r\n\r\n", "Accept: x\r\n\r\n", "x".repeat(9000)]) {
    assert.throws(() => read(junk), FramingError, junk.slice(0, 20));
  }
});

test("a message over the limit is passed over, and the next one is read", () => {
  const length = MAX_MESSAGE_BYTES + 1;
  const [long, next] = read(`Content-Length: ${length}\r\n\r\n`, "{", Buffer.alloc(length - 1), frame(7));
  assert.equal(long.isTooLong, true);
  assert.deepEqual([next.isTooLong, next.body.toString()], [false, "7"]);
});

test("NUL and half a surrogate pair are never sent", () => {
  const [sent] = texts(read(frame("a\0b\ud83dc\udc00 😀 \\u0000 \\\0")));
  assert.equal(JSON.parse(sent), "a\ufffdb\ufffdc\ufffd 😀 \\u0000 \\\ufffd");
});
