/** Python source to a tree. The text has `\n` for every line end, and no byte-order mark. See docs/parser.md. */
import type { Expression, Node, Parsed, Span, SyntaxProblem } from "./ast.ts";
import { checkTree } from "./checks/check.ts";
import { FlatParsed } from "./codec.ts";
import { Decoder } from "./decode.ts";
import { BlockReader, MODULE_BLOCK } from "./parser/blocks.ts";
import { MAX_DEPTH } from "./parser/limits.ts";
import { LineReader } from "./parser/line-reader.ts";
import { Kind, type Records } from "./records.ts";

/** Completes what has been read. As in CPython, the tree is checked only if no line is broken. */
export function finish(
  text: string,
  records: Records,
  comments: Int32Array,
  errors: SyntaxProblem[],
  isFragment = false,
): FlatParsed {
  const parsed = new FlatParsed(
    text,
    records,
    comments,
    errors.length === 0,
    errors.sort((a, b) => a.offset - b.offset),
  );
  if (parsed.isWhole) parsed.errors = checkTree(parsed, isFragment);
  return parsed;
}

function readLines(text: string, unclosedQuote: number): LineReader {
  const lines = new LineReader(text, text.length);
  lines.lexer.unclosedQuote = unclosedQuote;
  new BlockReader(lines).read(MODULE_BLOCK);
  return lines;
}

function read(text: string, isFragment: boolean): FlatParsed {
  let lines = readLines(text, -1);
  const { hasUnclosedQuotes, suspectQuotes } = lines.lexer;
  // An open triple quote takes the start of the next docstring for its end, and so turns the rest inside out.
  if (hasUnclosedQuotes && suspectQuotes.length > 0) {
    const firstError = lines.errors[0]?.offset ?? 0;
    lines = readLines(text, suspectQuotes.findLast((start) => start <= firstError) ?? -1);
  }
  lines.records.trim();
  return finish(text, lines.records, Int32Array.from(lines.lexer.comments), lines.errors, isFragment);
}

export function parse(text: string): Parsed {
  return read(text, false);
}

/** For patterns and goals: `return`, `await`, `break`, `nonlocal` and their kin may stand anywhere. */
export function parseFragment(text: string): Parsed {
  return read(text, true);
}

/** Reads part of a text as if it were in brackets, as a quoted annotation is. Undefined unless it is one expression. */
export function parseExpression(text: string, span: Span, parent: Node): Expression | undefined {
  const lines = new LineReader(text.slice(span.start, span.end), span.end - span.start);
  const { records } = lines;
  lines.lexer.isBracketed = true;
  lines.advance();
  if (!lines.lower(MAX_DEPTH) || lines.errors.length > 0) return undefined;
  const last = records.count - 1;
  const isOneExpression = last > 0 && records.kind(last) === Kind.Expr && records.first(last) === 0;
  if (!isOneExpression || records.end(last) !== lines.lastEnd) return undefined;
  records.shift(0, last, span.start);
  return new Decoder(records, text).run(0, last, parent)[0] as Expression;
}
