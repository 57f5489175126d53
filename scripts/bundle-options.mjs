import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

/** How source is bundled into ES modules, for the tests and the build's own use. */
export const bundleOptions = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
  chunkNames: "chunks/[name]-[hash]",
  logLevel: "warning",
  // The product runs as CommonJS, so it uses these two, which an ES module lacks.
  define: { __dirname: "import.meta.dirname" },
  banner: {
    js: 'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);',
  },
};

/** The exports of a TypeScript file. */
export async function importSource(path) {
  await build({ ...bundleOptions, entryPoints: [path], outdir: ".build/steps" });
  return import(pathToFileURL(resolve(".build/steps", `${basename(path, ".ts")}.js`)).href);
}
