import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { CACHE_FILE, Cache } from "../../src/store/cache.ts";
import { openDatabase } from "../../src/store/database.ts";

const options = { onDamage: "setAside", prepare: (database) => database.exec("CREATE TABLE IF NOT EXISTS t (x)") };

function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), "ropewalk-store-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

function filledCache(folder) {
  const cache = new Cache(folder);
  cache.putBlobs(Array.from({ length: 50 }, (_, n) => [`key ${n}`, Buffer.alloc(20_000, n)]));
  cache.close();
  return join(folder, CACHE_FILE);
}

test("a damaged database is set aside whole, and a new one takes its place", (t) => {
  const path = join(scratch(t), "state.db");
  writeFileSync(path, "junk ".repeat(100));
  const { database, setAside } = openDatabase(path, options);
  assert.equal(readFileSync(setAside, "utf8"), "junk ".repeat(100));
  assert.deepEqual([database.memory, database.pragma("journal_mode", { simple: true })], [false, "wal"]);
  database.close();
});

test("a rejected database keeps every byte, and memory stands in", (t) => {
  const path = join(scratch(t), "state.db");
  openDatabase(path, options).database.close();
  const before = readFileSync(path);
  const { database, fallbackReason } = openDatabase(path, { ...options, reject: () => "too new" });
  database.exec("INSERT INTO t VALUES (1)");
  assert.deepEqual([database.memory, fallbackReason, readFileSync(path)], [true, "too new", before]);
});

test("memory stands in where no file can be made", (t) => {
  const { database, fallbackReason } = openDatabase(join(scratch(t), "missing", "state.db"), options);
  assert.ok(database.memory);
  assert.match(fallbackReason, /does not exist/);
});

test("a cache whose damage shows only at a later query is rebuilt", (t) => {
  const folder = scratch(t);
  const path = filledCache(folder);
  writeFileSync(path, readFileSync(path).fill(0xff, 3 * 4096));
  const cache = new Cache(folder);
  assert.equal(cache.blob("key 7"), undefined);
  assert.ok(cache.putBlobs([["key 7", Buffer.from("new")]]));
  assert.deepEqual([...cache.blobKeys()], ["key 7"]);
  cache.close();
});

test("damage inside a value is a miss", (t) => {
  const folder = scratch(t);
  const path = filledCache(folder);
  const bytes = readFileSync(path);
  bytes[bytes.indexOf(Buffer.alloc(1000, 7)) + 500] = 8;
  writeFileSync(path, bytes);
  const cache = new Cache(folder);
  assert.deepEqual([cache.blob("key 7"), cache.blob("key 9")], [undefined, Buffer.alloc(20_000, 9)]);
  cache.close();
});

test("a cache that another process is writing is still read, and a write gives up", (t) => {
  const folder = scratch(t);
  const { database } = openDatabase(filledCache(folder), options);
  database.exec("BEGIN IMMEDIATE");
  const cache = new Cache(folder);
  assert.equal(cache.putBlobs([["other", Buffer.from("x")]]), false);
  assert.equal(cache.blob("key 1")?.length, 20_000);
  database.close();
  assert.equal(cache.putBlobs([["other", Buffer.from("x")]]), true);
  cache.close();
});

test("a cache that is deleted while open is made again", (t) => {
  const folder = scratch(t);
  const cache = new Cache(folder);
  cache.putBlobs([["old", Buffer.from("x")]]);
  for (const suffix of ["", "-wal", "-shm"]) rmSync(join(folder, CACHE_FILE + suffix));
  cache.putBlobs([["new", Buffer.from("y")]]);
  cache.close();
  const later = new Cache(folder);
  assert.deepEqual([...later.blobKeys()], ["new"]);
  later.close();
});

test("pruning drops what is long unused, but not what is wanted or was read", (t) => {
  const folder = scratch(t);
  const { database } = openDatabase(filledCache(folder), options);
  database.exec("UPDATE blobs SET day = day - 31 WHERE key <> 'key 3'").close();
  const cache = new Cache(folder);
  cache.blob("key 2");
  cache.prune(new Set(), new Set(["key 1"]));
  assert.deepEqual([...cache.blobKeys()].sort(), ["key 1", "key 2", "key 3"]);
  cache.close();
});
