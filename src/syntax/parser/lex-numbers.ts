import { Token } from "../generated/grammar.ts";
import type { Lexer } from "./lexer.ts";
import { python2 } from "./python2.ts";
import { Char, IN_WORD } from "./tokens.ts";

// Underscores are checked apart: a repeated group would overflow the regex engine's stack on a huge literal.
const NUMBER =
  /0[xX][\da-fA-F_]*|0[oO][0-7_]*|0[bB][01_]*|(?:\d[\d_]*)?(?:\.(?:\d[\d_]*)?)?(?:[eE][+-]?\d[\d_]*)?[jJ]?/y;
/** CPython lets these follow a number with no space between. */
const KEYWORD_AFTER = /(?:and|else|for|if|in|is|or|not)\b/y;
const REST_OF_WORD = /\w*/y;
const BASES: Readonly<Record<string, string>> = { x: "hexadecimal", o: "octal", b: "binary" };

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0] ?? "";
}

/** Adds the number at `start`, and gives its end. */
export function scanNumber(lexer: Lexer, start: number): number {
  const { codes, text } = lexer;
  let end = start;
  let next = codes[end] as number;
  while (next >= Char.zero && next <= Char.nine) next = codes[++end] as number;
  if (next !== Char.dot && next < 128 && IN_WORD[next] === 0 && (end === start + 1 || codes[start] !== Char.zero)) {
    lexer.tokens.push(Token.integer, start, end);
    return end;
  }

  const written = matchAt(NUMBER, text, start).toLowerCase();
  const base = BASES[written.charAt(1)];
  end = start + written.length;
  const tail = matchAt(KEYWORD_AFTER, text, end) ? "" : matchAt(REST_OF_WORD, text, end);
  let kind = Token.integer;
  if (!base && written.endsWith("j")) kind = Token.imaginary;
  else if (!base && /[.e]/.test(written)) kind = Token.float;

  if (kind === Token.integer && /^l$/i.test(tail)) {
    lexer.report(start, python2("an integer takes no L suffix"));
  } else if (tail !== "" || (base ? /^..$|__|_$/ : /_(?!\d)/).test(written)) {
    lexer.report(start, `invalid ${base ?? (kind === Token.imaginary ? "imaginary" : "decimal")} literal`);
  } else if (kind === Token.integer && /^0[0_]*[1-9]/.test(written)) {
    const advice = "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers";
    lexer.report(start, /[89_]/.test(written) ? advice : python2(advice));
  }
  lexer.tokens.push(kind, start, end + tail.length);
  return end + tail.length;
}
