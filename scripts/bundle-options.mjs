/** What the product's bundle and the tests' bundles share. Each `import()` becomes a chunk that loads on demand. */
export const bundleOptions = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  chunkNames: "chunks/[name]-[hash]",
  logLevel: "warning",
  // Bundled CommonJS libraries call `require`, which an ES module lacks.
  banner: {
    js: 'import { createRequire as __requireFrom } from "node:module"; const require = __requireFrom(import.meta.url);',
  },
};
