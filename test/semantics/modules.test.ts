import assert from "node:assert/strict";
import { test } from "node:test";
import { definitionsOf, entitiesAt } from "../../src/semantics/modules/globals.ts";
import { PyModule } from "../../src/semantics/modules/module.ts";
import { findModule, moduleName } from "../../src/semantics/modules/resolution.ts";
import { fixture } from "../support/fixture.ts";

/** Where the selected name or dotted name ends. */
function definitions(files) {
  const project = fixture(files);
  const { snapshot } = project;
  return definitionsOf(snapshot, entitiesAt(snapshot, project.node)).map((entity) =>
    entity instanceof PyModule
      ? `${entity.origin} ${moduleName(snapshot, entity)}`
      : project.at(entity.bindings[0].token),
  );
}

test("a later star import hides an earlier one, unless `__all__` leaves the name out", () => {
  const main = "from a import *\nfrom b import *\n‸x\n";
  assert.deepEqual(definitions({ "a.py": "x = 1\n", "b.py": "x = 2\n", "main.py": main }), ["b.py:1:1"]);
  assert.deepEqual(definitions({ "a.py": "x = 1\n", "b.py": "x = 2\n__all__ = []\n", "main.py": main }), ["a.py:1:1"]);
});

test("`__all__` may borrow a submodule's list", () => {
  const files = {
    "p/__init__.py": "from . import a\nfrom .a import *\n__all__ = [*a.__all__]\n",
    "p/a.py": "__all__ = ['_x']\n_x = 1\n",
  };
  assert.deepEqual(definitions({ ...files, "main.py": "from p import *\n‸_x\n" }), ["p/a.py:2:1"]);
});

test("a function that a package re-exports hides the submodule of the same name", () => {
  const files = { "p/__init__.py": "from .slug import slug\n", "p/slug.py": "def slug(): pass\n" };
  assert.deepEqual(definitions({ ...files, "main.py": "import p\n«p.slug»\n" }), ["p/slug.py:1:5"]);
});

test("imports that lead in a circle end", () => {
  assert.deepEqual(
    definitions({ "a.py": "from b import *\nfrom b import x\n‸x\n", "b.py": "from a import *\nfrom a import x\n" }),
    [],
  );
});

test("a module in the root hides a standard one, and one in a guessed source folder does not", () => {
  assert.deepEqual(definitions({ "json.py": "", "main.py": "import json\n‸json\n" }), ["project json"]);
  assert.deepEqual(definitions({ "examples/json.py": "", "main.py": "import json\n‸json\n" }), ["standard json"]);
});

test("a standard module has its stub and its source", () => {
  const module = findModule(fixture({ "main.py": "" }).snapshot, ["json", "decoder"]);
  assert.match(module.stubPath, /json.decoder\.pyi$/);
  assert.match(module.sourcePath, /json.decoder\.py$/);
});

test("a folder with no `__init__` is part of a dotted name only where it is imported that way", () => {
  const project = fixture({
    "src/kit/__init__.py": "",
    "plant/parts/drive.py": "",
    "tools/lint.py": "",
    "main.py": "import plant.parts.drive\n",
  });
  const names = ["src/kit/__init__.py", "plant/parts/drive.py", "tools/lint.py"].map((name) =>
    moduleName(project.snapshot, project.path(name)),
  );
  assert.deepEqual(names, ["kit", "plant.parts.drive", "lint"]);
});
