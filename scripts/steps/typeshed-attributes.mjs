// Lists each attribute of a class in the stubs, with the top-level modules that have it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { importSource } from "../bundle-options.mjs";

const { addAttributesIn } = await importSource("src/semantics/references/attribute-scan.ts");

const modules = new Map();
for (const path of readdirSync("dist/typeshed/stdlib", { recursive: true }).sort()) {
  if (!path.endsWith(".pyi")) continue;
  const names = new Set();
  addAttributesIn(readFileSync(`dist/typeshed/stdlib/${path}`, "latin1"), true, names);
  for (const name of names) modules.set(name, (modules.get(name) ?? new Set()).add(/^\w+/.exec(path)[0]));
}
const rows = [...modules].map(([name, owners]) => `${[name, ...owners].join("\t")}\n`);
writeFileSync("dist/typeshed/attributes.tsv", rows.join(""));
