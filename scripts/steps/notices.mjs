// Writes dist/NOTICES.txt: the licence of each library whose code is bundled into dist/.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const read = (...path) => readFileSync(join(...path), "utf8");
const manifest = (folder) => JSON.parse(read(folder, "package.json"));

const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const code = sources.map((name) => read("src", name)).join("\n");
// What the package depends on is installed beside it. All else that the source imports is bundled.
const imported = Object.keys(manifest(".").devDependencies).filter((name) =>
  new RegExp(`(from |import\\(|require\\()"${name}["/]`).test(code),
);
// The parser's tables are generated from this grammar.
const folders = new Set([...imported, "@lezer/python"].map((name) => join("node_modules", name)));

const notices = [];
for (const folder of folders) {
  const { name, version, license, dependencies = {} } = manifest(folder);
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (file === undefined) throw new Error(`${name} is bundled, but has no licence file to pass on.`);
  notices.push(`== ${name} ${version} (${license}) ==\n\n${read(folder, file).replaceAll("\r", "").trim()}\n`);
  for (const needed of Object.keys(dependencies)) {
    const nested = join(folder, "node_modules", needed);
    folders.add(existsSync(nested) ? nested : join("node_modules", needed));
  }
}

const heading = "ropewalk's bundle holds code from these libraries. The stubs' licence is in typeshed/LICENSE.\n";
mkdirSync("dist", { recursive: true });
writeFileSync("dist/NOTICES.txt", [heading, ...notices.sort()].join("\n"));
