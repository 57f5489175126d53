import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { installedPath } from "../src/workspace/installation.ts";

/** Lowest first. A layer imports only those in earlier rows. */
const LAYERS = [
  ["protocol"],
  ["syntax"],
  ["store"],
  ["workspace"],
  ["semantics"],
  ["edits"],
  ["refactor", "assist", "changes", "runtime"],
  ["session"],
  ["rpc"],
  ["lsp"],
  ["cli"],
];

const SOURCE = installedPath("src");
const names = readdirSync(SOURCE, { recursive: true });
const layerOf = (path: string) => path.split("/")[0];
const rank = (path: string) => LAYERS.findIndex((row) => row.includes(layerOf(path)));

const imports = names
  .filter((name) => name.endsWith(".ts"))
  .flatMap((from) => {
    const found = readFileSync(join(SOURCE, from), "utf8").matchAll(/(?:\bfrom |^import |\bimport\()"([^"\s]+)"/gm);
    return [...found].map(([, name]) => ({ from, name, to: name.startsWith(".") ? join(dirname(from), name) : "" }));
  });

test("all source is in a known layer, and no folder is called utils", () => {
  assert.deepEqual(
    names.filter((name) => rank(name) < 0 || name.split("/").includes("utils")),
    [],
  );
});

test("imports point down the layers", () => {
  const crossing = imports.filter(({ from, to }) => rank(to) >= 0 && layerOf(to) !== layerOf(from));
  assert.ok(crossing.length > 0);
  assert.deepEqual(
    crossing.filter(({ from, to }) => rank(to) >= rank(from)).map(({ from, to }) => `${from} imports ${to}`),
    [],
  );
});

test("only syntax uses Lezer", () => {
  assert.deepEqual(
    imports.filter(({ from, name }) => name.startsWith("@lezer/") && layerOf(from) !== "syntax"),
    [],
  );
});
