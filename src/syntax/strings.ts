import type { ClassDef, Constant, FunctionDef, Module, Span } from "./ast.ts";

export interface StringToken {
  /** In lower case. */
  readonly prefix: string;
  /** One quote, or three. */
  readonly quote: string;
  /** What lies between the quotes. */
  readonly content: Span;
}

/** Takes apart one of a string's `parts`. */
export function stringToken(text: string, part: Span): StringToken {
  let open = part.start;
  while (open < part.end && text[open] !== '"' && text[open] !== "'") open++;
  const mark = text[open] ?? '"';
  const quote = open + 3 <= part.end && text.startsWith(mark.repeat(3), open) ? mark.repeat(3) : mark;
  const start = Math.min(open + quote.length, part.end);
  const close = part.end - quote.length;
  const end = close >= start && text.startsWith(quote, close) ? close : part.end;
  return { prefix: text.slice(part.start, open).toLowerCase(), quote, content: { start, end } };
}

export function docstringOf(owner: Module | FunctionDef | ClassDef): Constant | undefined {
  const first = owner.body[0];
  return first?.kind === "Expr" && first.value.kind === "Constant" && first.value.type === "str"
    ? first.value
    : undefined;
}

const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const BYTES_ESCAPE = /\\([\n\\'"abfnrtv]|[0-7]{1,3}|x[\da-fA-F]{2})/g;
const TEXT_ESCAPE = /\\([\n\\'"abfnrtv]|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})/g;

/** The value of adjacent plain strings. `\N{…}` stays as written, since Node has no table of character names. */
export function stringValue(text: string, parts: readonly Span[]): string {
  let value = "";
  for (const part of parts) {
    const { prefix, content } = stringToken(text, part);
    const written = text.slice(content.start, content.end);
    if (prefix.includes("r") || !written.includes("\\")) value += written;
    else value += undoEscapes(written, prefix.includes("b"));
  }
  return value;
}

function undoEscapes(written: string, isBytes: boolean): string {
  return written.replace(isBytes ? BYTES_ESCAPE : TEXT_ESCAPE, (whole, code: string) => {
    const simple = SIMPLE_ESCAPES[code];
    if (simple !== undefined) return simple;
    const point = /^\d/.test(code) ? Number.parseInt(code, 8) : Number.parseInt(code.slice(1), 16);
    return point > 0x10ffff ? whole : String.fromCodePoint(isBytes ? point & 0xff : point);
  });
}
