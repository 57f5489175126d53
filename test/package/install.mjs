// Installs ropewalk as a user would, outside the checkout, and renames with each install.
// Each one compiles SQLite, which takes minutes, so `npm test` leaves this out. Arguments choose among the ways.
// The git URL gives the last commit, and the tarball the work tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "ropewalk-install-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

// With Node's own headers at hand, node-gyp downloads none. Unoptimised, SQLite compiles several times faster.
const prefix = dirname(dirname(process.execPath));
const headers = existsSync(join(prefix, "include/node/node.h")) ? { npm_config_nodedir: prefix } : {};
const env = { ...headers, CFLAGS: "-O0", CXXFLAGS: "-O0", ...process.env };
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: "utf8" });

let packed;
function tarball() {
  packed ??= run(checkout, "npm", "pack", "--silent", "--pack-destination", scratch).trim().split("\n").at(-1);
  return join(scratch, packed);
}

function installInto(folder, source) {
  writeFileSync(join(folder, "package.json"), JSON.stringify({ allowScripts: { "better-sqlite3": true } }));
  run(folder, "npm", "install", source);
  return join(folder, "node_modules/.bin/ropewalk");
}

const WAYS = {
  tarball: (folder) => installInto(folder, tarball()),
  global(folder) {
    run(folder, "npm", "install", "--global", "--prefix", folder, "--allow-scripts=better-sqlite3", tarball());
    return join(folder, "bin/ropewalk");
  },
  git: (folder) => installInto(folder, `git+${pathToFileURL(checkout.replace(/\/$/, ""))}`),
};

for (const way of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS)) {
  assert.ok(Object.hasOwn(WAYS, way), `${way} is not one of ${Object.keys(WAYS).join(", ")}`);
  const project = join(scratch, way, "project");
  mkdirSync(project, { recursive: true });
  writeFileSync(join(project, "shapes.py"), "def area(r):\n    return 3 * r * r\n");
  writeFileSync(join(project, "main.py"), "from shapes import area\nprint(area(2))\n");
  run(project, WAYS[way](dirname(project)), "rename", "shapes.py:1:5", "surface", "--root", ".");
  assert.equal(readFileSync(join(project, "main.py"), "utf8"), "from shapes import surface\nprint(surface(2))\n");
  console.log(`${way}: installed, and renamed`);
}
