import assert from "node:assert/strict";
import { test } from "node:test";
import { applied, languageServer } from "./client.ts";

const { server, project } = await languageServer({
  textDocument: {
    completion: { completionItem: { resolveSupport: { properties: ["additionalTextEdits"] } } },
    hover: { contentFormat: ["markdown"] },
    signatureHelp: { signatureInformation: { parameterInformation: { labelOffsetSupport: true } } },
  },
});

const FILES = {
  "shapes.py":
    'class Shape:\n    def area(self, a, r=1):\n        """Its ```size```."""\n\n\nclass Disc(Shape):\n    def area(self, a, r=1): ...\n',
  "main.py": "from shapes import Shape\nprint('😀', Shape().area(1, 2))\n",
};

test("definition, references and implementation give whole names, in UTF-16", async () => {
  const { at, place } = project(FILES);
  const ask = async (method, params) => (await server.call(`textDocument/${method}`, params)).map(place).sort();
  assert.deepEqual(await ask("definition", at("main.py", 1, 20)), ["shapes.py:1:8-12"]);
  assert.deepEqual(await ask("implementation", at("shapes.py", 1, 8)), ["shapes.py:6:8-12"]);
  const references = (includeDeclaration, where = at("main.py", 1, 12)) =>
    ask("references", { ...where, context: { includeDeclaration } });
  assert.deepEqual(await references(false), ["main.py:0:19-24", "main.py:1:12-17", "shapes.py:5:11-16"]);
  assert.ok((await references(true)).includes("shapes.py:0:6-11"));
  assert.deepEqual(await references(true, at("main.py", 2, 0)), []);
});

test("hover keeps a docstring as it is written, and signature help marks the argument's parameter", async () => {
  const { at } = project(FILES);
  const { contents } = await server.call("textDocument/hover", at("main.py", 1, 20));
  assert.match(contents.value, /^````text\n.*Its ```size```\..*\n````$/s);
  const { signatures, activeParameter } = await server.call("textDocument/signatureHelp", at("main.py", 1, 28));
  assert.equal(signatures[0].label.slice(...signatures[0].parameters[activeParameter].label), "r=1");
  assert.equal(await server.call("textDocument/hover", at("main.py", 2, 0)), null);
});

test("a completion that needs an import brings it when resolved", async () => {
  const { at, open } = project(FILES);
  const text = '"""Draws."""\nprint("😀", Dis';
  open("draw.py", text);
  const { items } = await server.call("textDocument/completion", at("draw.py", 1, 15));
  const item = await server.call(
    "completionItem/resolve",
    items.find(({ label }) => label === "Disc"),
  );
  assert.match(
    applied(text, [...item.additionalTextEdits, item.textEdit]),
    /^"""Draws."""\n+from shapes import Disc\n+print\("😀", Disc$/,
  );
});

test("the type hierarchy goes both ways, and workspace symbols hold the query", async () => {
  const { at, place } = project({ ...FILES, "ring.py": "import shapes\nclass Annulus(shapes.Disc): ...\n" });
  const [item] = await server.call("textDocument/prepareTypeHierarchy", at("shapes.py", 5, 7));
  assert.deepEqual((await server.call("typeHierarchy/supertypes", { item })).map(place), ["shapes.py:0:6-11"]);
  assert.deepEqual((await server.call("typeHierarchy/subtypes", { item })).map(place), ["ring.py:1:6-13"]);
  assert.equal(await server.call("textDocument/prepareTypeHierarchy", at("main.py", 1, 1)), null);
  const symbols = await server.call("workspace/symbol", { query: "nnul" });
  assert.deepEqual(
    symbols.map(({ name, location }) => [name, place(location)]),
    [["Annulus", "ring.py:1:6-13"]],
  );
});
