import assert from "node:assert/strict";
import { test } from "node:test";
import { EditBuilder } from "../../../src/edits/builder.ts";
import { copy } from "../../../src/edits/copy.ts";
import { ImportWriter } from "../../../src/edits/imports/writer.ts";
import { tokensIn, tokensSpelled } from "../../../src/semantics/scopes/annotations.ts";
import { scopeInside } from "../../../src/semantics/scopes/scope.ts";
import { folder } from "../../workspace/folder.ts";

const LIBRARY = { "a/__init__.py": "", "a/b.py": "def f():\n    pass\n" };

/** The text of main.py after `edit`. */
function edited(t, files, edit, prefs = {}) {
  const project = folder(t, files);
  const snapshot = project.open({ prefs }).snapshot();
  const edits = new EditBuilder(snapshot);
  const imports = new ImportWriter(edits);
  const file = (name) => snapshot.file(project.path(name));
  const finish = edit({ edits, imports, file, main: file("main.py") });
  imports.flush();
  finish?.();
  const result = edits.finish("test");
  assert.equal(result.reason, undefined);
  return snapshot.with(result.changes).file(project.path("main.py")).text;
}

/** Puts a reference to `a.b.f` in the place of each `HERE`. */
function referring(t, main, prefs = {}, others = {}) {
  const edit = ({ edits, imports, file, main }) => {
    const f = scopeInside(file("a/b.py").module).variables.get("f");
    for (const token of tokensSpelled(main, "HERE")) edits.replace(token, imports.reference(f, token));
  };
  return edited(t, { ...LIBRARY, ...others, "main.py": main }, edit, prefs);
}

/** Copies the last statement of old.py to the end of main.py. */
function carrying(t, old, main, others = {}) {
  return edited(t, { ...others, "old.py": old, "main.py": main }, ({ edits, imports, file, main }) => {
    const statement = file("old.py").module.body.at(-1);
    const code = copy(
      statement,
      imports.carry(
        tokensIn(statement).filter((each) => each !== statement.name),
        main,
      ),
    );
    return () => edits.append(main, code);
  });
}

test("a new import follows the style preference", (t) => {
  const style = (name) => referring(t, "import os\nHERE()\n", { "imports.preferred_import_style": name });
  assert.equal(style("normal-import"), "import os\nimport a.b\na.b.f()\n");
  assert.equal(style("from-module"), "import os\nfrom a import b\nb.f()\n");
  assert.equal(style("from-global"), "import os\nfrom a.b import f\nf()\n");
});

test("the first import goes below the docstring and the header comments", (t) => {
  assert.equal(referring(t, '"""Doc."""\nHERE()\n'), '"""Doc."""\n\nimport a.b\n\na.b.f()\n');
  assert.equal(
    referring(t, "#!/bin/python\n# Why.\ndef g(): HERE\n"),
    "#!/bin/python\nimport a.b\n\n\n# Why.\ndef g(): a.b.f\n",
  );
});

test("an import that is in force is reused, and one that is not is passed over", (t) => {
  assert.equal(referring(t, "from a.b import f as g\nHERE\n"), "from a.b import f as g\ng\n");
  assert.equal(referring(t, "from a.b import *\nHERE\n"), "from a.b import *\nf\n");
  assert.equal(referring(t, "def g():\n    import a.b as c\n    HERE\n"), "def g():\n    import a.b as c\n    c.f\n");
  assert.equal(referring(t, "HERE\nfrom a import b\n"), "import a.b\n\na.b.f\nfrom a import b\n");
  assert.match(referring(t, "if TYPE_CHECKING:\n    from a import b\nHERE\n"), /^import a.b\n.*a.b.f\n$/s);
});

test("a name that is taken is avoided", (t) => {
  assert.equal(referring(t, "import os\ndef g(a): HERE\n"), "import os\nfrom a import b\ndef g(a): b.f\n");
  assert.equal(
    referring(t, "import os\ndef g(a, b, f): HERE\n"),
    "import os\nimport a.b as a_b\ndef g(a, b, f): a_b.f\n",
  );
});

test("an import that would close a failing cycle goes inside the function", (t) => {
  const text = referring(
    t,
    "X = 1\ndef g():\n    return HERE\n",
    {},
    { "a/b.py": "from main import X\ndef f(): pass\n" },
  );
  assert.equal(text, "X = 1\ndef g():\n    import a.b\n    return a.b.f\n");
});

test("copied code brings its imports and its old neighbours", (t) => {
  const old = "import os.path, re\nfrom math import pi as P\nN = 1\ndef g(): return os.path.sep, P, N\n";
  assert.equal(
    carrying(t, old, "P = 2\n"),
    "import os.path\nfrom math import pi as P_2\nfrom old import N\n\nP = 2\ndef g(): return os.path.sep, P_2, N\n",
  );
});

test("a global that is set again is read and written through its module", (t) => {
  const text = carrying(t, "n = 0\ndef g():\n    global n\n    n += 1\n", "import os\n");
  assert.equal(text, "import os\nimport old\ndef g():\n    old.n += 1\n");
});

test("lazy annotations stay lazy, and their imports stay under TYPE_CHECKING", (t) => {
  const old =
    "from __future__ import annotations\nimport typing\nif typing.TYPE_CHECKING:\n    from re import Match\ndef g(m: Match): pass\n";
  assert.equal(
    carrying(t, old, "import os\nx: int = 1\n"),
    'import os\nfrom typing import TYPE_CHECKING\n\nif TYPE_CHECKING:\n    from re import Match\nx: int = 1\ndef g(m: "Match"): pass\n',
  );
  assert.match(carrying(t, old, "import os\n"), /^from __future__ import annotations\nimport os\n.*m: Match\)/s);
});

test("a name leaves an import of any layout, and comments stay", (t) => {
  const without = (text, ...names) =>
    edited(t, { "main.py": text }, ({ imports, main }) => {
      for (const name of names) imports.remove(tokensSpelled(main, name)[0].parent);
    });
  assert.equal(without("from m import a, b, c  # why\n", "b", "c"), "from m import a  # why\n");
  assert.equal(
    without("from m import (\n    a,  # one\n    b,  # two\n)\n", "a"),
    "from m import (\n    b,  # two\n)\n",
  );
  assert.equal(without("from m import (a,\n               b)\n", "a"), "from m import (b)\n");
  assert.equal(without("from m import (a, b,  # why\n    c)\n", "b"), "from m import (a,  # why\n    c)\n");
  assert.equal(without("from m import a, \\\n    b\n", "b"), "from m import a\n");
  assert.equal(without("import a; x = 1\n", "a"), "x = 1\n");
});

test("add writes only what is missing, and joins a from import", (t) => {
  const text = edited(t, { "main.py": "import os\nfrom re import sub\n" }, ({ imports, main }) => {
    assert.equal(imports.add(main, "x = 1"), false);
    imports.add(main, "import os\nfrom re import match\nimport sys");
  });
  assert.equal(text, "import os\nfrom re import sub, match\nimport sys\n");
});

test("any choice of names can leave any layout", (t) => {
  const layouts = [
    "from m import a, b, c, d\n",
    "from m import (a, b,\n               c, d)\n",
    "from m import (\n    a, b,  # why\n    c,\n    d\n)\n",
    "from m import (a,  # why\n    b,\n    c, d,\n)\n",
    "from m import (a\n    , b  # why\n    , c\n    , d)\n",
    "import a, \\\n    b, c, \\\n    d\n",
  ];
  const project = folder(t, Object.fromEntries(layouts.map((text, index) => [`f${index}.py`, text])));
  const snapshot = project.open().snapshot();
  for (const path of snapshot.pythonFiles()) {
    const { names } = snapshot.file(path).module.body[0];
    for (let chosen = 1; chosen < 15; chosen++) {
      const imports = new ImportWriter(new EditBuilder(snapshot));
      const leaving = names.filter((_, index) => chosen & (1 << index));
      for (const alias of leaving) imports.remove(alias);
      imports.flush();
      const after = imports.edits.draft().after.file(path);
      const spelled = (aliases) => aliases.map(({ name }) => name[0].id);
      assert.equal(after.problem, undefined, after.text);
      assert.deepEqual(spelled(after.module.body[0].names), spelled(names.filter((each) => !leaving.includes(each))));
    }
  }
});
