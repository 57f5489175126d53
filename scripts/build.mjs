// Builds dist/: each step in scripts/steps generates or copies what it owns, then the entry points are bundled.
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { bundleOptions } from "./bundle-options.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

for (const step of existsSync("scripts/steps") ? readdirSync("scripts/steps").sort() : []) {
  if (step.endsWith(".mjs")) await import(`./steps/${step}`);
}

const entryPoints = {
  cli: "src/cli/main.ts",
  indexer: "src/workspace/indexer-worker.ts",
  autoimport: "src/assist/autoimport/worker.ts",
};

rmSync("dist/chunks", { recursive: true, force: true });
await build({
  ...bundleOptions,
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, path]) => existsSync(path))),
  outdir: "dist",
  external: ["better-sqlite3", "iconv-lite"],
});
if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);
