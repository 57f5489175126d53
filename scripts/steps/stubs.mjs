// Copies typeshed's stubs of the standard library, with their licence, from basedpyright into dist/typeshed.
// Each is parsed here too, so that no project pays for that. Work that is current is skipped.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { importSource } from "../bundle-options.mjs";

const from = "node_modules/basedpyright";
const stamp = "dist/typeshed/SOURCE";
const { version } = JSON.parse(readFileSync(`${from}/package.json`, "utf8"));
const source = `typeshed (https://github.com/python/typeshed), as shipped in basedpyright ${version}\n`;

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== source) {
  rmSync("dist/typeshed", { recursive: true, force: true });
  cpSync(`${from}/dist/typeshed-fallback/stdlib`, "dist/typeshed/stdlib", { recursive: true });
  cpSync(`${from}/dist/typeshed-fallback/LICENSE`, "dist/typeshed/LICENSE");
  writeFileSync(stamp, source);
}

const { TREE_FORMAT, treeOfBytes } = await importSource("src/workspace/stored-tree.ts");

const trees = "dist/typeshed/trees";
if (!existsSync(`${trees}/${TREE_FORMAT}`)) {
  rmSync(trees, { recursive: true, force: true });
  mkdirSync(`${trees}/unfinished`, { recursive: true });
  for (const name of readdirSync("dist/typeshed/stdlib", { recursive: true })) {
    if (!name.endsWith(".pyi")) continue;
    const { hash, data } = treeOfBytes(readFileSync(`dist/typeshed/stdlib/${name}`));
    writeFileSync(`${trees}/unfinished/${hash}`, data);
  }
  renameSync(`${trees}/unfinished`, `${trees}/${TREE_FORMAT}`);
}
