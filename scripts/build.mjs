// Builds dist/: each step in scripts/steps generates or copies what it owns, then the entry points are bundled.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { build } from "esbuild";
import { bundleOptions, importSource } from "./bundle-options.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

for (const step of readdirSync("scripts/steps").sort()) {
  if (step.endsWith(".mjs")) await import(`./steps/${step}`);
}

for (const name of readdirSync("dist")) {
  if (name === "chunks" || name.endsWith(".bytecode")) rmSync(`dist/${name}`, { recursive: true });
}

// Node starts a CommonJS file sooner than an ES module, and can store the bytecode only of a script.
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
const { platform, target, logLevel } = bundleOptions;
const external = ["better-sqlite3", "iconv-lite"];
const options = { bundle: true, format: "cjs", platform, target, logLevel, external, outdir: "dist" };
await build({
  ...options,
  entryPoints: {
    cli: "src/cli/launch.ts",
    indexer: "src/workspace/indexer-worker.ts",
    stamps: "src/workspace/stamp-worker.ts",
    autoimport: "src/assist/autoimport/worker.ts",
  },
});
await build({
  ...options,
  entryPoints: ["src/cli/main.ts"],
  banner: { js: "(function (require, __dirname) {" },
  footer: { js: "})" },
});
chmodSync("dist/cli.js", 0o755);

const { bytecodePath, compileBundle } = await importSource("src/cli/bytecode.ts");
const bundle = resolve("dist/main.js");
// ASCII is the quickest to read. esbuild leaves other characters only in comments and regular expressions.
const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync(bundle, readFileSync(bundle, "utf8").replace(/[^\0-\x7f]/g, escaped));
// Every function is compiled now. V8 takes stored bytecode only under the flags that were set when it was written.
setFlagsFromString("--no-lazy");
const script = compileBundle(bundle);
setFlagsFromString("--lazy");
writeFileSync(bytecodePath(bundle), script.createCachedData());
