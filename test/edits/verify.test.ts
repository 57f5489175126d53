import assert from "node:assert/strict";
import { test } from "node:test";
import { EditBuilder } from "../../src/edits/builder.ts";
import { NewBinding, nameFor } from "../../src/edits/code.ts";
import { copy } from "../../src/edits/copy.ts";
import { python } from "../../src/edits/template.ts";
import { Refusal } from "../../src/protocol/errors.ts";
import { variableOf } from "../../src/semantics/scopes/variables.ts";
import { statementOf } from "../../src/syntax/walk.ts";
import { fixture } from "../support/fixture.ts";

function verdict(files, edit, options?) {
  const project = fixture(files);
  const edits = new EditBuilder(project.snapshot);
  edit(edits, project.node, project);
  const result = edits.finish("A change", options);
  if (result instanceof Refusal) return `${project.at(result.location)} ${result.reason}`;
  return result.warnings.map(({ message }) => message);
}

const bindBefore = (name) => (edits, node) =>
  edits.insertBefore(statementOf(node), python`${new NewBinding(name)} = 1`);
const remove = (edits, node) => edits.remove(statementOf(node));

test("a new local must not capture a global that its function reads", () => {
  assert.equal(
    verdict({ "main.py": "rate = 2\ndef f():\n    ‸pass\n    return rate\n" }, bindBefore("rate")),
    "main.py:3:1 `rate` at main.py:4 would clash with the `rate` at main.py:3.",
  );
  assert.deepEqual(verdict({ "main.py": "rate = 2\ndef f():\n    ‸pass\n" }, bindBefore("rate")), []);
});

test("a new name must not hide a builtin that is used", () => {
  assert.match(
    verdict({ "main.py": "‸pass\nprint(len(''))\n" }, bindBefore("len")),
    /^main.py:2:7 .*hide the builtin `len`/,
  );
});

test("copied code must not be captured where it lands", () => {
  const files = { "main.py": "n = 1\nm = «n + 1»\nprint([0 for n in 'a'])\n" };
  const intoComprehension = (edits, node, project) =>
    edits.replace(project.file("main.py").module.body[2].value.args[0].elt, copy(node));
  assert.match(verdict(files, intoComprehension), /^main.py:3:14 `n` at main.py:2 would clash/);
});

test("a parameter may stand in for a variable that copied code reads", () => {
  const extract = (edits, node) => {
    const parameter = nameFor(variableOf(node.left));
    edits.insertAfter(statementOf(node).parent, python`def g(${parameter}):\n\treturn ${node}`);
  };
  assert.deepEqual(verdict({ "main.py": "def f(n):\n    return «n + 1»\n" }, extract), []);
});

test("removing a global is refused while another file takes it, by any route", () => {
  for (const user of ["from lib import a\n", "import lib\nlib.a\n", "from lib import *\na\n"]) {
    assert.match(
      verdict({ "lib.py": "‸a = 1\nb = 2\n", "main.py": user }, remove),
      /^main.py:\d+:\d+ `a` (would not be defined|could no longer be imported)/,
    );
  }
  assert.deepEqual(verdict({ "lib.py": "‸a = 1\nb = 2\n", "main.py": "from lib import b\na = b\n" }, remove), []);
});

test("a change that the user answers for gives warnings in place of a refusal", () => {
  assert.deepEqual(verdict({ "main.py": "‸a = 1\nprint(a)\n" }, remove, { mayChangeBehaviour: true }), [
    "`a` would not be defined at main.py:2.",
  ]);
});

test("a result that does not compile is refused, whoever asked for it", () => {
  const breakIt = (edits, node) => edits.replace(statementOf(node), "return 1");
  assert.match(
    verdict({ "main.py": "‸pass\n" }, breakIt, { mayChangeBehaviour: true }),
    /main.py would no longer compile/,
  );
});

test("a name that was undefined before is not held against a change", () => {
  assert.deepEqual(verdict({ "main.py": "import gone\n‸pass\nprint(missing, gone.x)\n" }, bindBefore("n")), []);
});
