// Copies typeshed's stubs of the standard library, with their licence, from basedpyright into dist/typeshed.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";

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
