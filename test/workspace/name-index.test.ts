import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { CACHE_FILE, Cache } from "../../src/store/cache.ts";
import { wordSpans } from "../../src/syntax/names.ts";
import { hashBytes } from "../../src/workspace/disk.ts";
import { treeKey } from "../../src/workspace/tree-store.ts";
import { WordQuery, wordFilter } from "../../src/workspace/words.ts";
import { folder } from "./folder.ts";

/** Enough source to be worth a worker, and quick to parse. */
const large = (word) => `${word} = 1\n${`# ${"padding ".repeat(100)}\n`.repeat(400)}`;

function inCache(project, read) {
  const cache = new Cache(project.path(".ropeproject"));
  const result = read(cache);
  cache.close();
  return result;
}

const hasTree = (project, text) => inCache(project, (cache) => !!cache.blob(treeKey(hashBytes(Buffer.from(text)))));

test("no way of searching misses a word that wordSpans finds", () => {
  const words = ["fi", "n", "é", "x41", "𐐀"];
  const text = fc.string({
    unit: fc.constantFrom(...words, "ﬁ", "e\u0301", "ｆ", "i", "\\", "\\101", " ", "—", "=", "\u0338", "™"),
  });
  const property = fc.property(text, fc.constantFrom(...words), (source, word) => {
    fc.pre(wordSpans(source, word).length > 0);
    const [bytes, query] = [Buffer.from(source), new WordQuery(word)];
    assert.ok(query.mayBeIn(wordFilter(bytes)));
    assert.ok(query.isInBytes(bytes));
  });
  fc.assert(property, { seed: 5, numRuns: 1500 });
});

test("a filter knows each word that may be looked up on an object", () => {
  const isIndirect = (text, word = "area") => new WordQuery(word).mayBeIndirectIn(wordFilter(Buffer.from(text)));
  const gaps = ["", " ", "\\\n  ", "\r\n\t", " # one. # two.\n # three\n\n "];
  for (const gap of gaps) assert.ok(isIndirect(`(shapes.${gap}area)`), gap);
  for (const text of ["get(x, 'area')", 'x["area"]', "x.ａrea", "x.arｅa", "'.#', (x. # c\n area)"]) {
    assert.ok(isIndirect(text), text);
  }
  assert.ok(isIndirect("x.größe", "größe"));
  for (const text of ["area(x.size)", "from a.b import area", "'the area'", "x.areas, area"]) {
    assert.ok(!isIndirect(text), text);
  }
});

test("packed filters give the same files as scattered ones", (t) => {
  const project = folder(t, Object.fromEntries([1, 2, 3].map((n) => [`m${n}.py`, `common = only_${n}\n`])));
  const workspace = project.open();
  for (let round = 0; round < 20; round++) {
    if (round === 15) project.write("m2.py", "common = only_2 + 1\n");
    const snapshot = workspace.narrowSnapshot();
    assert.deepEqual(project.names(snapshot.filesMentioning("common")), ["m1.py", "m2.py", "m3.py"]);
    assert.deepEqual(project.names(snapshot.filesMentioning("only_2")), ["m2.py"]);
  }
});

test("a filter claims few words that it lacks", () => {
  const filter = wordFilter(Buffer.from(Array.from({ length: 4096 }, (_, n) => `name_${n}`).join(" ")));
  const claims = (prefix) =>
    Array.from({ length: 4096 }, (_, n) => new WordQuery(prefix + n).mayBeIn(filter)).filter(Boolean);
  assert.equal(claims("name_").length, 4096);
  assert.ok(claims("other_").length < 16);
});

test("a word is found in any encoding and spelling, before and after its files are indexed", (t) => {
  const project = folder(t, {
    "escape.py": "'\\nfiancé \\tfile'",
    "latin.py": Buffer.from("# coding: latin-1\nfiancé = file", "latin1"),
    "ligature.py": "ﬁance\u0301 = ﬁle",
    "longer.py": "files = profile",
    "text.txt": "fiancé file",
    "wide.py": Buffer.from("fiancé = file", "utf16le"),
  });
  const workspace = project.open();
  for (let round = 0; round < 5; round++) {
    for (const word of ["file", "fiancé"]) {
      const found = project.names(workspace.narrowSnapshot().filesMentioning(word));
      assert.deepEqual(found, ["escape.py", "latin.py", "ligature.py", "wide.py"]);
    }
  }
});

test("workers store words and trees, and a restart trusts only the rows of unchanged files", async (t) => {
  const project = folder(t, { "a.py": large("alpha"), "b.py": large("beta"), "c.py": large("gamma") });
  await setTimeout(80);
  const first = project.open();
  await first.indexed();
  await first.close();
  assert.deepEqual(
    inCache(project, (cache) =>
      cache
        .files()
        .map((row) => row.path)
        .sort(),
    ),
    ["a.py", "b.py", "c.py"],
  );
  assert.ok(hasTree(project, large("gamma")));
  project.write("b.py", large("alph").replace("alph =", "alpha="));
  const snapshot = project.open().snapshot();
  assert.deepEqual(project.names(snapshot.filesMentioning("alpha")), ["a.py", "b.py"]);
  assert.equal(snapshot.file(project.path("c.py")).module.body[0].targets[0].id, "gamma");
});

test("the watcher has new folders indexed with no request", async (t) => {
  const project = folder(t, { "a.py": large("alpha"), "b.py": large("beta") });
  await project.open({ watch: true }).indexed();
  for (const word of ["new", "newer"]) {
    await setTimeout(300);
    for (const name of ["a", "b"]) project.write(`new/deep/${name}.py`, large(word + name));
    for (let tries = 0; tries < 600 && !hasTree(project, large(`${word}b`)); tries++) await setTimeout(50);
    assert.ok(hasTree(project, large(`${word}b`)));
  }
});

test("a tree that a request made is stored on closing, and a damaged cache is rebuilt", async (t) => {
  const project = folder(t);
  for (const text of ["first = 1\n", "second = 2\n"]) {
    project.write("a.py", text);
    const workspace = project.open();
    assert.equal(workspace.snapshot().file(project.path("a.py")).module.body.length, 1);
    await workspace.close();
    assert.ok(hasTree(project, text));
    const path = project.path(`.ropeproject/${CACHE_FILE}`);
    writeFileSync(path, readFileSync(path).fill(0xff, 100));
  }
});

test("a project whose folder can't be made is served, with a warning", async (t) => {
  const project = folder(t, { ".ropeproject": "a file", "a.py": large("alpha"), "b.py": large("beta") });
  const workspace = project.open();
  await workspace.indexed();
  assert.match(workspace.warnings[0].message, /project folder can't be written/);
  assert.deepEqual(project.names(workspace.snapshot().filesMentioning("beta")), ["b.py"]);
  assert.equal(workspace.snapshot().file(project.path("b.py")).problem, undefined);
});
