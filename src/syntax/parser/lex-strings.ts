/** Strings, and the fields of f-strings and t-strings. Their plain text gives no tokens. */
import { Token } from "../generated/grammar.ts";
import type { Lexer } from "./lexer.ts";
import { python2 } from "./python2.ts";
import { Char } from "./tokens.ts";

const PREFIX = /^(?:[rubft]|r[bft]|[bft]r|ur)$/i;
const TEXT_ESCAPE = /x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|N\{[\w -]+\}/y;
const CONVERSION = /\w*/y;

interface Literal {
  readonly quote: string;
  readonly isRaw: boolean;
  readonly isBytes: boolean;
  /** "f-string" or "t-string", or empty for a plain one. */
  readonly format: string;
}

export function isStringPrefix(lexer: Lexer, start: number, end: number): boolean {
  return end - start <= 2 && PREFIX.test(lexer.text.slice(start, end));
}

/**
 * Adds the string whose prefix is at `start` and whose quote is at `open`, and gives its end.
 * It gives `start` if the quote is rather the end of the f-string around it, whose field was left open.
 */
export function scanString(lexer: Lexer, start: number, open: number, fieldQuote: string): number {
  const { codes, text, tokens } = lexer;
  const mark = codes[open];
  const quote = text.slice(open, codes[open + 1] === mark && codes[open + 2] === mark ? open + 3 : open + 1);
  const prefix = start === open ? "" : text.slice(start, open).toLowerCase();
  if (prefix === "ur") lexer.report(start, python2("the string prefix ur is gone"));
  const format = prefix.includes("f") ? "f-string" : prefix.includes("t") ? "t-string" : "";
  const literal: Literal = { quote, isRaw: prefix.includes("r"), isBytes: prefix.includes("b"), format };

  const content = open + quote.length;
  if (format) tokens.push(Token.formatStart, start, content);
  const isCutShort = start === lexer.unclosedQuote;
  const close = scanText(lexer, content, isCutShort ? { ...literal, quote: quote.charAt(0) } : literal, false);
  const isClosed = !isCutShort && close < lexer.end && text.startsWith(quote, close);
  if (quote.length > 1) {
    lexer.hasUnclosedQuotes ||= !isClosed;
    if (isClosed ? endsInHeader(lexer, content, close) : format) lexer.suspectQuotes.push(start);
  }
  if (!isClosed && !format && start === open && quote === fieldQuote) return start;
  let end = close + quote.length;
  if (!isClosed) {
    lexer.report(start, `unterminated ${quote.length > 1 ? "triple-quoted " : ""}${format || "string"} literal`);
    end = format || quote.length === 1 ? close : lexer.lineEnd(start);
  }
  if (format) tokens.push(Token.formatEnd, close, end);
  else tokens.push(literal.isBytes ? Token.bytes : Token.string, start, end);
  return end;
}

/** The text ends with the header of a definition, and the indentation of its body. */
function endsInHeader({ codes, text }: Lexer, start: number, end: number): boolean {
  let last = codes[end - 1] === Char.lowerR ? end - 2 : end - 1;
  while (last > start && (codes[last] as number) <= Char.space) last--;
  return codes[last] === Char.colon && /^[ \t]*(?:async +)?(?:def|class) /m.test(text.slice(start, end));
}

/** Gives the offset of what ends the text: the quote, a line break, the end of the file, or a format spec's brace. */
function scanText(lexer: Lexer, from: number, literal: Literal, inSpec: boolean): number {
  const { codes, end } = lexer;
  const { quote, format, isBytes } = literal;
  const mark = quote.charCodeAt(0);
  const isLong = quote.length > 1;
  for (let at = from; at < end; ) {
    const code = codes[at] as number;
    if (code === mark) {
      if (!isLong || (codes[at + 1] === mark && codes[at + 2] === mark)) return at;
      at++;
    } else if (code === Char.backslash) {
      at = skipEscape(lexer, at, literal);
    } else if (code < Char.braceL) {
      if (code === Char.newline && !isLong) return at;
      at++;
    } else if (format === "" || (code !== Char.braceL && code !== Char.braceR)) {
      if (isBytes && code > 127) lexer.report(at, "bytes can only contain ASCII literal characters");
      at++;
    } else if (!inSpec && codes[at + 1] === code) {
      at += 2;
    } else if (code === Char.braceL) {
      at = scanField(lexer, at, literal);
      if (lexer.isAbandoned) return at;
    } else if (inSpec) {
      return at;
    } else {
      lexer.report(at++, `${format}: single '}' is not allowed`);
    }
  }
  return end;
}

function skipEscape(lexer: Lexer, at: number, { isRaw, isBytes, format }: Literal): number {
  const letter = lexer.text.charAt(at + 1);
  if (letter > "~" || (format !== "" && (letter === "{" || letter === "}"))) return at + 1;
  if (isRaw || !(letter === "x" || (!isBytes && (letter === "u" || letter === "U" || letter === "N")))) return at + 2;
  TEXT_ESCAPE.lastIndex = at + 1;
  if (TEXT_ESCAPE.test(lexer.text)) return TEXT_ESCAPE.lastIndex;
  lexer.report(at, `malformed \\${letter} escape`);
  return at + 2;
}

function scanField(lexer: Lexer, open: number, literal: Literal): number {
  const { codes, text, tokens, brackets } = lexer;
  const { format, quote } = literal;
  const depth = brackets.length;
  if (!lexer.open(open)) return lexer.lineEnd(open);
  tokens.push(Token.braceL, open, open + 1);
  let at = lexer.scan(open + 1, quote);
  if (codes[at] === Char.bang && !lexer.isAbandoned) {
    CONVERSION.lastIndex = at + 1;
    const letters = CONVERSION.exec(text)?.[0] ?? "";
    if (!/^[rsa]$/.test(letters))
      lexer.report(at, `${format}: invalid conversion: expected 's', 'r', or 'a' after '!'`);
    tokens.push(Token.conversion, at, at + 1 + letters.length);
    at = lexer.scan(at + 1 + letters.length, quote);
  }
  if (codes[at] === Char.colon && !lexer.isAbandoned) {
    tokens.push(Token.specColon, at, at + 1);
    at = scanText(lexer, at + 1, literal, true);
    if (codes[at] === Char.newline && !lexer.isAbandoned) at = lexer.scan(at, quote);
  }
  if (codes[at] === Char.braceR) {
    tokens.push(Token.braceR, at, ++at);
  } else {
    lexer.report(open, `${format}: expecting '}'`);
    // A field that has run past its line stays open, so that the line is cut short and read again.
    if (at >= lexer.end || codes[at] === Char.newline) return at;
  }
  brackets.length = depth;
  return at;
}
