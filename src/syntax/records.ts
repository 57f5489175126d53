/**
 * The flat form of a tree, which the parser writes, the cache stores and `decode.ts` turns into nodes.
 *
 * A record is four integers: header, start, end and size. Records are in post-order, with children in source order.
 * The size counts the records of a subtree, its root among them. No record holds an index, so a run of statements
 * can be moved whole.
 */
import type { BinaryOperator, CompareOperator, ConstantType, Context, ParameterMode, UnaryOp } from "./ast.ts";

export enum Kind {
  // These four are no nodes. Each is a sibling of what it describes.
  /** Grouping parentheses around the expression just before it. */
  Parens,
  /** One token of adjacent strings. */
  Part,
  /** Stands for nothing. */
  Gap,
  /** Stands at a definition's `headerEnd`. Its size is the number of records of the body that follows. */
  Body,
  Name,
  Identifier,
  Constant,
  Attribute,
  Call,
  Keyword,
  BinOp,
  BoolOp,
  UnaryOp,
  Compare,
  Subscript,
  Slice,
  Starred,
  Tuple,
  List,
  Set,
  Dict,
  DictEntry,
  IfExp,
  Lambda,
  NamedExpr,
  Await,
  Yield,
  YieldFrom,
  ListComp,
  SetComp,
  DictComp,
  GeneratorExp,
  ComprehensionFor,
  JoinedStr,
  TemplateStr,
  FormattedValue,
  Parameters,
  Parameter,
  TypeParam,
  Decorator,
  Alias,
  WithItem,
  ExceptHandler,
  MatchCase,
  MatchValue,
  MatchSingleton,
  MatchSequence,
  MatchMapping,
  MatchClass,
  MatchKeyword,
  MatchStar,
  MatchAs,
  MatchOr,
  // The statements come last.
  Expr,
  Assign,
  AugAssign,
  AnnAssign,
  Return,
  Delete,
  Raise,
  Assert,
  Import,
  ImportFrom,
  Global,
  Nonlocal,
  TypeAlias,
  Pass,
  Break,
  Continue,
  If,
  For,
  While,
  With,
  Try,
  Match,
  FunctionDef,
  ClassDef,
}

/** Which of its parent's fields a record is in, where order does not tell. A comparator has its operator's index. */
export enum Role {
  none,
  body,
  orelse,
  finalbody,
  annotation,
  value,
  target,
  guard,
  upper,
  step,
}

// What a header's variant indexes, by kind. Elsewhere it is a count, or 1 for the kind's one boolean.
export const CONTEXTS: readonly Context[] = ["load", "store", "del"];
export enum Use {
  load,
  store,
  del,
}
export const CONSTANT_TYPES: readonly ConstantType[] = [
  "str",
  "bytes",
  "int",
  "float",
  "complex",
  "bool",
  "None",
  "Ellipsis",
];
export enum Literal {
  str,
  bytes,
  int,
  float,
  complex,
  bool,
  None,
  Ellipsis,
}
export const PARAMETER_MODES: readonly ParameterMode[] = [
  "ordinary",
  "star",
  "double_star",
  "positional_only",
  "keyword_only",
];
export enum Mode {
  ordinary,
  star,
  doubleStar,
  positionalOnly,
  keywordOnly,
}
export const BINARY_OPERATORS: readonly BinaryOperator[] = [
  "+",
  "-",
  "*",
  "/",
  "**",
  "%",
  "//",
  "@",
  "<<",
  ">>",
  "|",
  "^",
  "&",
];
export const UNARY_OPERATORS: readonly UnaryOp["op"][] = ["not", "-", "+", "~"];
export const COMPARE_OPERATORS: readonly CompareOperator[] = [
  "==",
  "!=",
  "<",
  "<=",
  ">",
  ">=",
  "is",
  "is not",
  "in",
  "not in",
];
/** Added to the variant of a tuple or a generator whose extent has its own parentheses. */
export const BRACKETED = 4;

const GROUPED = 1 << 30;

/** A growing list of records, each named by its index. */
export class Records {
  data: Int32Array;
  count: number;

  constructor(data: Int32Array, count: number) {
    this.data = data;
    this.count = count;
  }

  /** Adds a record whose subtree starts at the record `first`. */
  add(kind: Kind, variant: number, start: number, end: number, first: number): number {
    const at = this.count << 2;
    if (at === this.data.length) this.#grow();
    const { data } = this;
    data[at] = kind | (kind >= Kind.Expr ? Role.body << 7 : 0) | (variant << 11);
    data[at + 1] = start;
    data[at + 2] = end;
    data[at + 3] = this.count - first + 1;
    return this.count++;
  }

  #grow(): void {
    const larger = new Int32Array(this.data.length * 2 + 64);
    larger.set(this.data);
    this.data = larger;
  }

  /** Frees the room that was never used. */
  trim(): void {
    this.data = this.data.slice(0, this.count << 2);
  }

  kind(record: number): Kind {
    return (this.data[record << 2] as number) & 127;
  }

  role(record: number): Role {
    return ((this.data[record << 2] as number) >> 7) & 15;
  }

  variant(record: number): number {
    return ((this.data[record << 2] as number) & ~GROUPED) >> 11;
  }

  /** It is in grouping parentheses. */
  isGrouped(record: number): boolean {
    return ((this.data[record << 2] as number) & GROUPED) !== 0;
  }

  start(record: number): number {
    return this.data[(record << 2) + 1] as number;
  }

  end(record: number): number {
    return this.data[(record << 2) + 2] as number;
  }

  size(record: number): number {
    return this.data[(record << 2) + 3] as number;
  }

  /** The first record of its subtree. */
  first(record: number): number {
    return this.kind(record) <= Kind.Body ? record : record - this.size(record) + 1;
  }

  /** The nodes at the top of the records from `first` up to `end`, in source order. */
  roots(first: number, end: number): number[] {
    const found: number[] = [];
    for (let record = end - 1; record >= first; record = this.first(record) - 1) {
      if (this.kind(record) > Kind.Body) found.push(record);
    }
    return found.reverse();
  }

  children(record: number): number[] {
    return this.roots(this.first(record), record);
  }

  #setBits(record: number, mask: number, bits: number): void {
    this.data[record << 2] = ((this.data[record << 2] as number) & ~mask) | bits;
  }

  setKind(record: number, kind: Kind): void {
    this.#setBits(record, 127, kind);
  }

  /** Makes a node no node. Its children become its parent's. */
  dissolve(record: number, kind: Kind.Part | Kind.Gap): void {
    this.setKind(record, kind);
    this.setSize(record, 1);
  }

  setRole(record: number, role: Role): void {
    this.#setBits(record, 15 << 7, role << 7);
  }

  setVariant(record: number, variant: number): void {
    this.#setBits(record, GROUPED - (1 << 11), variant << 11);
  }

  setGrouped(record: number): void {
    this.#setBits(record, GROUPED, GROUPED);
  }

  setExtent(record: number, start: number, end: number): void {
    this.data[(record << 2) + 1] = start;
    this.data[(record << 2) + 2] = end;
  }

  setSize(record: number, size: number): void {
    this.data[(record << 2) + 3] = size;
  }

  /** Moves the extents of the records from `first` up to `end`. */
  shift(first: number, end: number, distance: number): void {
    for (let record = first; record < end; record++) {
      this.setExtent(record, this.start(record) + distance, this.end(record) + distance);
    }
  }
}
