/**
 * Parses the statements that an edit touches, and splices their records into the old ones.
 *
 * The parser starts at an unchanged statement in the real text, in the state that a full parse would have there, and
 * stops at a line where its state is again that of the old parse. So the result is that of a full parse, errors and all.
 */
import type { TextEdit } from "./ast.ts";
import type { FlatParsed } from "./codec.ts";
import { finish } from "./parse.ts";
import { type Block, BlockReader, MODULE_BLOCK, UNEXPECTED_INDENT } from "./parser/blocks.ts";
import { MAX_ERRORS } from "./parser/limits.ts";
import { LineReader } from "./parser/line-reader.ts";
import { Kind, Records } from "./records.ts";

/** The module's block, or that of a definition which lies in no other kind of statement. */
interface Level {
  readonly outer: Level | undefined;
  /** The definition's record and that of its `Body`, or -1. */
  readonly owner: number;
  readonly marker: number;
  readonly block: Block;
  readonly statements: readonly number[];
  /** The statement to start at. Its first token and its indentation are unchanged. */
  readonly index: number;
}

const FIRST_TOKEN = /\w*/y;

/** Where a statement's first token is, which is that of its first decorator if it has any. */
function startOf(records: Records, statement: number): number {
  const kind = records.kind(statement);
  const [first = statement] = kind === Kind.FunctionDef || kind === Kind.ClassDef ? records.children(statement) : [];
  return Math.min(records.start(first), records.start(statement));
}

/** The indentation before an offset, if it is plain and nothing else precedes it on its logical line. */
function indentAt(text: string, offset: number): string | undefined {
  const lineStart = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  const indent = text.slice(lineStart, offset);
  return /^(?: *|\t*)$/.test(indent) && text[lineStart - 2] !== "\\" ? indent : undefined;
}

/** The level in the body of `owner`, if a parse can start there before the offset. */
function levelIn(previous: FlatParsed, outer: Level | undefined, owner: number, offset: number): Level | undefined {
  const { records, text } = previous;
  let marker = outer ? owner - 1 : -1;
  while (outer && records.kind(marker) !== Kind.Body) marker = records.first(marker) - 1;
  const statements = records.roots(marker + 1, outer ? owner : records.count);
  let index = statements.findIndex((statement) => records.end(statement) >= offset);
  for (index = index < 0 ? statements.length - 1 : index; index >= 0; index--) {
    const start = startOf(records, statements[index] as number);
    FIRST_TOKEN.lastIndex = start;
    const indent = FIRST_TOKEN.test(text) && FIRST_TOKEN.lastIndex < offset ? indentAt(text, start) : undefined;
    if (indent === undefined) continue;
    if (!outer) return { outer, owner, marker, block: MODULE_BLOCK, statements, index };
    const { level, depth, indent: floor } = outer.block;
    const width = indent.length * (indent[0] === "\t" ? 8 : 1);
    const block = { indent: width, narrowIndent: indent.length, floor, level: level + 1, depth: depth + 1 };
    return { outer, owner, marker, block, statements, index };
  }
  return undefined;
}

function innermostLevel(previous: FlatParsed, offset: number): Level | undefined {
  let level = levelIn(previous, undefined, -1, offset);
  while (level) {
    const statement = level.statements[level.index] as number;
    const kind = previous.records.kind(statement);
    const inner =
      kind === Kind.FunctionDef || kind === Kind.ClassDef ? levelIn(previous, level, statement, offset) : undefined;
    if (!inner) break;
    level = inner;
  }
  return level;
}

/** The nearest level around this one that has a statement after it. */
function nextOuter(level: Level): Level | undefined {
  let { outer } = level;
  while (outer && outer.index === outer.statements.length - 1) outer = outer.outer;
  return outer;
}

function spliceAt(previous: FlatParsed, text: string, edit: TextEdit, level: Level): FlatParsed | undefined {
  const old = previous.records;
  const { statements, block } = level;
  const distance = text.length - previous.text.length;
  const from = startOf(old, statements[level.index] as number);
  const lines = new LineReader(text, edit.text.length + 1000);
  lines.lexer.position = from - block.narrowIndent;
  const isAt = (statement: number, { indent, narrowIndent }: Block) => {
    const start = startOf(old, statement);
    return (
      start >= edit.end &&
      lines.start === start + distance &&
      lines.indent === indent &&
      lines.narrowIndent === narrowIndent
    );
  };

  let next = level.index + 1;
  let isResumed = false;
  new BlockReader(lines).read(block, () => {
    while (next < statements.length && old.start(statements[next] as number) + distance < lines.start) next++;
    isResumed = next < statements.length && isAt(statements[next] as number, block);
    return isResumed;
  });
  // These two faults may change how the lines before `from` are read.
  if (lines.lexer.hasUnclosedQuotes || lines.errors.some(({ message }) => message === UNEXPECTED_INDENT))
    return undefined;
  if (lines.lastEnd === 0 || lines.errors.length >= MAX_ERRORS) return undefined;
  const outer = isResumed ? level : nextOuter(level);
  if (!isResumed && !(outer ? isAt(outer.statements[outer.index + 1] as number, outer.block) : lines.indent < 0))
    return undefined;

  const first = old.first(statements[level.index] as number);
  const end = isResumed ? old.first(statements[next] as number) : (statements.at(-1) as number) + 1;
  const records = spliceRecords(old, first, end, lines.records, distance);
  const growth = records.count - old.count;
  let isLast = !isResumed;
  for (let each = level; each.outer; each = each.outer) {
    isLast &&= each !== outer;
    const owner = each.owner + growth;
    records.setExtent(owner, old.start(each.owner), isLast ? lines.lastEnd : records.end(owner));
    records.setSize(owner, old.size(each.owner) + growth);
    records.setSize(each.marker, old.size(each.marker) + growth);
  }
  const comments = spliceComments(previous.commentOffsets, from, lines, distance);
  return finish(text, records, comments, lines.errors);
}

function spliceRecords(old: Records, first: number, end: number, fresh: Records, distance: number): Records {
  const count = old.count - (end - first) + fresh.count;
  const records = new Records(new Int32Array(count * 4), count);
  records.data.set(old.data.subarray(0, first * 4));
  records.data.set(fresh.data.subarray(0, fresh.count * 4), first * 4);
  records.data.set(old.data.subarray(end * 4, old.count * 4), (first + fresh.count) * 4);
  records.shift(first + fresh.count, count, distance);
  return records;
}

/** The new comments are those from `from` up to the line that waits. */
function spliceComments(old: Int32Array, from: number, lines: LineReader, distance: number): Int32Array {
  const before = old.filter((offset) => offset < from);
  const fresh = lines.lexer.comments.filter((offset) => offset <= lines.start);
  const after = old.filter((offset) => offset + distance > lines.start).map((offset) => offset + distance);
  const comments = new Int32Array(before.length + fresh.length + after.length);
  comments.set(before);
  comments.set(fresh, before.length);
  comments.set(after, before.length + fresh.length);
  return comments;
}

/** Undefined if only a full parse will do. */
export function spliceStatements(previous: FlatParsed, text: string, edit: TextEdit): FlatParsed | undefined {
  for (let level = innermostLevel(previous, edit.start); level; level = level.outer) {
    const parsed = spliceAt(previous, text, edit, level);
    if (parsed) return parsed;
  }
  return undefined;
}
