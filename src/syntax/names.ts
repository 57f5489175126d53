import type { Span } from "./ast.ts";

/** The hard keywords. `match`, `case`, `type` and `_` are ordinary names in most places. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  (
    "False None True and as assert async await break class continue def del elif else except finally for from " +
    "global if import in is lambda nonlocal not or pass raise return try while with yield"
  ).split(" "),
);

const NON_ASCII = /[^\0-\x7f]/;
/** With the character before it, which a combining mark may join. */
const NON_ASCII_RUN = /[\0-\x7f]?[^\0-\x7f]+/g;
const IDENTIFIER = /^[_\p{XID_Start}]\p{XID_Continue}*$/u;
const WORD = /\p{XID_Continue}+/gu;
const ENDS_IN_WORD = /\p{XID_Continue}$/u;
const STARTS_WITH_WORD = /^\p{XID_Continue}/u;
const ESCAPE = "\\\\(?:[abfnrtv]|[0-7]{1,3}|x[\\da-fA-F]{2}|u[\\da-fA-F]{4}|U[\\da-fA-F]{8})";
const ENDS_IN_ESCAPE = new RegExp(`${ESCAPE}$`);
const STARTS_WITH_ESCAPE = new RegExp(`^${ESCAPE}`);
const LONGEST_ESCAPE = 10;

export function isIdentifier(text: string): boolean {
  return IDENTIFIER.test(text) && !KEYWORDS.has(normalizeName(text));
}

/** The form in which Python compares names. */
export function normalizeName(text: string): string {
  return NON_ASCII.test(text) ? text.normalize("NFKC") : text;
}

export function isDunder(name: string): boolean {
  return name.length > 4 && name.startsWith("__") && name.endsWith("__");
}

/** What a name stands for inside a class: `__secret` in `Box` is `_Box__secret`. */
export function mangle(name: string, className: string | undefined): string {
  if (className === undefined || !name.startsWith("__") || name.endsWith("__") || name.includes(".")) return name;
  const owner = className.replace(/^_+/, "");
  return owner === "" ? name : `_${owner}${name}`;
}

/** Each whole word of the text that equals `word` under NFKC. One that follows an escape such as `\n` counts. */
export function wordSpans(text: string, word: string, isNormal = hasNormalWords(text)): Span[] {
  const wanted = normalizeName(word);
  if (wanted === "") return [];
  return isNormal ? exactWords(text, wanted) : equivalentWords(text, wanted);
}

/** Whether each word of the text is spelled as Python compares it. Symbols that are no part of a word don't matter. */
export function hasNormalWords(text: string): boolean {
  if (!NON_ASCII.test(text)) return true;
  for (const [run] of text.matchAll(NON_ASCII_RUN)) {
    if (run.normalize("NFKC") !== run && (run.match(WORD) ?? []).some((word) => word.normalize("NFKC") !== word))
      return false;
  }
  return true;
}

function isAsciiWordCode(code: number): boolean {
  return code === 95 || (code >= 48 && code <= 57) || ((code | 32) >= 97 && (code | 32) <= 122);
}

function exactWords(text: string, word: string): Span[] {
  const spans: Span[] = [];
  for (let start = text.indexOf(word); start >= 0; start = text.indexOf(word, start + 1)) {
    const end = start + word.length;
    const [previous, next] = [text.charCodeAt(start - 1), text.charCodeAt(end)];
    if (isAsciiWordCode(next) || (next > 127 && STARTS_WITH_WORD.test(text.slice(end, end + 2)))) continue;
    if (previous < 128 && !isAsciiWordCode(previous)) {
      spans.push({ start, end });
      continue;
    }
    const before = (length: number) => text.slice(Math.max(0, start - length), start);
    if (!ENDS_IN_WORD.test(before(2)) || ENDS_IN_ESCAPE.test(before(LONGEST_ESCAPE))) spans.push({ start, end });
  }
  return spans;
}

function equivalentWords(text: string, word: string): Span[] {
  const spans: Span[] = [];
  for (const { 0: found, index } of text.matchAll(WORD)) {
    const end = index + found.length;
    if (normalizeName(found) === word) {
      spans.push({ start: index, end });
    } else if (text[index - 1] === "\\") {
      const start = index - 1 + (STARTS_WITH_ESCAPE.exec(`\\${found}`)?.[0].length ?? 1);
      if (normalizeName(text.slice(start, end)) === word) spans.push({ start, end });
    }
  }
  return spans;
}
