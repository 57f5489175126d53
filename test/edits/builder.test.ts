import assert from "node:assert/strict";
import { test } from "node:test";
import { EditBuilder } from "../../src/edits/builder.ts";
import { block, plain } from "../../src/edits/code.ts";
import { copy, placeOfStatements } from "../../src/edits/copy.ts";
import { python } from "../../src/edits/template.ts";
import { statementOf } from "../../src/syntax/walk.ts";
import { fixture } from "../support/fixture.ts";

/** The text after `edit` has been given the builder, the marked node and its statement. */
function edited(marked, edit) {
  const project = fixture({ "main.py": marked });
  const edits = new EditBuilder(project.snapshot);
  edit(edits, project.node, statementOf(project.node), project.file("main.py"));
  return edits.draft().newFile(project.file("main.py")).text;
}

const replaced = (marked, code) => edited(marked, (edits, node) => edits.replace(node, code));
const removed = (marked) => edited(marked, (edits, _, statement) => edits.remove(statement, { withComments: true }));
const added = (method, marked, code, options?) =>
  edited(marked, (edits, _, statement) => edits[method](statement, plain(code), options));

test("a replacement gets parentheses only where precedence needs them", () => {
  for (const [marked, code, expected] of [
    ["‸x * 2", "a + b", "(a + b) * 2"],
    ["‸x + 2", "a - b", "a - b + 2"],
    ["2 - ‸x", "a - b", "2 - (a - b)"],
    ["‸x ** 2", "-a", "(-a) ** 2"],
    ["2 ** ‸x", "-a", "2 ** -a"],
    ["(‸x) * 2", "a + b", "(a + b) * 2"],
    ["‸x.real", "12", "(12).real"],
    ["f(‸x)", "a, b", "f((a, b))"],
    ["y = ‸x", "a, b", "y = a, b"],
    ["y = ‸x", "a := 1", "y = (a := 1)"],
    ["‸x < 3", "a < b", "(a < b) < 3"],
    ["not ‸x", "a or b", "not (a or b)"],
    ["[i for i in ‸x]", "a if b else c", "[i for i in (a if b else c)]"],
    ["y = ‸x", "a +\nb", "y = (a +\nb)"],
    ['f"{‸x}"', "{1}", 'f"{({1})}"'],
    ['f"{‸x}"', '"a"', "f\"{'a'}\""],
    ['f"{‸x}"', "g(\n  a,\n  b\n)", 'f"{g(a, b)}"'],
    ["any(«(i for i in x)»)", "y", "any(y)"],
    ["any«(i for i in x)»", "y", "any(y)"],
  ]) {
    assert.equal(replaced(`${marked}\n`, code), `${expected}\n`);
  }
});

test("a template's holes get parentheses, and their further lines its indent", () => {
  assert.equal(python`${plain("a + b")} * ${plain("c")}`.text, "(a + b) * c");
  assert.equal(python`if x:\n\t${plain("a\n\nb")}`.text, "if x:\n    a\n\n    b");
});

test("a statement is added on a line of its own, also among semicolons and after a colon", () => {
  assert.equal(added("insertBefore", "if a:\n    # why\n    ‸b\n", "n = 1"), "if a:\n    # why\n    n = 1\n    b\n");
  assert.equal(added("insertBefore", "if a: ‸b\n", "n = 1"), "if a:\n    n = 1\n    b\n");
  assert.equal(added("insertBefore", "a; ‸b\n", "n = 1"), "a\nn = 1\nb\n");
  assert.equal(added("insertAfter", "‸a; b\n", "n = 1"), "a\nn = 1\nb\n");
  assert.equal(added("insertAfter", "if a:\n\t‸b  # c", "if n:\n\tm"), "if a:\n\tb  # c\n\tif n:\n\t\tm");
});

test("a definition is set apart as the file sets its own", () => {
  const code = "def n():\n\tpass";
  assert.equal(
    added("insertAfter", "def ‸a():\n  pass\n\nb\n", code, { spaced: true }),
    "def a():\n  pass\n\ndef n():\n  pass\n\nb\n",
  );
  assert.equal(
    added("insertBefore", "a\n# why\n‸b\n", code, { spaced: true }),
    "a\n\n\ndef n():\n    pass\n\n\n# why\nb\n",
  );
});

test("a removed statement takes its line, and leaves a valid block and the wider gap", () => {
  assert.equal(removed("a; ‸b; c\n"), "a; c\n");
  assert.equal(removed("a; ‸b\n"), "a\n");
  assert.equal(removed("if a: ‸b\n"), "if a: pass\n");
  assert.equal(removed("class A:\n    # why\n    def ‸f(self):\n        pass\n"), "class A:\n    pass\n");
  assert.equal(removed("import a\nimport ‸b\n\n\nc\n"), "import a\n\n\nc\n");
  assert.equal(removed("a\n\n\n# why\n@d\ndef ‸f():\n    pass\n\n\nc\n"), "a\n\n\nc\n");
  assert.equal(removed("def ‸f():\n    pass\n\n\nc\n"), "c\n");
  assert.equal(removed("a\n\n\ndef ‸f():\n    pass\n"), "a\n");
});

test("copied code takes its new depth, and the inside of its strings stays", () => {
  const text = edited(
    'if a:\n    if b:\n        ‸c = f(\n            """x\n        y""")  # why\n',
    (edits, _, statement, file) => edits.append(file, block("def n():", copy(placeOfStatements([statement])))),
  );
  assert.ok(text.endsWith('def n():\n    c = f(\n        """x\n        y""")  # why\n'), text);
});

test("overlapping edits are a bug, and are never written", () => {
  assert.throws(
    () =>
      edited("«a + b»\n", (edits, node) => {
        edits.replace(node, "x");
        edits.replace(node.right, "y");
      }),
    /overlap/,
  );
});
