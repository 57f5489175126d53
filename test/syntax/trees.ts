import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Node, Parsed } from "../../src/syntax/ast.ts";
import { decode } from "../../src/syntax/encoding.ts";
import { outerSpan } from "../../src/syntax/locate.ts";
import { children, isExpression, isPattern, isStatement, walk } from "../../src/syntax/walk.ts";

export const SAMPLES = "test/syntax/samples";

export function samples() {
  const names = readdirSync(SAMPLES).filter((name) => name.endsWith(".py"));
  return names.map((name) => ({ name, text: decode(readFileSync(join(SAMPLES, name))).text }));
}

const isNode = (value): value is Node => typeof value?.kind === "string";

/** Each field of a node, the lazy ones too. */
export function fieldsOf(node: Node) {
  const lazy = ["body", "value"].filter((key) => key in node && !Object.hasOwn(node, key));
  return [...Object.keys(node), ...lazy].filter((key) => key !== "parent").map((key) => [key, node[key]]);
}

/** Everything that a parse gives, as lines of text. */
export function dump(parsed: Parsed) {
  const lines = [JSON.stringify(parsed.errors), JSON.stringify(parsed.comments)];
  walk(parsed.module, (node) => {
    lines.push(JSON.stringify(fieldsOf(node), (_, value) => (isNode(value) ? `${value.kind}@${value.start}` : value)));
  });
  return lines.join("\n");
}

const OPTIONAL =
  /\.parens$|\.(returns|annotation|default|bound|guard|exception|cause|message|asname|lower|upper|step|rest)$|^(Return|Yield|AnnAssign)\.value|^WithItem\.target|^ExceptHandler\.|^DictEntry\.key|^(Keyword|MatchStar|MatchAs)\.name|^MatchAs\.pattern/;

const ofKind = (kind: string) => (node: Node) => node.kind === kind;

/** What a field's nodes must be, by `Kind.field` or else by field. The rest hold expressions. */
const EXPECTED = {
  "Lambda.body": isExpression,
  "IfExp.body": isExpression,
  "IfExp.orelse": isExpression,
  body: isStatement,
  orelse: isStatement,
  finalbody: isStatement,
  pattern: isPattern,
  patterns: isPattern,
  "TypeAlias.name": ofKind("Name"),
  "NamedExpr.target": ofKind("Name"),
  "Import.names": ofKind("Alias"),
  "ImportFrom.names": ofKind("Alias"),
  "With.items": ofKind("WithItem"),
  "MatchClass.keywords": ofKind("MatchKeyword"),
  ...Object.fromEntries(
    ["name", "names", "attr", "asname", "module", "rest"].map((key) => [key, ofKind("Identifier")]),
  ),
  decorators: ofKind("Decorator"),
  typeParams: ofKind("TypeParam"),
  params: ofKind("Parameters"),
  items: ofKind("Parameter"),
  keywords: ofKind("Keyword"),
  cases: ofKind("MatchCase"),
  entries: ofKind("DictEntry"),
  handlers: ofKind("ExceptHandler"),
  generators: ofKind("ComprehensionFor"),
  fields: ofKind("FormattedValue"),
  specFields: ofKind("FormattedValue"),
};

/** The tree has the types of ast.ts, and each node's children lie in order within it. */
export function assertWellFormed(parsed: Parsed) {
  walk(parsed.module, (node) => {
    let count = 0;
    for (const [key, value] of fieldsOf(node)) {
      const field = `${node.kind}.${key}`;
      assert.ok(value !== undefined || OPTIONAL.test(field), `${field} is missing`);
      for (const child of [value].flat().filter(isNode)) {
        assert.ok((EXPECTED[field] ?? EXPECTED[key] ?? isExpression)(child), `${field} holds a ${child.kind}`);
        count++;
      }
    }
    const below = children(node);
    assert.equal(below.length, count);
    let reached = outerSpan(node).start;
    for (const child of below) {
      const { start, end } = outerSpan(child);
      assert.ok(child.parent === node, `a ${child.kind} has the wrong parent`);
      assert.ok(
        reached <= start && start <= end && end <= node.end,
        `a ${child.kind} is out of place in a ${node.kind}`,
      );
      reached = end;
    }
  });
}

const SCRAPS = [
  ..."()[]{}:,.=*'\"#@;\\\n\t x1_",
  ...["\n    ", "\n\n", "    ", '"""', 'f"{', "**", ":=", "->", "self.", "\\\n", "!r", "é", "# note\n", "x = 1\n"],
  ..."if elif else for while try except finally with as def class async await lambda yield return not in is import from match case type global nonlocal break del"
    .split(" ")
    .map((word) => `${word} `),
];

/** A seeded source of whole numbers below a bound. */
export function randomSource(seed: number) {
  let state = seed;
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Types or deletes a little, or removes, copies or indents a line. */
export function mutate(text: string, random: (bound: number) => number) {
  const at = random(text.length + 1);
  const lineStart = at === 0 ? 0 : text.lastIndexOf("\n", at - 1) + 1;
  const lineEnd = text.indexOf("\n", at) + 1 || text.length;
  const scrap = SCRAPS[random(SCRAPS.length)];
  const [start, end, added] = [
    [at, at, scrap],
    [at, at + 1, scrap],
    [at, at + 1 + random(6), ""],
    [lineStart, lineStart, scrap],
    [lineEnd - 1, lineEnd - 1, scrap],
    [lineStart, lineEnd, ""],
    [lineStart, lineStart, text.slice(lineStart, lineEnd)],
    [lineStart, lineStart + 1 + random(4), ""],
  ][random(8)] as [number, number, string];
  return text.slice(0, Math.max(0, start)) + added + text.slice(Math.max(0, end));
}
