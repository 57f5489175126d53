/** Python source to a tree. The text has `\n` for every line end, and no byte-order mark. See docs/parser.md. */
import type { Expression, Node, Parsed, Span } from "./ast.ts";
import { FlatParsed } from "./codec.ts";
import { Decoder } from "./decode.ts";
import { BlockReader } from "./parser/blocks.ts";
import { MAX_DEPTH } from "./parser/limits.ts";
import { LineReader } from "./parser/line-reader.ts";
import { Kind } from "./records.ts";

function read(text: string): FlatParsed {
  const lines = new LineReader(text);
  new BlockReader(lines).read();
  const errors = lines.errors.sort((a, b) => a.offset - b.offset);
  return new FlatParsed(text, lines.records, Int32Array.from(lines.lexer.comments), errors, errors);
}

export function parse(text: string): Parsed {
  return read(text);
}

/** For patterns and goals: `return`, `await`, `break`, `nonlocal` and their kin may stand anywhere. */
export function parseFragment(text: string): Parsed {
  return read(text);
}

/** Reads part of a text as if it were in brackets, as a quoted annotation is. Undefined unless it is one expression. */
export function parseExpression(text: string, span: Span, parent: Node): Expression | undefined {
  const lines = new LineReader(text.slice(span.start, span.end));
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
