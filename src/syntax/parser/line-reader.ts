/** Turns one logical line after another into records, whatever is wrong with them. */
import type { SyntaxProblem } from "../ast.ts";
import { Token } from "../generated/grammar.ts";
import { Records } from "../records.ts";
import { diagnose } from "./diagnose.ts";
import { Lexer } from "./lexer.ts";
import { MAX_ERRORS, TOO_DEEP } from "./limits.ts";
import { Outcome, parseLine } from "./line-parser.ts";
import { Reduction } from "./reduction.ts";
import { repair } from "./repair.ts";
import { markSoftKeywords } from "./soft-keywords.ts";
import { HEADER_KEYWORDS, isCloser, type Tokens } from "./tokens.ts";

/** Dense code has a node for every five characters. */
const CHARACTERS_PER_RECORD = 5;

export class LineReader {
  readonly text: string;
  readonly lexer: Lexer;
  readonly records: Records;
  readonly errors: SyntaxProblem[] = [];
  readonly rule: Reduction;
  /** The tokens of the line that waits to be lowered. */
  tokens: Tokens;
  /** Its indentation, which is -1 at the end of the text. */
  indent = 0;
  narrowIndent = 0;
  /** The end of the last token that was lowered. */
  lastEnd = 0;
  #start = 0;
  #inMatch = false;

  /** `expected` is about how many characters will be read. */
  constructor(text: string, expected: number) {
    this.text = text;
    this.lexer = new Lexer(text);
    this.tokens = this.lexer.tokens;
    this.records = new Records(new Int32Array(4 * Math.ceil(expected / CHARACTERS_PER_RECORD)), 0);
    this.rule = new Reduction(text, this.records, this.errors);
  }

  /** Where the waiting line starts. */
  get start(): number {
    return this.#start;
  }

  report(offset: number, message: string): void {
    if (this.errors.length < MAX_ERRORS) this.errors.push({ offset, message });
  }

  /** Reads the tokens of the next line. */
  advance(): void {
    const { lexer } = this;
    const hasLine = lexer.skipToLine();
    this.#start = lexer.position;
    this.indent = hasLine ? lexer.indent : -1;
    this.narrowIndent = lexer.narrowIndent;
    lexer.readLine();
    this.tokens = lexer.tokens;
  }

  /** The first token of the waiting line, once its soft keywords are decided. */
  keyword(inMatch: boolean): Token {
    this.#inMatch = inMatch;
    markSoftKeywords(this.text, this.tokens, inMatch);
    return this.tokens.kind(0);
  }

  /**
   * Adds the records of the waiting line, and leaves in `tokens` what they were made from.
   * False if nothing could be kept. A line that is kept starts with the same kind of token, if it is a header.
   */
  lower(room: number): boolean {
    const { lexer, records, errors } = this;
    const recordCount = records.count;
    const errorCount = errors.length;
    let outcome = lexer.isAbandoned ? Outcome.tooDeep : parseLine(this.tokens, this.rule, room);
    if (outcome !== Outcome.accepted || lexer.problem) {
      const problem = this.#diagnose(outcome);
      records.count = recordCount;
      const mended = outcome === Outcome.tooDeep ? undefined : this.#mend(outcome);
      if (mended) {
        this.tokens = mended;
        outcome = parseLine(mended, this.rule, room);
      }
      errors.length = errorCount;
      this.report(problem.offset, problem.message);
      if (!mended || outcome !== Outcome.accepted) {
        records.count = recordCount;
        return false;
      }
    }
    if (errors.length > MAX_ERRORS) errors.length = MAX_ERRORS;
    this.lastEnd = this.tokens.end(this.tokens.count - 2);
    return true;
  }

  #diagnose(outcome: Outcome | number): SyntaxProblem {
    const { lexer, tokens, text } = this;
    if (lexer.isAbandoned && lexer.problem) return lexer.problem;
    if (outcome === Outcome.tooDeep) return { offset: this.#start, message: TOO_DEEP };
    const open = lexer.brackets.at(-1);
    const cut = open === undefined ? text.length : this.#cut(outcome);
    if (lexer.problem && lexer.problem.offset <= cut) return lexer.problem;
    const opener = lexer.brackets.findLast((each) => each < cut);
    if (opener !== undefined) return { offset: opener, message: `'${text[opener]}' was never closed` };
    return this.errors.length < MAX_ERRORS ? diagnose(text, tokens, outcome) : { offset: 0, message: "" };
  }

  #mend(rejected: number): Tokens | undefined {
    if (this.lexer.brackets.length > 0) {
      this.lexer.readLineAgain(this.#start, this.#cut(rejected));
      this.keyword(this.#inMatch);
    }
    return repair(this.lexer.tokens);
  }

  /** Where a line that has left a bracket open was probably meant to end. */
  #cut(rejected: number): number {
    const { tokens, text } = this;
    const open = this.lexer.brackets[0] ?? 0;
    const isHeader = HEADER_KEYWORDS.has(tokens.kind(0));
    const width = this.#start - text.lastIndexOf("\n", this.#start) - 1;
    for (let index = 1; index < tokens.count - 1; index++) {
      const start = tokens.start(index);
      if (start <= open) continue;
      const gap = text.slice(tokens.end(index - 1), start);
      const lineBreak = gap.lastIndexOf("\n");
      if (lineBreak < 0 || gap[lineBreak - 1] === "\\") continue;
      const column = gap.length - lineBreak - 1;
      const isOutside = column < width || (column === width && !isCloser(tokens.kind(index)));
      const isBody = isHeader && (index === rejected || tokens.kind(index - 1) === Token.colon);
      if (isOutside || isBody) return tokens.end(index - 1) + gap.indexOf("\n");
    }
    return tokens.end(tokens.count - 1);
  }
}
