/** Decides what the grammar cannot with one token of lookahead. */
import { Token } from "../generated/grammar.ts";
import { isCloser, isOpener, startsAtom, type Tokens } from "./tokens.ts";

function isWord(text: string, tokens: Tokens, index: number, word: string): boolean {
  const start = tokens.start(index);
  return tokens.end(index) - start === word.length && text.startsWith(word, start);
}

/** Gives the soft keywords of a line, and the bracket around the items of a `with`, their own kinds. */
export function markSoftKeywords(text: string, tokens: Tokens, inMatch: boolean): void {
  const { kinds, count } = tokens;
  if (kinds[0] === Token.identifier) {
    const isHeader = kinds[count - 2] === Token.colon || startsAtom(tokens.kind(1));
    if (isHeader && isWord(text, tokens, 0, "match")) kinds[0] = Token.softMatch;
    else if ((isHeader || inMatch) && isWord(text, tokens, 0, "case")) kinds[0] = Token.softCase;
  }
  const keyword = kinds[0] === Token.kwAsync ? 1 : 0;
  if (kinds[keyword] === Token.kwWith && kinds[keyword + 1] === Token.parenL && holdsItems(tokens, keyword + 1)) {
    kinds[keyword + 1] = Token.withParenL;
  }
  for (let index = 1; index < count; index++) {
    if (kinds[index] !== Token.identifier || kinds[index - 1] !== Token.identifier) continue;
    const startsStatement = index === 1 || kinds[index - 2] === Token.semicolon || kinds[index - 2] === Token.colon;
    if (startsStatement && isWord(text, tokens, index - 1, "type")) kinds[index - 1] = Token.softType;
  }
}

/** As in CPython, brackets hold the items whenever they can be read so: `with (a, b):` has two. */
function holdsItems(tokens: Tokens, open: number): boolean {
  let depth = 0;
  let inLambda = false;
  for (let index = open + 1; index < tokens.count; index++) {
    const kind = tokens.kind(index);
    if (isOpener(kind)) depth++;
    else if (isCloser(kind) && depth-- === 0) return index > open + 1 && tokens.kind(index + 1) === Token.colon;
    else if (depth > 0) continue;
    else if (kind === Token.kwAs) return true;
    else if (kind === Token.kwFor || kind === Token.kwYield || kind === Token.walrus) return false;
    else if (kind === Token.kwLambda || kind === Token.colon) inLambda = kind === Token.kwLambda;
    else if (kind === Token.star && !inLambda && (index === open + 1 || tokens.kind(index - 1) === Token.comma))
      return false;
  }
  return false;
}
