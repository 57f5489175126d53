/** Says why the grammar rejects a line. */
import type { SyntaxProblem } from "../ast.ts";
import { Token } from "../generated/grammar.ts";
import { KEYWORDS } from "../names.ts";
import { python2 } from "./python2.ts";
import { accepts } from "./repair.ts";
import { isCloser, isOpener, startsAtom, type Tokens } from "./tokens.ts";

/** The number of brackets open before the token at `index`. */
function depthAt(tokens: Tokens, index: number): number {
  let depth = 0;
  for (let at = 0; at < index; at++) depth += Number(isOpener(tokens.kind(at))) - Number(isCloser(tokens.kind(at)));
  return depth;
}

function statementStart(tokens: Tokens, index: number): number {
  let start = 0;
  let depth = 0;
  for (let at = 0; at < index; at++) {
    const kind = tokens.kind(at);
    depth += Number(isOpener(kind)) - Number(isCloser(kind));
    if (depth === 0 && (kind === Token.semicolon || kind === Token.colon)) start = at + 1;
  }
  return start;
}

function python2Message(text: string, tokens: Tokens, index: number): string | undefined {
  const source = (at: number) => text.slice(tokens.start(at), tokens.end(at));
  const first = statementStart(tokens, index);
  const word = source(first);
  const kind = tokens.kind(index);
  if ((word === "print" || word === "exec") && index === first + 1 && kind !== Token.newline) {
    if (startsAtom(kind) || kind === Token.braceL || accepts(tokens, first, kind)) {
      return `missing parentheses in call to '${word}'`;
    }
  }
  if (index > 0 && text.startsWith("<>", tokens.start(index - 1))) return "'<>' is now '!='";
  if (word === "raise" && kind === Token.comma) return "'raise E, message' is now 'raise E(message)'";
  const inParameters = accepts(tokens, index, Token.slash, Token.comma);
  return kind === Token.parenL && inParameters ? "parameters cannot be parenthesized" : undefined;
}

function message(text: string, tokens: Tokens, index: number): string {
  const kind = tokens.kind(index);
  const previous = tokens.kind(index - 1);
  const source = text.slice(tokens.start(index), tokens.end(index));
  const fits = (...next: Token[]) => accepts(tokens, index, ...next);
  const isEnd = kind === Token.newline;

  if (KEYWORDS.has(source) && fits(Token.identifier) && !fits(Token.integer)) {
    return `'${source}' is a keyword, and cannot be a name`;
  }
  if (kind === Token.equals && previous !== Token.equals && fits(Token.dot)) {
    const inCall = accepts(tokens, index, Token.comma, Token.identifier, Token.equals, Token.integer, Token.parenR);
    if (inCall) return `expression cannot contain assignment, perhaps you meant "=="?`;
    return "invalid syntax. Maybe you meant '==' or ':=' instead of '='?";
  }
  if (kind === Token.parenL && previous === Token.kwImport) return "only 'from ... import' takes parentheses";
  if (isEnd && previous === Token.comma && tokens.kind(statementStart(tokens, index)) === Token.kwFrom) {
    return "trailing comma not allowed without surrounding parentheses";
  }
  if (fits(Token.kwElse, Token.integer)) return "expected 'else' after 'if' expression";
  if (isEnd && fits(Token.colon, Token.newline)) return "expected ':'";
  if (startsAtom(kind) && depthAt(tokens, index) > 0 && fits(Token.comma, kind)) {
    return "invalid syntax. Perhaps you forgot a comma?";
  }
  const found = isEnd ? "the end of the line" : kind === Token.formatEnd ? "the end of the string" : quoted(source);
  if (index > 0 && fits(Token.identifier)) {
    return `invalid syntax: expected ${fits(Token.integer) ? "an expression" : "a name"}, not ${found}`;
  }
  if (fits(Token.parenL) && !fits(Token.dot) && !fits(Token.colon) && index > 0) return "expected '('";
  return isEnd ? "invalid syntax: the line ends too soon" : `invalid syntax: unexpected ${found}`;
}

function quoted(source: string): string {
  return /['"]/.test(source) ? "string" : `'${[...source.slice(0, 80)].slice(0, 40).join("")}'`;
}

/** `index` is that of the rejected token. */
export function diagnose(text: string, tokens: Tokens, index: number): SyntaxProblem {
  const old = python2Message(text, tokens, index);
  const offset = tokens.kind(index) === Token.newline && index > 0 ? tokens.end(index - 1) : tokens.start(index);
  return { offset, message: old ? python2(old) : message(text, tokens, index) };
}
