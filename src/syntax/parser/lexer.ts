/** Splits text into logical lines of tokens, by CPython's rules. */
import type { SyntaxProblem } from "../ast.ts";
import { Token } from "../generated/grammar.ts";
import { scanNumber } from "./lex-numbers.ts";
import { isStringPrefix, scanString } from "./lex-strings.ts";
import { MAX_BRACKETS, TOO_MANY_BRACKETS } from "./limits.ts";
import { python2 } from "./python2.ts";
import { Char, IN_WORD, STATEMENT_KEYWORDS, Tokens, TRIE, TRIE_ROOT, TRIE_TOKENS } from "./tokens.ts";

const NAME = /[_\p{XID_Start}]\p{XID_Continue}*/uy;

/** The text's UTF-16 units, and zeros after them so that no scan has to test for the end. */
function codesOf(text: string): Uint16Array {
  const codes = new Uint16Array(text.length + 4);
  Buffer.from(codes.buffer).write(text, "utf16le");
  return codes;
}

export class Lexer {
  readonly text: string;
  readonly codes: Uint16Array;
  readonly tokens = new Tokens();
  /** The start and the end of each comment so far. */
  readonly comments: number[] = [];
  /** Where scanning stops. */
  end: number;
  /** Where the next line's first token starts, once `skipToLine` has run. */
  position = 0;
  /** Its column, with tab stops 8 apart and 1 apart. Python wants both to give the same blocks. */
  indent = 0;
  narrowIndent = 0;
  /** The first fault among the line's tokens. */
  problem: SyntaxProblem | undefined;
  /** The offsets of the brackets that are open. */
  readonly brackets: number[] = [];
  /** The line has passed a limit, and was skipped. */
  isAbandoned = false;
  /** Line breaks do not end the line. */
  isBracketed = false;
  /** A triple-quoted string has run to the end of the text. */
  hasUnclosedQuotes = false;
  /** The start of each triple-quoted string that may have swallowed code, such as one that ends where a docstring would begin. */
  readonly suspectQuotes: number[] = [];
  /** The start of a triple-quoted string that is to be taken as never closed. */
  unclosedQuote = -1;
  #commentsBeforeLine = 0;

  constructor(text: string) {
    this.text = text;
    this.codes = codesOf(text);
    this.end = text.length;
  }

  report(offset: number, message: string): void {
    this.problem ??= { offset, message };
  }

  /** Passes blank lines and comments, and measures the indentation. False at the end of the text. */
  skipToLine(): boolean {
    const { codes } = this;
    let indent = 0;
    let narrow = 0;
    let continued = 0;
    let at = this.position;
    for (; ; at++) {
      const code = codes[at] as number;
      if (code === Char.space || code === Char.tab) {
        indent += code === Char.space ? 1 : 8 - (indent % 8);
        narrow++;
      } else if (code === Char.newline || code === Char.formFeed) {
        indent = narrow = 0;
        if (code === Char.newline) continued = 0;
      } else if (code === Char.hash) {
        at = this.#comment(at) - 1;
      } else if (code === Char.backslash && codes[at + 1] === Char.newline && at + 2 < this.end) {
        // The first backslash that has any indentation before it gives the line's.
        continued ||= indent;
        at++;
      } else break;
    }
    this.position = at;
    this.indent = continued || indent;
    this.narrowIndent = continued || narrow;
    this.#commentsBeforeLine = this.comments.length;
    return at < this.end;
  }

  /** The indentation of the line after the one just read, or -1. */
  peekIndent(): number {
    const { position, indent, narrowIndent } = this;
    const before = this.#commentsBeforeLine;
    const comments = this.comments.length;
    const next = this.skipToLine() ? this.indent : -1;
    this.comments.length = comments;
    this.#commentsBeforeLine = before;
    this.position = position;
    this.indent = indent;
    this.narrowIndent = narrowIndent;
    return next;
  }

  /** Reads the logical line at `position`. */
  readLine(): void {
    const { tokens } = this;
    tokens.count = 0;
    this.problem = undefined;
    this.isAbandoned = false;
    if (this.brackets.length > 0) this.brackets.length = 0;
    const end = this.scan(this.position, "");
    tokens.push(Token.newline, end, end);
    this.position = end;
  }

  /** Reads the line that began at `start` once more, as if the text stopped at `end`. */
  readLineAgain(start: number, end: number): void {
    const code = this.codes[end] as number;
    this.comments.length = this.#commentsBeforeLine;
    this.position = start;
    this.end = end;
    this.codes[end] = 0;
    this.readLine();
    this.codes[end] = code;
    this.end = this.text.length;
  }

  /**
   * Adds tokens up to the end of the logical line, and gives that offset.
   * In a field of an f-string with the given quote, it stops after the field's expression.
   */
  scan(from: number, fieldQuote: string): number {
    const { codes, tokens, brackets } = this;
    const floor = fieldQuote === "" ? -1 : brackets.length;
    let lastBreak = -1;
    let countAtBreak = -1;
    for (let at = from; ; ) {
      let code = codes[at] as number;
      while (code === Char.space) code = codes[++at] as number;
      const start = at;
      if (code > 127 || (code > Char.nine && IN_WORD[code] === 1)) {
        let state = TRIE_ROOT;
        for (; code < 128 && IN_WORD[code] === 1; code = codes[++at] as number)
          state = TRIE[state * 128 + code] as number;
        if (code > 127) {
          at = this.#unicodeName(start);
        } else if ((code === Char.quote || code === Char.doubleQuote) && isStringPrefix(this, start, at)) {
          at = scanString(this, start, at, fieldQuote);
          if (at === start || this.isAbandoned) return at;
        } else {
          const kind = (TRIE_TOKENS[state] as number) || Token.identifier;
          if (tokens.count === countAtBreak && STATEMENT_KEYWORDS.has(kind)) return this.#stopAt(lastBreak);
          tokens.push(kind, start, at);
        }
      } else if (code === Char.newline) {
        if (brackets.length === 0 && !this.isBracketed) return at;
        lastBreak = at++;
        countAtBreak = tokens.count;
      } else if (code === Char.quote || code === Char.doubleQuote) {
        at = scanString(this, start, at, fieldQuote);
        if (at === start || this.isAbandoned) return at;
      } else if (isDigit(code) || (code === Char.dot && isDigit(codes[at + 1] as number))) {
        at = scanNumber(this, at);
      } else if (brackets.length === floor && endsField(code, codes[at + 1] as number)) {
        return at;
      } else if (TRIE[TRIE_ROOT * 128 + code] !== 0) {
        at = this.#operator(at, floor);
        if (this.isAbandoned) return at;
      } else if (at >= this.end) {
        return this.end;
      } else {
        at = code === Char.hash ? this.#comment(at) : this.#other(at, code);
      }
    }
  }

  #stopAt(lineBreak: number): number {
    if (this.isBracketed) this.report(lineBreak, "invalid syntax");
    return lineBreak;
  }

  #comment(start: number): number {
    const end = this.lineEnd(start);
    this.comments.push(start, end);
    return end;
  }

  #operator(start: number, floor: number): number {
    const { codes } = this;
    let kind = 0;
    let end = start;
    for (let at = start, state = TRIE_ROOT; (codes[at] as number) < 128; ) {
      state = TRIE[state * 128 + (codes[at++] as number)] as number;
      if (state === 0) break;
      if (TRIE_TOKENS[state] === 0) continue;
      kind = TRIE_TOKENS[state] as number;
      end = at;
    }
    if (kind === 0) return this.#other(start, codes[start] as number);
    if (kind >= Token.parenL && kind <= Token.braceR) {
      if ((kind - Token.parenL) % 2 === 0) {
        if (!this.open(start)) return this.lineEnd(start);
      } else if (!this.#close(start, floor)) return end;
    }
    this.tokens.push(kind, start, end);
    return end;
  }

  lineEnd(offset: number): number {
    const found = this.text.indexOf("\n", offset);
    return found < 0 ? this.end : Math.min(found, this.end);
  }

  /** False, with the line abandoned, past the limit. */
  open(offset: number): boolean {
    if (this.brackets.push(offset) <= MAX_BRACKETS) return true;
    this.report(offset, TOO_MANY_BRACKETS);
    this.isAbandoned = true;
    return false;
  }

  /** False if the bracket closes nothing, and is to be passed over. */
  #close(offset: number, floor: number): boolean {
    const { brackets, codes, text } = this;
    const code = codes[offset] as number;
    const wanted = code === Char.parenR ? Char.parenL : code - 2;
    const bottom = Math.max(floor, 0);
    if (brackets.length === bottom) {
      this.report(offset, `unmatched '${text[offset]}'`);
      return false;
    }
    const opener = brackets.pop() as number;
    if (codes[opener] === wanted) return true;
    this.report(offset, `closing parenthesis '${text[offset]}' does not match opening parenthesis '${text[opener]}'`);
    const match = brackets.findLastIndex((each) => codes[each] === wanted);
    if (match >= bottom) brackets.length = match;
    return true;
  }

  #unicodeName(start: number): number {
    NAME.lastIndex = start;
    if (!NAME.test(this.text)) return this.#other(start, this.text.codePointAt(start) ?? 0);
    this.tokens.push(Token.identifier, start, NAME.lastIndex);
    return NAME.lastIndex;
  }

  /** Passes a character that starts no token. */
  #other(at: number, code: number): number {
    if (code === Char.tab || code === Char.formFeed) return at + 1;
    if (code === Char.backslash) {
      const isContinued = this.codes[at + 1] === Char.newline;
      if (at + (isContinued ? 2 : 1) >= this.end) this.report(at, "unexpected end of file after a backslash");
      else if (!isContinued) this.report(at, "unexpected character after line continuation character");
      return at + (isContinued ? 2 : 1);
    }
    const char = String.fromCodePoint(code);
    const point = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    if (char === "`") this.report(at, python2("backquotes are now repr()"));
    else if (/[\p{C}\p{Z}]/u.test(char)) this.report(at, `invalid non-printable character ${point}`);
    else this.report(at, `invalid character '${char}' (${point})`);
    return at + char.length;
  }
}

function isDigit(code: number): boolean {
  return code >= Char.zero && code <= Char.nine;
}

function endsField(code: number, next: number): boolean {
  return code === Char.braceR || code === Char.colon || (code === Char.bang && next !== Char.equals);
}
