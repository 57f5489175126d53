import assert from "node:assert/strict";
import { typeArgumentsOf, typeOf } from "../../../src/semantics/inference/type-of.ts";
import { walk } from "../../../src/syntax/walk.ts";
import { fixture } from "../../support/fixture.ts";

function showValue(snapshot, value, depth) {
  if (value.kind === "class") return `type[${value.cls.name}]`;
  if (value.kind === "function") return `def ${value.node.name?.id ?? "lambda"}`;
  if (value.kind === "module") return `module ${value.module.name}`;
  if (value.kind !== "instance") return value.kind;
  const args = depth > 0 ? typeArgumentsOf(snapshot, value) : [];
  const name = value.cls.name === "NoneType" ? "None" : value.cls.name;
  return args.length > 0 ? `${name}[${args.map((each) => show(snapshot, each, depth - 1)).join(", ")}]` : name;
}

/** `Cat | None`, with `?` for what is not known. Type arguments are shown to the given depth. */
export function show(snapshot, { values, isOpen }, depth = 0) {
  const names = [...new Set(values.map((value) => showValue(snapshot, value, depth)))].sort();
  return [...names, ...(isOpen ? ["?"] : [])].join(" | ");
}

const PETS = "class Cat:\n    def purr(self): return 1\nclass Dog:\n    def bark(self): return ''\n";

/**
 * Checks each statement of the form `expression  #: Type`, in order and, in a fresh project, in reverse order.
 * `pets.py` has the classes `Cat` and `Dog`, and `main.py` imports them.
 */
export function checkTypes(main: string, others: Record<string, string> = {}) {
  const files = { "pets.py": PETS, "main.py": `from pets import Cat, Dog${main}`, ...others };
  for (const isReversed of [false, true]) {
    const project = fixture(files);
    const claims = Object.keys(files).flatMap((name) => {
      const file = project.file(name);
      assert.equal(file.problem, undefined);
      const found = [];
      walk(file.module, (node) => {
        const wanted = node.kind === "Expr" && /^ +#: (.*)/.exec(file.text.slice(node.end))?.[1];
        if (wanted) found.push({ node, wanted, code: file.text.slice(node.start, node.end) });
      });
      return found;
    });
    assert.ok(claims.length > 0);
    const wrong = (isReversed ? claims.toReversed() : claims).flatMap(({ node, wanted, code }) => {
      const depth = /(?<!type)\[.*(?<!type)\[/.test(wanted) ? 2 : /(?<!type)\[/.test(wanted) ? 1 : 0;
      const found = show(project.snapshot, typeOf(project.snapshot, node.value), depth);
      return found === wanted ? [] : `${project.at(node)} ${code} is ${found}, not ${wanted}`;
    });
    assert.deepEqual(wrong, []);
  }
}
