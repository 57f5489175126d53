import assert from "node:assert/strict";
import { test } from "node:test";
import { tokensOf, variableOf } from "../../src/semantics/scopes/variables.ts";
import { fixture } from "../support/fixture.ts";

/** The places of the variable at the cursor, as `line:column`. */
function places(marked) {
  const project = fixture({ "main.py": marked });
  const variable = variableOf(project.name);
  return (
    variable &&
    tokensOf(variable)
      .map((token) => project.at(token).replace("main.py:", ""))
      .join(" ")
  );
}

test("a default, a decorator and an annotation are read outside the function", () => {
  assert.equal(places("‸a = 1\n@a\ndef f(a: a = a) -> a:\n    return a\n"), "1:1 2:2 3:10 3:14 3:20");
});

test("a class's names are hidden from its methods and comprehensions, but for the first iterable", () => {
  assert.equal(places("class C:\n    ‸a = 1\n    b = [a for _ in a]\n    def f(self): return a\n"), "2:5 3:21");
});

test("a class body that has not bound its own name reads the global, past the function around it", () => {
  assert.equal(places("‸a = 1\ndef f():\n    a = 2\n    class C:\n        a = a\n"), "1:1 5:13");
});

test("a global that only a function binds is a variable of the module", () => {
  assert.equal(places("def f():\n    global a\n    a = 1\nprint(‸a)\n"), "2:12 3:5 4:7");
});

test("nonlocal skips the functions that do not bind the name", () => {
  assert.equal(
    places("def f():\n    ‸a = 1\n    def g():\n        def h():\n            nonlocal a\n            a = 2\n"),
    "2:5 5:22 6:13",
  );
});

test("a walrus in a comprehension binds in the function", () => {
  assert.equal(places("def f():\n    [(a := i) for i in 'x']\n    return ‸a\n"), "2:7 3:12");
});

test("a private name in a class is another variable than outside it", () => {
  assert.equal(places("‸__a = 1\nclass C:\n    def f(self): return __a\nprint(__a)\n"), "1:1 4:7");
});

test("a generic method's header sees its class's names", () => {
  assert.equal(places("class C:\n    ‸A = int\n    def f[T](self, x: A): return A\n"), "2:5 3:23");
});

test("a builtin has no variable", () => {
  assert.equal(places("‸len('')\n"), undefined);
});
