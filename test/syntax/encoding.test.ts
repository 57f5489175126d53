import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { test } from "node:test";
import fc from "fast-check";
import { decode, edited, encode, PLAIN_FORMAT, roundTripProblem } from "../../src/syntax/encoding.ts";
import { python, skipUnless } from "../support/requirements.ts";

const bytes = (text) => Buffer.from(text, "latin1");

function replace(source, old, text) {
  const before = decode(bytes(source));
  const start = before.text.indexOf(old);
  const after = edited(before, [{ start, end: start + old.length, text }]);
  const { bytes: stored, problem } = encode(after.text, after.format);
  return problem ?? stored.toString("latin1");
}

test("UTF-8 and Latin-1 do not load iconv-lite", () => {
  assert.equal(decode(Buffer.from("é\n")).text, "é\n");
  assert.equal(replace("# coding: L1\n\xe9 = a\n", "a\n", "ü\n"), "# coding: L1\n\xe9 = \xfc\n");
  assert.deepEqual(
    Object.keys(createRequire(import.meta.url).cache).filter((path) => path.includes("iconv-lite")),
    [],
  );
});

test("a byte-order mark and CRLF survive an edit, and new lines get CRLF", () => {
  assert.equal(decode(bytes("\xef\xbb\xbfa\r\nb")).text, "a\nb");
  assert.equal(replace("\xef\xbb\xbfa\r\nb", "a", "x\ny"), "\xef\xbb\xbfx\r\ny\r\nb");
});

test("among mixed line ends each old line keeps its own, even within an edit", () => {
  assert.equal(replace("a\r\nb\nc\rd\r\n", "b", "x\ny"), "a\r\nx\r\ny\nc\rd\r\n");
  assert.equal(replace("a\r\nb\nc\rd\r\n", "a\nb\nc\nd", "x\nc\nb\ny"), "x\r\nc\rb\ny\r\n");
});

test("whatever the edit, the stored bytes read back as the edited text", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "\n", "\r", "\r\n") });
  const property = fc.property(text, text, fc.nat(), fc.nat(), (raw, inserted, from, length) => {
    const before = decode(Buffer.from(raw));
    assert.equal(encode(before.text, before.format).bytes.toString(), raw);
    const start = from % (before.text.length + 1);
    const after = edited(before, [{ start, end: Math.min(start + (length % 4), before.text.length), text: inserted }]);
    assert.equal(decode(encode(after.text, after.format).bytes).text, after.text);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

test("a coding line counts on line 1, or on line 2 after no code", () => {
  const codecOf = (text) => decode(bytes(text)).format.codec;
  assert.equal(codecOf("#!/bin/python\r# vim: set fileencoding=windows-1252 :\n"), "cp1252");
  assert.equal(codecOf("\n# -*- coding: latin-1-unix -*-\n"), "latin_1");
  assert.equal(codecOf("# coding: u8\n# coding: latin-1\n"), "utf_8");
  assert.equal(codecOf("x = 1\n# coding: latin-1\n"), "utf_8");
  assert.equal(codecOf("\n\n# coding: latin-1\n"), "utf_8");
});

test("text is stored in the codec that it declares after the edit", () => {
  assert.equal(replace("# coding: latin-1\n'\xe9'\n", "latin-1", "utf-8"), "# coding: utf-8\n'\xc3\xa9'\n");
});

test("a character that the codec lacks is a problem that names it", () => {
  assert.equal(replace("# coding: latin-1\nx\n", "x", "λ"), "The file's encoding, latin-1, has no `λ` (U+03BB).");
  assert.equal(replace("# coding: cp1251\nx\n", "x", "é"), "The file's encoding, cp1251, has no `é` (U+00E9).");
  assert.equal(replace("# coding: gb2312\nx\n", "x", "丂"), "The file's encoding, gb2312, has no `丂` (U+4E02).");
  assert.equal(replace("x\n", "x", "\ud800"), "The file's encoding, UTF-8, has no U+D800.");
});

test("bytes that would not be written back are a problem", () => {
  const source = bytes("# coding: cp932\n'\x87\x90'\n");
  assert.equal(decode(source).problem, undefined);
  assert.match(roundTripProblem(source, decode(source)), /would not be written back/);
});

test("what Python can't read has a problem that names the cause, and still a text", () => {
  const cases = [
    [bytes("a\r\nname = '\xe9'\n"), 10, /not valid UTF-8\. Declare its encoding/],
    [bytes("# coding: ascii\nname = '\xe9'"), 24, /not valid ASCII/],
    [bytes("# coding: klingon\nname"), 0, /unknown encoding, `klingon`/],
    [bytes("# coding: johab\nname = '\x88\x61'"), 0, /`johab`, is not supported/],
    [bytes("\xef\xbb\xbf# coding: latin-1\nname"), 0, /byte-order mark, but declares `latin-1`/],
    [Buffer.from("\ufeffname = 1\r\n", "utf16le"), 0, /saved as UTF-16/],
    [Buffer.from("name = 1\n", "utf16le").swap16(), 0, /saved as UTF-16/],
  ];
  for (const [source, offset, message] of cases) {
    const { text, problem } = decode(source);
    assert.match(problem.message, message);
    assert.equal(problem.offset, offset);
    assert.ok(text.includes("name"));
  }
});

test("legacy codecs read and write as Python's do", { skip: skipUnless(python(), "Python") }, () => {
  const program = `
import json
samples = {"latin": "é", "windows-1252": "€“é", "KOI8-R": "яЖ", "macroman": "€Ω", "mac-cyrillic": "ґя", "sjis": "表ソ〜¢",
           "ujis": "日本−", "uhc": "한똠", "gb2312": "中文―", "big5": "功蓋•", "iso-8859-15": "€", "cp437": "░é"}
texts = [(f"# coding: {name}\\nx = '{text}'\\n", name) for name, text in samples.items()]
print(json.dumps([(text, text.encode(name).hex()) for text, name in texts]))`;
  const samples = JSON.parse(spawnSync(python(), ["-c", program], { encoding: "utf8" }).stdout);
  assert.equal(samples.length, 12);
  for (const [text, hex] of samples) {
    const read = decode(Buffer.from(hex, "hex"));
    assert.deepEqual([read.text, read.problem], [text, undefined]);
    assert.deepEqual(encode(text, PLAIN_FORMAT), { bytes: Buffer.from(hex, "hex"), problem: undefined });
  }
});
