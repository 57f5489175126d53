import type { Span } from "./ast.ts";

/** The hard keywords. `match`, `case`, `type` and `_` are ordinary names in most places. */
export const KEYWORDS: ReadonlySet<string> = new Set(
  (
    "False None True and as assert async await break class continue def del elif else except finally for from " +
    "global if import in is lambda nonlocal not or pass raise return try while with yield"
  ).split(" "),
);

const NON_ASCII = /[^\0-\x7f]/;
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

/** A word that is not spelled as Python compares it. */
export interface OddWord extends Span {
  readonly normal: string;
}

/** Each whole word of the text that equals `word` under NFKC. One that follows an escape such as `\n` counts. */
export function wordSpans(text: string, word: string, odd = oddWords(text)): Span[] {
  const wanted = normalizeName(word);
  if (wanted === "") return [];
  const spans = exactWords(text, wanted);
  const alike = odd.filter(({ normal }) => normal === wanted).map(({ start, end }) => ({ start, end }));
  return alike.length === 0 ? spans : [...spans, ...alike].sort((a, b) => a.start - b.start);
}

export function oddWords(text: string): OddWord[] {
  const found: OddWord[] = [];
  const add = (start: number, end: number): void => {
    const normal = normalizeName(text.slice(start, end));
    if (normal !== text.slice(start, end)) found.push({ start, end, normal });
  };
  for (const { start, end } of wordsNearNonAscii(text)) {
    add(start, end);
    const sequence = text[start - 1] === "\\" ? STARTS_WITH_ESCAPE.exec(text.slice(start - 1, end))?.[0] : undefined;
    if (sequence) add(start - 1 + sequence.length, end);
  }
  return found;
}

/** Every word that has a character beyond ASCII, and the words that touch such a character. */
export function* wordsNearNonAscii(text: string): Generator<Span> {
  const mayBeInWord = (at: number): boolean => text.charCodeAt(at) > 127 || isAsciiWordCode(text.charCodeAt(at));
  const search = new RegExp(NON_ASCII, "g");
  while (search.test(text)) {
    let [start, end] = [search.lastIndex - 1, search.lastIndex];
    while (mayBeInWord(start - 1)) start--;
    while (mayBeInWord(end)) end++;
    search.lastIndex = end;
    for (const { 0: word, index } of text.slice(start, end).matchAll(WORD)) {
      yield { start: start + index, end: start + index + word.length };
    }
  }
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
