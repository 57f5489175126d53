import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { before, test } from "node:test";
import { bytecodePath, compileBundle } from "../../src/cli/bytecode.ts";
import { Daemon } from "../support/client.ts";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { python, skipUnless } from "../support/requirements.ts";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const PROJECT = {
  "shapes.py": "def area(r):\n    return 3 * r * r\n",
  "main.py": "from shapes import area\n\nprint(area(2))\n",
};

let tarball: string;
let packed: Set<string>;
let installed: string;

function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(".", join(entry.parentPath, entry.name)));
}

/** Unpacks the tarball, with only the dependencies that it declares. `provide` puts each in its place. */
function unpack(provide = (from, to) => symlinkSync(from, to)) {
  const folder = temporaryFolder();
  execFileSync("tar", ["-xzf", tarball, "-C", folder]);
  mkdirSync(join(folder, "node_modules"));
  for (const name of Object.keys(manifest.dependencies)) {
    provide(realpathSync(join("node_modules", name)), join(folder, "node_modules", name));
  }
  return join(folder, "package");
}

function ropewalk(home, root, ...args) {
  const run = spawnSync(join(home, manifest.bin.ropewalk), args, { cwd: root, encoding: "utf8" });
  return { status: run.status, stdout: run.stdout, stderr: run.stderr };
}

// Some versions of npm run `prepare` whatever they are told, which would rebuild dist/ under the other tests.
before(() => {
  const copy = temporaryFolder();
  for (const name of readdirSync(".")) {
    if (!["node_modules", ".git", ".build"].includes(name)) cpSync(name, join(copy, name), { recursive: true });
  }
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const [report] = JSON.parse(execFileSync("npm", ["pack", "--json"], { cwd: copy, encoding: "utf8" }));
  tarball = join(copy, report.filename);
  packed = new Set(report.files.map((file) => file.path));
  installed = unpack();
});

test("the tarball holds the bundle, the stubs, the clients, the schema, the manual and the tracer", () => {
  const wanted = ["dist", "clients", "schema", "docs"].flatMap(filesIn).filter((path) => !/(\.elc|\/tags)$/.test(path));
  wanted.push(...filesIn("python").filter((path) => path.endsWith(".py")));
  wanted.push("dist/typeshed/LICENSE", "dist/typeshed/stdlib/builtins.pyi", "dist/NOTICES.txt");
  wanted.push("clients/vim/plugin/ropewalk.vim", "clients/emacs/ropewalk.el");
  assert.deepEqual(
    wanted.filter((path) => !packed.has(path)),
    [],
  );
});

test("the tarball holds no tests, sources or leftovers", () => {
  const unwanted = /^(test|src|scripts|examples)\/|\.test\.|\.(case|pyc|elc|map)$|_cache\//;
  assert.deepEqual(
    [...packed].filter((path) => unwanted.test(path)),
    [],
  );
});

test("each library in the bundle has its notice", () => {
  const bundle = [...packed].filter((path) => /^dist\/.*\.js$/.test(path)).map((path) => readFileSync(path, "utf8"));
  const marks = bundle.join("\n").matchAll(/^\s*\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm);
  const bundled = new Set([...marks].map(([, name]) => name));
  assert.ok(bundled.has("zod"), "the bundle no longer says where its parts came from");
  const notices = readFileSync(join(installed, "dist/NOTICES.txt"), "utf8");
  assert.deepEqual(
    [...bundled].filter((name) => !notices.includes(`\n== ${name} `)),
    [],
  );
});

test("this Node accepts the stored bytecode", () => {
  const bundle = join(installed, "dist/main.js");
  assert.equal(compileBundle(bundle, readFileSync(bytecodePath(bundle))).cachedDataRejected, false);
});

test("the unpacked tarball renames, and undoes that", () => {
  const root = temporaryFolder(PROJECT);
  const run = ropewalk(installed, root, "rename", "shapes.py:1:5", "surface");
  assert.equal(run.status, 0, run.stderr);
  assert.equal(readFiles(root)["main.py"], "from shapes import surface\n\nprint(surface(2))\n");
  assert.equal(ropewalk(installed, root, "undo").status, 0);
  assert.deepEqual(readFiles(root), PROJECT);
});

test("the unpacked tarball runs a module under its tracer", {
  skip: skipUnless(python(), "Python"),
}, async (context) => {
  const daemon = new Daemon("serve", {}, join(installed, manifest.bin.ropewalk));
  context.after(() => daemon.close());
  await daemon.call("project/open", { root: temporaryFolder(PROJECT), prefs: { python: python() } });
  assert.deepEqual(await daemon.call("analysis/run", { path: "main.py" }), { exitCode: 0, stdout: "12\n", stderr: "" });
});

test("an install whose SQLite was never compiled says in one line how to mend it, and changes nothing", () => {
  const home = unpack((from, to) => {
    if (!from.endsWith("better-sqlite3")) return symlinkSync(from, to);
    for (const part of ["package.json", "lib"]) cpSync(join(from, part), join(to, part), { recursive: true });
    symlinkSync(join(from, ".."), join(to, "node_modules"));
  });
  const root = temporaryFolder(PROJECT);
  const run = ropewalk(home, root, "rename", "shapes.py:1:5", "surface");
  assert.notEqual(run.status, 0);
  assert.match(run.stderr, /^[^\n]*`npm rebuild better-sqlite3`[^\n]*\n$/);
  assert.deepEqual(readFiles(root), PROJECT);
});
