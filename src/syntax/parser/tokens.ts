import { SPELLINGS, Token } from "../generated/grammar.ts";

/** The tokens of one logical line. The last is a `newline`. */
export class Tokens {
  kinds: Uint8Array = new Uint8Array(128);
  starts: Int32Array = new Int32Array(128);
  ends: Int32Array = new Int32Array(128);
  count = 0;

  push(kind: Token, start: number, end: number): void {
    if (this.count === this.kinds.length) {
      this.kinds = doubled(this.kinds, Uint8Array);
      this.starts = doubled(this.starts, Int32Array);
      this.ends = doubled(this.ends, Int32Array);
    }
    this.kinds[this.count] = kind;
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  kind(index: number): Token {
    return index >= 0 && index < this.count ? (this.kinds[index] as number) : Token.newline;
  }

  start(index: number): number {
    return this.starts[index] as number;
  }

  end(index: number): number {
    return this.ends[index] as number;
  }
}

export function doubled<Numbers extends Uint8Array | Int32Array>(
  numbers: Numbers,
  Type: new (length: number) => Numbers,
): Numbers {
  const larger = new Type(numbers.length * 2);
  larger.set(numbers);
  return larger;
}

export function isOpener(kind: Token): boolean {
  return kind === Token.parenL || kind === Token.bracketL || kind === Token.braceL || kind === Token.withParenL;
}

export function isCloser(kind: Token): boolean {
  return kind === Token.parenR || kind === Token.bracketR || kind === Token.braceR;
}

/** It can only be the first token of an operand. */
export function startsAtom(kind: Token): boolean {
  return kind >= Token.identifier && kind <= Token.formatStart;
}

/** Keywords that no expression holds, so that a line which starts with one is not inside brackets. */
export const STATEMENT_KEYWORDS: ReadonlySet<Token> = new Set([
  Token.kwAssert,
  Token.kwBreak,
  Token.kwClass,
  Token.kwContinue,
  Token.kwDef,
  Token.kwDel,
  Token.kwElif,
  Token.kwExcept,
  Token.kwFinally,
  Token.kwGlobal,
  Token.kwImport,
  Token.kwNonlocal,
  Token.kwPass,
  Token.kwRaise,
  Token.kwReturn,
  Token.kwTry,
  Token.kwWhile,
  Token.kwWith,
]);

export const HEADER_KEYWORDS: ReadonlySet<Token> = new Set([
  Token.kwIf,
  Token.kwElif,
  Token.kwElse,
  Token.kwWhile,
  Token.kwFor,
  Token.kwTry,
  Token.kwExcept,
  Token.kwFinally,
  Token.kwWith,
  Token.kwDef,
  Token.kwClass,
  Token.kwAsync,
  Token.softMatch,
  Token.softCase,
]);

/** A trie of the keywords and operators: `TRIE[state * 128 + code]` is the next state, and state 0 is a dead end. */
export const TRIE = new Uint8Array(256 * 128);
export const TRIE_ROOT = 1;
/** The token that ends in each state, or 0. */
export const TRIE_TOKENS = new Uint8Array(256);

let states = TRIE_ROOT;
for (const [text, token] of SPELLINGS) {
  let state = TRIE_ROOT;
  for (const char of text) {
    const edge = state * 128 + char.charCodeAt(0);
    state = TRIE[edge] ||= ++states;
  }
  TRIE_TOKENS[state] = token;
}

export enum Char {
  tab = 9,
  newline = 10,
  formFeed = 12,
  space = 32,
  bang = 33,
  doubleQuote = 34,
  hash = 35,
  quote = 39,
  parenL = 40,
  parenR = 41,
  dot = 46,
  zero = 48,
  nine = 57,
  colon = 58,
  equals = 61,
  backslash = 92,
  lowerR = 114,
  braceL = 123,
  braceR = 125,
}

/** 1 for the ASCII characters of names. */
export const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/\w/.test(String.fromCharCode(code))));
