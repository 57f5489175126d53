// The tokens that src/syntax/parser/lexer.ts hands to the grammar.

const KEYWORDS =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);

const MARKS = {
  parenL: "(",
  parenR: ")",
  bracketL: "[",
  bracketR: "]",
  braceL: "{",
  braceR: "}",
  dot: ".",
  ellipsis: "...",
  comma: ",",
  semicolon: ";",
  colon: ":",
  equals: "=",
  walrus: ":=",
  arrow: "->",
  plus: "+",
  minus: "-",
  star: "*",
  doubleStar: "**",
  slash: "/",
  doubleSlash: "//",
  percent: "%",
  at: "@",
  shiftL: "<<",
  shiftR: ">>",
  bar: "|",
  caret: "^",
  ampersand: "&",
  tilde: "~",
  compareOp: "== != < <= > >=",
  updateOp: "+= -= *= **= /= //= %= @= <<= >>= |= ^= &=",
};

const UNSPELLED = `newline identifier integer float imaginary string bytes formatStart formatEnd conversion specColon
  softMatch softCase softType withParenL`.split(/\s+/);

const capitalized = (word) => word[0].toUpperCase() + word.slice(1);

/** The name of the token for each keyword and operator. */
export const spellings = new Map([
  ...KEYWORDS.map((word) => [word, `kw${capitalized(word)}`]),
  ...Object.entries(MARKS).flatMap(([name, texts]) => texts.split(" ").map((text) => [text, name])),
]);

export const tokenNames = [...new Set([...UNSPELLED, ...spellings.values()])];

/** Puts the names of external tokens in the place of the grammar's keywords and quoted marks. */
export function nameTokens(grammar) {
  const named = grammar
    .replace(/skw<"(\w+)">/g, (_, word) => `soft${capitalized(word)}`)
    .replace(/kw<"(\w+)">|"([^"\s]+)"/g, (whole, word, mark) => {
      if (!spellings.has(word ?? mark)) throw new Error(`The grammar uses ${whole}, which is no token.`);
      return spellings.get(word ?? mark);
    });
  return `${named}\n@external tokens lexed from "./lexed" { ${tokenNames.join(", ")} }\n`;
}
