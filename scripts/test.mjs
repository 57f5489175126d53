// Compiles and runs test/**/*.test.ts. Arguments narrow the files by part of their path, or go to `node --test`.
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundleOptions } from "./bundle-options.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const flags = process.argv.slice(2).filter((word) => word.startsWith("--"));
const parts = process.argv.slice(2).filter((word) => !word.startsWith("--"));
const files = readdirSync("test", { recursive: true })
  .map((name) => join("test", name))
  .filter((path) => path.endsWith(".test.ts") && (parts.length === 0 || parts.some((part) => path.includes(part))))
  .sort();
if (files.length === 0) {
  console.error(`No test file matches ${parts.join(", ")}.`);
  process.exit(1);
}

rmSync(".build/test", { recursive: true, force: true });
await build({
  ...bundleOptions,
  entryPoints: files,
  outbase: "test",
  outdir: ".build/test",
  sourcemap: true,
});

const compiled = files.map((path) => join(".build", path.replace(/\.ts$/, ".js")));
const options = ["--enable-source-maps", "--test", "--test-reporter=spec", "--test-concurrency=2", ...flags];
process.exit(spawnSync(process.execPath, [...options, ...compiled], { stdio: "inherit" }).status ?? 1);
