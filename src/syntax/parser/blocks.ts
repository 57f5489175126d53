/** Puts lines together into blocks and compound statements, by their indentation. */
import { Token } from "../generated/grammar.ts";
import { Kind, type Records, Role } from "../records.ts";
import { MAX_BLOCKS, MAX_DEPTH, TOO_DEEP, TOO_MANY_BLOCKS } from "./limits.ts";
import type { LineReader } from "./line-reader.ts";
import { HEADER_KEYWORDS } from "./tokens.ts";

export interface Block {
  /** The indentation of its statements. */
  readonly indent: number;
  readonly narrowIndent: number;
  /** That of the block around it, or -1. */
  readonly floor: number;
  /** How many blocks, and how many nodes, are around its statements. */
  readonly level: number;
  readonly depth: number;
}

export const MODULE_BLOCK: Block = { indent: 0, narrowIndent: 0, floor: -1, level: 0, depth: 1 };

export const UNEXPECTED_INDENT = "unexpected indent";
const MIXED_TABS = "inconsistent use of tabs and spaces in indentation";

export class BlockReader {
  readonly #lines: LineReader;
  readonly #records: Records;
  #previousIndent = 0;
  /** Where the last line that had its indentation checked starts. */
  #checked = -1;

  constructor(lines: LineReader) {
    this.#lines = lines;
    this.#records = lines.records;
  }

  /** Reads the statements of a block from where the lexer stands, until it ends or `isDone` says so between two. */
  read(block: Block, isDone?: () => boolean): void {
    this.#previousIndent = block.indent;
    this.#lines.advance();
    this.#statements(block, isDone);
  }

  /** The waiting line is in the block. One that lies between two levels goes to the nearer. */
  #holds(block: Block): boolean {
    const { indent, floor } = block;
    const line = this.#lines.indent;
    if (line >= indent) return true;
    return line >= 0 && ((line > floor && indent - line <= line - floor) || this.#isStray(block));
  }

  /**
   * The waiting line is a simple statement that lies left of the block, and the line after it goes on in the block.
   * One of the two is wrong. Blaming this one keeps the rest of the block in place.
   */
  #isStray(block: Block): boolean {
    const { tokens, lexer, text, start } = this.#lines;
    if (tokens.kind(tokens.count - 2) === Token.colon || lexer.brackets.length > 0) return false;
    if (lexer.peekIndent() !== block.indent) return false;
    const keyword = this.#lines.keyword(false);
    if (HEADER_KEYWORDS.has(keyword) || keyword === Token.at) return false;
    const followsBlankLine = text[text.lastIndexOf("\n", start) - 1] === "\n";
    return !followsBlankLine || text[lexer.position + 1] === "\n";
  }

  #checkIndent(block: Block): void {
    const lines = this.#lines;
    if (lines.indent === block.indent) {
      if (lines.narrowIndent !== block.narrowIndent) lines.report(lines.start, MIXED_TABS);
    } else if (lines.indent !== this.#previousIndent && lines.start !== this.#checked) {
      const isDeeper = lines.indent > this.#previousIndent;
      lines.report(lines.start, isDeeper ? UNEXPECTED_INDENT : "unindent does not match any outer indentation level");
    }
    this.#checked = lines.start;
  }

  #advance(): void {
    this.#previousIndent = this.#lines.indent;
    this.#lines.advance();
  }

  #statements(block: Block, isDone?: () => boolean): void {
    const lines = this.#lines;
    while (this.#holds(block) && !isDone?.()) {
      const keyword = lines.keyword(false);
      if (keyword === Token.at) this.#decorated(block);
      else if (!HEADER_KEYWORDS.has(keyword)) this.#simple(block);
      else if (keyword === Token.kwIf || keyword === Token.kwElif) this.#ladder(block);
      else if (keyword === Token.kwTry || keyword === Token.kwExcept || keyword === Token.kwFinally) this.#try(block);
      else if (keyword === Token.softMatch || keyword === Token.softCase) this.#match(block);
      else this.#compound(block, this.#records.count);
    }
  }

  #simple(block: Block): void {
    this.#checkIndent(block);
    this.#lines.lower(MAX_DEPTH - block.depth);
    this.#advance();
  }

  #decorated(block: Block): void {
    const lines = this.#lines;
    const records = this.#records;
    const first = records.count;
    const start = lines.start;
    while (this.#holds(block) && lines.keyword(false) === Token.at) this.#simple(block);
    const { tokens } = lines;
    const keyword = tokens.kind(tokens.kind(0) === Token.kwAsync ? 1 : 0);
    if (this.#holds(block) && (keyword === Token.kwDef || keyword === Token.kwClass)) {
      this.#compound(block, first);
      return;
    }
    lines.report(start, "expected a function or class definition after the decorator");
    for (const decorator of records.roots(first, records.count)) {
      records.setKind(decorator, Kind.Expr);
      records.setRole(decorator, Role.body);
    }
  }

  /** `first` is the statement's first record, which is that of a decorator if it has any. */
  #compound(block: Block, first: number): void {
    const lines = this.#lines;
    const records = this.#records;
    const { start } = lines;
    const isAsync = Number(lines.tokens.kind(0) === Token.kwAsync);
    const word = lines.tokens.kind(0);
    if (word === Token.kwElse)
      lines.report(start, "invalid syntax: this 'else' follows no 'if', 'for', 'while' or 'try'");

    if (!this.#header(block, block.depth)) {
      records.count = first;
      this.#body(block, block.depth, false);
      return;
    }
    const keyword = lines.tokens.kind(isAsync);
    const { bodyFirst } = lines.rule;
    this.#body(block, block.depth + 1, true);
    if (keyword === Token.kwDef || keyword === Token.kwClass) {
      records.setSize(bodyFirst - 1, records.count - bodyFirst);
      records.add(keyword === Token.kwDef ? Kind.FunctionDef : Kind.ClassDef, isAsync, start, lines.lastEnd, first);
    } else if (keyword === Token.kwWith) {
      records.add(Kind.With, isAsync, start, lines.lastEnd, first);
    } else if (keyword !== Token.kwElse) {
      if (this.#continues(block, Token.kwElse)) this.#clause(block, block.depth + 1, Role.orelse);
      records.add(keyword === Token.kwFor ? Kind.For : Kind.While, isAsync, start, lines.lastEnd, first);
    }
  }

  #continues(block: Block, keyword: Token): boolean {
    return this.#lines.tokens.kind(0) === keyword && this.#holds(block);
  }

  /** Lowers the waiting line, which starts a clause. False if it is too deep to keep. */
  #header(block: Block, depth: number): boolean {
    this.#checkIndent(block);
    return this.#lines.lower(MAX_DEPTH - depth - 1);
  }

  /** After a header: passes its line, and gives the block below it unless the body was on that line. */
  #enter(block: Block, depth: number, isHeaderSound: boolean): Block | undefined {
    const lines = this.#lines;
    const { indent, narrowIndent, start, tokens } = lines;
    const hasInlineBody = isHeaderSound && this.#records.count > lines.rule.bodyFirst;
    const wasBroken = !isHeaderSound || (lines.errors.at(-1)?.offset ?? -1) >= start;
    const keywordEnd = tokens.end(0);
    this.#advance();
    if (lines.indent <= indent || (hasInlineBody && !wasBroken)) {
      if (hasInlineBody || wasBroken) return undefined;
      const offset = lines.indent < 0 ? lines.lastEnd : lines.start;
      lines.report(offset, `expected an indented block after '${lines.text.slice(start, keywordEnd)}'`);
      return undefined;
    }
    if (lines.narrowIndent <= narrowIndent) lines.report(lines.start, MIXED_TABS);
    if (block.level + 1 >= MAX_BLOCKS) {
      lines.report(lines.start, TOO_MANY_BLOCKS);
      while (lines.indent > indent) this.#advance();
      return undefined;
    }
    const floor = Math.min(Math.max(indent, block.indent), lines.indent - 1);
    return { indent: lines.indent, narrowIndent: lines.narrowIndent, floor, level: block.level + 1, depth };
  }

  #body(block: Block, depth: number, isHeaderSound: boolean): void {
    const inner = this.#enter(block, depth, isHeaderSound);
    if (inner) this.#statements(inner);
  }

  /** Reads a clause whose header has no nodes. */
  #clause(block: Block, depth: number, role: Role): void {
    const records = this.#records;
    const first = records.count;
    this.#body(block, depth, this.#header(block, depth - 1));
    if (role !== Role.body)
      for (const statement of records.roots(first, records.count)) records.setRole(statement, role);
  }

  /** An `if` with its `elif`s, which nest in the tree, though not on the stack. */
  #ladder(block: Block): void {
    const lines = this.#lines;
    const records = this.#records;
    if (lines.tokens.kind(0) === Token.kwElif) lines.report(lines.start, "invalid syntax: this 'elif' follows no 'if'");
    const rungs: { start: number; first: number }[] = [];
    do {
      const depth = block.depth + rungs.length;
      const rung = { start: lines.start, first: records.count };
      const isSound = this.#header(block, depth);
      if (isSound) rungs.push(rung);
      else if (depth + 2 >= MAX_DEPTH) lines.report(rung.start, TOO_DEEP);
      this.#body(block, depth + 1, isSound);
    } while (this.#continues(block, Token.kwElif));
    if (this.#continues(block, Token.kwElse)) {
      this.#clause(block, block.depth + rungs.length, rungs.length > 0 ? Role.orelse : Role.body);
    }
    for (let rung = rungs.pop(); rung; rung = rungs.pop()) {
      const record = records.add(Kind.If, Number(rungs.length > 0), rung.start, lines.lastEnd, rung.first);
      if (rungs.length > 0) records.setRole(record, Role.orelse);
    }
  }

  #try(block: Block): void {
    const lines = this.#lines;
    const records = this.#records;
    const { start } = lines;
    const first = records.count;
    const depth = block.depth + 1;
    if (lines.tokens.kind(0) === Token.kwTry) this.#clause(block, depth, Role.body);
    else lines.report(start, `invalid syntax: this '${lines.text.slice(start, lines.tokens.end(0))}' follows no 'try'`);

    let isStar: boolean | undefined;
    let catchAll: number | undefined;
    while (this.#continues(block, Token.kwExcept)) {
      const handler = { start: lines.start, first: records.count };
      const second = lines.tokens.kind(1);
      isStar ??= second === Token.star;
      if (isStar !== (second === Token.star))
        lines.report(handler.start, "cannot have both 'except' and 'except*' on the same 'try'");
      if (catchAll !== undefined) lines.report(catchAll, "default 'except:' must be last");
      catchAll = second === Token.colon ? handler.start : undefined;
      this.#body(block, depth + 1, this.#header(block, depth));
      records.add(Kind.ExceptHandler, 0, handler.start, Math.max(handler.start, lines.lastEnd), handler.first);
    }
    if (isStar === undefined && !this.#continues(block, Token.kwFinally)) {
      lines.report(lines.indent < 0 ? lines.lastEnd : lines.start, "expected 'except' or 'finally' block");
    }
    if (this.#continues(block, Token.kwElse)) this.#clause(block, depth, Role.orelse);
    if (this.#continues(block, Token.kwFinally)) this.#clause(block, depth, Role.finalbody);
    records.add(Kind.Try, Number(isStar === true), start, Math.max(start, lines.lastEnd), first);
  }

  #match(block: Block): void {
    const lines = this.#lines;
    const records = this.#records;
    const { start } = lines;
    const first = records.count;
    let cases: Block | undefined = block;
    if (lines.tokens.kind(0) === Token.softCase) {
      lines.report(start, "invalid syntax: this 'case' is in no 'match'");
    } else {
      const isSound = this.#header(block, block.depth);
      if (isSound && records.count > lines.rule.bodyFirst) {
        lines.report(lines.rule.headerEnd, "invalid syntax: the cases of a 'match' start on a new line");
        records.count = lines.rule.bodyFirst;
      }
      cases = this.#enter(block, block.depth + 1, isSound);
    }
    if (records.count === first) records.add(Kind.Name, 0, start, start, first);

    while (cases && this.#holds(cases) && lines.keyword(true) === Token.softCase) {
      const clause = { start: lines.start, first: records.count };
      const isSound = this.#header(cases, block.depth + 1);
      if (!isSound) records.add(Kind.MatchAs, 0, clause.start, clause.start, clause.first);
      this.#body(cases, block.depth + 2, isSound);
      records.add(Kind.MatchCase, 0, clause.start, Math.max(clause.start, lines.lastEnd), clause.first);
    }
    // Anything else among the cases is left to the block around the `match`.
    if (cases && cases !== block && this.#holds(cases)) {
      lines.report(lines.start, "invalid syntax: expected 'case'");
      this.#checked = lines.start;
    }
    records.add(Kind.Match, 0, start, Math.max(start, lines.lastEnd), first);
  }
}
