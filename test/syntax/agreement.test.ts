import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import type { Node } from "../../src/syntax/ast.ts";
import { loadParser } from "../../src/syntax/generated/grammar.ts";
import { parse } from "../../src/syntax/parse.ts";
import { Lexer } from "../../src/syntax/parser/lexer.ts";
import { accepts } from "../../src/syntax/parser/repair.ts";
import { markSoftKeywords } from "../../src/syntax/parser/soft-keywords.ts";
import { isExpression, isPattern, isStatement, walk } from "../../src/syntax/walk.ts";
import { python, skipUnless } from "../support/requirements.ts";
import { INVALID } from "./invalid.ts";
import { mutate, randomSource, samples } from "./trees.ts";

const needsPython = { skip: skipUnless(python(13), "Python 3.13") };

function cpython(sources: string[]): { nodes?: string[]; error?: string }[] {
  const options = { input: JSON.stringify(sources), encoding: "utf8", maxBuffer: 1 << 28 } as const;
  return JSON.parse(execFileSync(python(13), ["test/syntax/cpython.py"], options));
}

const pairs = (text: string) => Object.fromEntries(text.split(", ").map((pair) => pair.split(":")));
const OPERATORS = pairs(
  "+:Add, -:Sub, *:Mult, @:MatMult, /:Div, //:FloorDiv, %:Mod, **:Pow, <<:LShift, >>:RShift, |:BitOr, ^:BitXor, " +
    "&:BitAnd, and:And, or:Or, ==:Eq, !=:NotEq, <:Lt, <=:LtE, >:Gt, >=:GtE, is:Is, is not:IsNot, in:In, not in:NotIn",
);
const UNARY = pairs("+:UAdd, -:USub, ~:Invert, not:Not");

/** As `detail` in cpython.py. */
function detail(node: Node) {
  if (node.kind === "Name") return `${node.id} ${node.context}`;
  if ("context" in node) return node.context;
  if ("op" in node) return (node.kind === "UnaryOp" ? UNARY : OPERATORS)[node.op];
  if ("ops" in node) return node.ops.map((op) => OPERATORS[op]).join(" ");
  if (node.kind === "Constant") return { None: "NoneType", Ellipsis: "ellipsis" }[node.type] ?? node.type;
  if (node.kind === "Try")
    return [node.body, node.handlers, node.orelse, node.finalbody].map((part) => part.length).join(" ");
  if ("orelse" in node && node.kind !== "IfExp") return `${node.body.length} ${node.orelse.length}`;
  if ("params" in node) {
    const count = (mode: string) => node.params.items.filter((item) => item.mode === mode).length;
    return ["positional_only", "ordinary", "keyword_only"].map(count).join(" ");
  }
  if (node.kind === "Slice") return [node.lower, node.upper, node.step].map((part) => (part ? 1 : 0)).join(" ");
  return node.kind === "ImportFrom" ? node.level : "";
}

function outline(text: string) {
  const bytes = (offset: number) => Buffer.byteLength(text.slice(0, offset));
  const rows: string[] = [];
  walk(parse(text).module, (node) => {
    if (!isStatement(node) && !isExpression(node) && !isPattern(node)) return;
    const kind = `${"isAsync" in node && node.isAsync ? "Async" : ""}${node.kind}${"isStar" in node && node.isStar ? "Star" : ""}`;
    rows.push(`${kind} ${bytes(node.start)} ${bytes(node.end)} ${detail(node)}`);
  });
  return rows.sort();
}

/** Top-level statements of the samples, each with one change. */
function mutants(count: number) {
  const random = randomSource(1);
  const pieces = samples()
    .filter(({ text }) => text.length < 3000)
    .flatMap(({ text }) => parse(text).module.body.map(({ start, end }) => `${text.slice(start, end)}\n`));
  return Array.from({ length: count }, () => mutate(pieces[random(pieces.length)], random).toWellFormed());
}

test("each sample has CPython's tree", needsPython, () => {
  const all = samples();
  const verdicts = cpython(all.map(({ text }) => text));
  for (const [index, { name, text }] of all.entries()) {
    assert.deepEqual(
      parse(text).errors.filter(({ isMinor }) => !isMinor),
      [],
      name,
    );
    assert.deepEqual(outline(text), verdicts[index].nodes?.sort(), name);
  }
});

test("a changed sample has an error just when CPython finds one, and else its tree", needsPython, () => {
  const sources = mutants(3000);
  for (const [index, { nodes, error }] of cpython(sources).entries()) {
    const source = sources[index];
    // Python 3.14 allows it.
    if (error?.includes("exception types must be parenthesized")) continue;
    assert.equal(parse(source).errors.length > 0, error !== undefined, `${source}\n${error}`);
    if (!error) assert.deepEqual(outline(source), nodes?.sort(), source);
  }
});

test("CPython rejects each source of our table of errors", needsPython, () => {
  const sources = INVALID.map(([source]) => source.replace("‸", ""));
  const verdicts = cpython(sources);
  assert.deepEqual(
    sources.filter((_, index) => !verdicts[index].error),
    [],
  );
});

test("our loop over Lezer's tables accepts the lines that Lezer's own runtime does", () => {
  const lezer = loadParser().configure({ strict: true });
  for (const source of mutants(1500)) {
    const lexer = new Lexer(source);
    const { tokens } = lexer;
    while (lexer.skipToLine()) {
      lexer.readLine();
      markSoftKeywords(source, tokens, false);
      const run = () => lezer.parse(String.fromCharCode(...tokens.kinds.subarray(0, tokens.count)));
      if (accepts(tokens, tokens.count)) run();
      else assert.throws(run, SyntaxError, source);
    }
  }
});
