import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bystanderTest } from "../../src/semantics/modules/bystanders.ts";
import { fixture } from "../support/fixture.ts";

const SHAPES = {
  "shapes/__init__.py": "",
  "shapes/circle.py": "def ‸area(r):\n    return r\n",
  "other/__init__.py": "",
};
const OWN = "def area():\n    return 0\n\n\narea()\n";

function standsBy(files, prefs = {}, prepare = (_root) => {}) {
  const { root, workspace } = fixture({ ...SHAPES, ...files }, { prefs });
  prepare(root);
  return bystanderTest(workspace.snapshot(), [join(root, "shapes/circle.py")])(join(root, "other/user.py"), "area");
}

test("a package that never imports another can't use its globals, whatever its prose says", () => {
  assert.equal(standsBy({ "other/user.py": OWN }), true);
  assert.equal(standsBy({ "other/user.py": `"""Unlike shapes."""\n# shapes\nshapes = 1\n${OWN}` }), true);
});

test("a package may use a global that any chain of imports can bring to it", () => {
  const user = { "other/user.py": "from .hub import *\n\narea(1)\n" };
  for (const hub of ["from shapes.circle import *", "import shapes", "load('shapes.circle')", "load(f'shapes.{x}')"]) {
    assert.equal(standsBy({ ...user, "other/hub.py": hub }), false, hub);
  }
  const bridge = { "other/hub.py": "from bridge import *" };
  assert.equal(standsBy({ ...user, ...bridge, "bridge.py": "from shapes.circle import *" }), false);
  assert.equal(standsBy({ ...user, ...bridge, "bridge/__init__.py": "from shapes.circle import *" }), false);
  assert.equal(
    standsBy({ ...user, "other/hub.py": "from .. import *", "__init__.py": "from .shapes import *" }),
    false,
  );
});

test("a search path or a link into a package lets any other reach it", () => {
  const user = { "other/user.py": "from circle import area\n" };
  assert.equal(standsBy(user, { source_folders: ["shapes"] }), false);
  assert.equal(standsBy(user, { python_path: ["shapes"] }), false);
  const link = (root) => symlinkSync("shapes/circle.py", join(root, "circle.py"));
  assert.equal(standsBy(user, {}, link), false);
});

test("a file that may look the name up on an object, or does not parse, is searched", () => {
  for (const text of ["def f(module):\n    module.area()\n", "getattr(x, 'area')\n", "print area\n"]) {
    assert.equal(standsBy({ "other/user.py": text }), false, text);
  }
});

test("a method follows a mixin into the packages that import it, by its name or by one alias in each", () => {
  const heir = (own) =>
    `from ${own} import Figure\nclass Sized:\n    def area(self): pass\nclass Both(Sized, Figure): pass\n`;
  const project = fixture({
    "shapes/__init__.py": "class Shape:\n    def ‸area(self): pass\n",
    "first/__init__.py": "from shapes import Shape as Figure\n",
    "first/heir.py": heir("first"),
    "second/__init__.py": "from shapes import Shape as Figure\n",
    "second/heir.py": heir("second"),
    "other/__init__.py": "class Shape:\n    pass\nFigure = Shape\n",
    "other/heir.py": heir("other"),
  });
  const after = project.changed("rename", { new_name: "size" });
  assert.match(after["first/heir.py"], /def size/);
  assert.match(after["second/heir.py"], /def size/);
  assert.doesNotMatch(after["other/heir.py"] ?? "", /def size/);
});
