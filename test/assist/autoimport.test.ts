import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { AUTOIMPORT_FILE } from "../../src/store/autoimport.ts";
import { LineMap } from "../../src/syntax/lines.ts";
import { temporaryFolder, writeFiles } from "../support/folders.ts";
import { exactPython, python, skipUnless } from "../support/requirements.ts";
import { daemon, openProject } from "./project.ts";

/** A virtual environment that holds these files and no others. */
function environment(files = {}, program = python()) {
  const folder = temporaryFolder();
  execFileSync(program, ["-m", "venv", "--without-pip", folder]);
  const site = join(folder, "lib", readdirSync(join(folder, "lib"))[0], "site-packages");
  writeFiles(site, files);
  return { site, prefs: { python: folder } };
}

const skip = skipUnless(python(), "Python");
const bare = skip ? {} : { prefs: environment().prefs };

async function found(project, name, params = {}) {
  return (await project.call("autoimport/search", { name, ...params })).candidates.map(({ statement }) => statement);
}

test("the project's names follow its edits at once", { skip }, async () => {
  const project = await openProject({ "shop/__init__.py": "", "shop/cart.py": "class Trolley: pass\n" }, bare);
  assert.deepEqual(await found(project, "Trolley"), ["from shop.cart import Trolley"]);
  project.write({ "shop/cart.py": "class Baskets: pass\n", "till.py": "def Trolley(): pass\n" });
  assert.deepEqual(await found(project, "Trolley"), ["from till import Trolley"]);
  assert.deepEqual(await found(project, "Bask", { prefix: true }), ["from shop.cart import Baskets"]);
  assert.deepEqual(await found(project, "Trolley", { path: "till.py" }), []);
  project.remove("till.py");
  assert.deepEqual(await found(project, "Trolley"), []);
});

test("only lasting globals are indexed, also of a file that is broken", { skip }, async () => {
  const text = `import os as zq_import
zq_kept = zq_gone = 1
del zq_gone
def broken(:
for zq_loop in []: pass
class zq_class:
    zq_member = 1
if __name__ == "__main__":
    zq_main = 1
`;
  const project = await openProject({ "m.py": text, "not-a-module.py": "zq_far = 1\n" }, bare);
  assert.deepEqual(await found(project, "zq_", { prefix: true }), ["from m import zq_kept", "from m import zq_class"]);
});

test("the public path of a library's name is preferred, and installs are noticed", { skip }, async () => {
  const { site, prefs } = environment({
    "mill/__init__.py": "from ._wheel import Millwheel\nfrom .parts import *\n",
    "mill/_wheel.py": "class Millwheel: pass\n",
    "mill/parts/__init__.py": "from .stones import *\n",
    "mill/parts/stones.py": "__all__ = ['grind']\ndef grind(): pass\ndef grind_inner(): pass\n",
    "mill/tests/test_all.py": "def grind(): pass\n",
  });
  const project = await openProject({}, { prefs });
  await project.call("autoimport/search", { name: "NothingHasThisName" });
  assert.deepEqual(await found(project, "Millwheel"), ["from mill import Millwheel"]);
  assert.deepEqual(await found(project, "grind"), [
    "from mill import grind",
    "from mill.parts import grind",
    "from mill.parts.stones import grind",
  ]);
  const { proposals } = await project.askIn("assist/complete", "main.py", "grin‸");
  assert.deepEqual(proposals, [
    { name: "grind", scope: "autoimport", kind: "function", detail: "function", module: "mill" },
  ]);
  writeFiles(site, { "sluice.py": "class Sluice: pass\n" });
  rmSync(join(site, "mill"), { recursive: true });
  assert.deepEqual(await found(project, "Sluice"), ["from sluice import Sluice"]);
  assert.deepEqual(await found(project, "Millwheel"), []);
});

test("what the project imports already comes first", { skip }, async () => {
  const project = await openProject({}, bare);
  assert.deepEqual((await found(project, "sleep")).slice(0, 2), [
    "from time import sleep",
    "from asyncio import sleep",
  ]);
  project.write({ "server.py": "from asyncio import sleep\n" });
  assert.equal((await found(project, "sleep"))[0], "from asyncio import sleep");
});

test("the standard library's names are those of the project's Python", {
  skip: skipUnless(exactPython(8) && exactPython(12), "Python 3.8 or 3.12"),
}, async () => {
  for (const [minor, expected] of [
    [8, []],
    [12, ["from typing import override", "import tomllib"]],
  ]) {
    const project = await openProject({}, { prefs: environment({}, exactPython(minor)).prefs });
    assert.deepEqual([...(await found(project, "override")), ...(await found(project, "tomllib"))], expected);
  }
});

test("modules and aliases are candidates too, and each can be located", { skip }, async () => {
  const project = await openProject({ "shop/__init__.py": "", "shop/trolley.py": "\n\ndef push_on(): pass\n" }, bare);
  assert.deepEqual(await found(project, "np"), ["import numpy as np"]);
  assert.deepEqual(await found(project, "trolley"), ["from shop import trolley"]);
  assert.deepEqual((await found(project, "pprint")).slice(0, 2).sort(), ["from pprint import pprint", "import pprint"]);
  const { candidates } = await project.call("autoimport/search", { name: "SH_O", anywhere: true, projectOnly: true });
  assert.deepEqual(
    candidates.map(({ name, kind, location }) => [name, kind, project.at(location)]),
    [["push_on", "function", "shop/trolley.py:3"]],
  );
  const { locations } = await project.call("autoimport/locate", { name: "dedent", module: "textwrap" });
  assert.match(`${locations[0].path} ${locations[0].text}`, /textwrap\.py def dedent/);
});

test("generate counts the project and the modules asked for, and can add underlined names", { skip }, async () => {
  const { prefs } = environment({ "mill/__init__.py": "", "mill/tests/__init__.py": "def fake_mill(): pass\n" });
  const project = await openProject({ "a.py": "one = _hidden_two = 1\n", "b.py": "def three(): pass\n" }, { prefs });
  assert.deepEqual(await project.call("autoimport/generate"), { modules: 2, names: 2, warnings: [] });
  assert.deepEqual([await found(project, "_hidden_two"), await found(project, "fake_mill")], [[], []]);
  const modules = ["mill.tests", "colorsys", "not_installed"];
  const { warnings, ...counts } = await project.call("autoimport/generate", { modules, underlineds: true });
  assert.equal(counts.modules, 4);
  assert.ok(counts.names >= 3 + 1 + 6);
  assert.match(warnings[0].message, /no module not_installed/);
  await project.reopen();
  assert.deepEqual(await found(project, "_hidden_two"), ["from a import _hidden_two"]);
  assert.deepEqual(await found(project, "fake_mill"), ["from mill.tests import fake_mill"]);
});

test("a large project is indexed by a worker, with progress", { skip }, async () => {
  const filler = `# ${"x".repeat(20_000)}\n`;
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`m${n}.py`, `${filler}name_${n} = 1\n`]));
  const project = await openProject(files, bare);
  assert.deepEqual(await found(project, "name_39", { progressToken: "index" }), ["from m39 import name_39"]);
  assert.ok(daemon.unasked.some(({ params }) => params?.token === "index"));
});

test("a damaged cache is made anew, a link in its place is not followed, and no folder means no file", {
  skip,
}, async () => {
  const project = await openProject({ "a.py": "marker_name = 1\n" }, bare);
  const path = join(project.root, ".ropeproject", AUTOIMPORT_FILE);
  const other = join(temporaryFolder(), "other.db");
  assert.equal(existsSync(path), false);
  for (const harm of [() => writeFileSync(path, "junk".repeat(2000)), () => [rmSync(path), symlinkSync(other, path)]]) {
    await project.reopen(harm);
    assert.deepEqual(await found(project, "marker_name"), ["from a import marker_name"]);
  }
  assert.equal(existsSync(other), false);
  const unstored = await openProject({ "a.py": "marker_name = 1\n" }, { ...bare, ropeFolder: null });
  assert.deepEqual(await found(unstored, "marker_name"), ["from a import marker_name"]);
  assert.deepEqual(readdirSync(unstored.root), ["a.py"]);
});

test("an edit adds the import after the leading ones, and none if it is there", async () => {
  const project = await openProject({ "shop.py": "class Cart: pass\n" });
  const edited = async (text, name, module, kind = undefined) => {
    const { edits } = await project.call("autoimport/edit", { path: "main.py", text, name, module, kind });
    const lines = new LineMap(text);
    return edits.reduceRight(
      (all, edit) => all.slice(0, lines.offset(edit.position)) + edit.text + all.slice(lines.offset(edit.end)),
      text,
    );
  };
  assert.equal(
    await edited('"""Doc."""\nimport os\n\nCart(\n', "Cart", "shop"),
    '"""Doc."""\nimport os\nfrom shop import Cart\n\nCart(\n',
  );
  assert.equal(
    await edited("import os\nCart()\nfrom shop import other\n", "Cart", "shop"),
    "import os\nfrom shop import Cart\nCart()\nfrom shop import other\n",
  );
  assert.equal(
    await edited("import sys\nsys.path.append('lib')\nimport os\nCart()\n", "Cart", "shop"),
    "import sys\nsys.path.append('lib')\nimport os\nfrom shop import Cart\nCart()\n",
  );
  assert.match(await edited("Cart()\nimport os\n", "Cart", "shop"), /^from shop import Cart\n/);
  assert.match(await edited("", "Cart", "shop"), /^from shop import Cart\n$/);
  assert.match(await edited("np.\n", "np", "numpy"), /^import numpy as np\n/);
  assert.match(await edited("json\n", "json", "json"), /^import json\n/);
  assert.match(await edited("time\n", "time", "time"), /^from time import time\n/);
  assert.match(await edited("time\n", "time", "time", "module"), /^import time\n/);
  for (const [text, name, module] of [
    ["from shop import Cart\n", "Cart", "shop"],
    ["from shop import *\n", "Cart", "shop"],
    ["import os.path\n", "os", "os"],
    ["from missing import Thing\n", "Thing", "missing"],
  ]) {
    assert.equal(await edited(text, name, module), text);
  }
  const error = await daemon.failure("autoimport/edit", { path: "shop.py", name: "Cart", module: "os; run()" });
  assert.deepEqual([error.code, error.data.field], [-32602, "module"]);
});
