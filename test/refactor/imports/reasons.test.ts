import assert from "node:assert/strict";
import { test } from "node:test";
import { fixture } from "../../support/fixture.ts";

const inMain = (files) => fixture(files, { path: "main.py" });

test("an import that stays gets a warning with its reason", () => {
  const project = inMain({
    "meter.py": "n = 0\ndef tick():\n    global n\n    n += 1\n",
    "main.py": "from meter import tick, n\ntick()\nprint(n)\n",
  });
  assert.deepEqual(project.warnings("froms_to_imports"), [
    { message: "The import of `n` stays: it copies a value that is set again later.", at: "main.py:1:25" },
  ]);
});

test("where nothing else changes, the reason is a refusal", () => {
  assert.deepEqual(inMain({ "main.py": "x = 1\nfrom nowhere import *\n" }).refusal("expand_star_imports"), {
    reason: "`from nowhere import *` stays: the names that it brings can't be told.",
    at: "main.py:2:1",
  });
  assert.match(
    inMain({ "main.py": "from .. import x\n" }).refusal("relatives_to_absolutes").reason,
    /no absolute name/,
  );
});

test("a file that is broken, or no Python, is refused", () => {
  assert.match(
    inMain({ "main.py": "import os\ndef (\n" }).refusal("organize_imports").reason,
    /main.py does not parse/,
  );
  const notes = fixture({ "notes.txt": "import os\n" }, { path: "notes.txt" });
  assert.match(notes.refusal("organize_imports").reason, /^notes.txt is not a Python file/);
});

test("a test module keeps the fixtures that it imports", () => {
  const files = {
    "shared.py": "import pytest\n@pytest.fixture\ndef db(): pass\ndef plain(): pass\n",
    "test_it.py": "from shared import db, plain\n\n\ndef test_it(db): pass\n",
  };
  assert.deepEqual(fixture(files, { path: "test_it.py" }).changed("organize_imports"), {
    "test_it.py": "from shared import db\n\n\ndef test_it(db): pass\n",
  });
});
