import type { SyntaxProblem } from "../ast.ts";
import { type RuleName, Token } from "../generated/grammar.ts";
import { Kind, type Records, type Role } from "../records.ts";
import { doubled } from "./tokens.ts";

export type Lowering = (rule: Reduction) => void;

/** What to do when each rule is complete. The items of a rule that has no entry pass on to the rule around it. */
export type Lowerings = Partial<Record<RuleName, Lowering>>;

/** The integers kept for each item. */
enum Slot {
  /** A node's record, or the complement of a token's kind. */
  value,
  /** With any grouping parentheses. */
  start,
  end,
  /** The first record that was written for it. */
  first,
  depth,
  count,
}

/**
 * The tokens and nodes of a line that no node holds yet. A lowering sees those of its own rule, counted from 0,
 * and usually replaces them by one node.
 */
export class Reduction {
  readonly text: string;
  readonly records: Records;
  readonly errors: SyntaxProblem[];
  /** The index of the rule's first item, and that past its last. */
  base = 0;
  top = 0;
  /** The depth of the line's deepest node. */
  deepest = 0;
  /** Of a compound statement's line: the offset past its colon, and the first record after its header. */
  headerEnd = 0;
  bodyFirst = 0;
  private items: Int32Array = new Int32Array(Slot.count * 64);

  constructor(text: string, records: Records, errors: SyntaxProblem[]) {
    this.text = text;
    this.records = records;
    this.errors = errors;
  }

  shift(kind: Token, start: number, end: number): void {
    const at = this.top++ * Slot.count;
    if (at === this.items.length) this.items = doubled(this.items, Int32Array);
    const { items } = this;
    items[at + Slot.value] = ~kind;
    items[at + Slot.start] = start;
    items[at + Slot.end] = end;
    items[at + Slot.first] = this.records.count;
    items[at + Slot.depth] = 0;
  }

  get length(): number {
    return this.top - this.base;
  }

  /** Negative if the item is a node. */
  token(item: number): Token {
    return ~(this.items[(this.base + item) * Slot.count + Slot.value] as number);
  }

  /** Negative if the item is a token. */
  record(item: number): number {
    return this.items[(this.base + item) * Slot.count + Slot.value] as number;
  }

  /** Undefined if the item is a token. */
  kind(item: number): Kind | undefined {
    const record = this.record(item);
    return record < 0 ? undefined : this.records.kind(record);
  }

  /** The item is a node of this kind with no grouping parentheses. */
  isBare(item: number, kind: Kind): boolean {
    return this.kind(item) === kind && !this.records.isGrouped(this.record(item));
  }

  start(item: number): number {
    return this.items[(this.base + item) * Slot.count + Slot.start] as number;
  }

  end(item: number): number {
    return this.items[(this.base + item) * Slot.count + Slot.end] as number;
  }

  source(item: number): string {
    return this.text.slice(this.start(item), this.end(item));
  }

  /** The first item that is this token, or -1. */
  find(token: Token): number {
    for (let item = 0; item < this.length; item++) if (this.token(item) === token) return item;
    return -1;
  }

  /** If the token is there and a node follows it, gives that node a role. */
  assignAfter(token: Token, role: Role): void {
    const item = this.find(token) + 1;
    if (item > 0 && item < this.length && this.record(item) >= 0) this.records.setRole(this.record(item), role);
  }

  report(offset: number, message: string): void {
    this.errors.push({ offset, message });
  }

  /** Replaces the items by one node that spans them and has the nodes among them as its children. */
  node(kind: Kind, variant = 0): void {
    if (this.top === this.base) this.shift(Token.newline, this.end(-1), this.end(-1));
    const { items } = this;
    const at = this.base * Slot.count;
    const last = (this.top - 1) * Slot.count;
    const end = items[last + Slot.end] as number;
    let depth = 0;
    for (let each = at + Slot.depth; each <= last + Slot.depth; each += Slot.count) {
      if ((items[each] as number) > depth) depth = items[each] as number;
    }
    if (depth >= this.deepest) this.deepest = depth + 1;
    items[at + Slot.value] = this.records.add(
      kind,
      variant,
      items[at + Slot.start] as number,
      end,
      items[at + Slot.first] as number,
    );
    items[at + Slot.end] = end;
    items[at + Slot.depth] = depth + 1;
    this.top = this.base + 1;
  }

  /** Replaces the items, which are a node between parentheses, by that node. */
  group(): void {
    const { records, items } = this;
    const at = this.base * Slot.count;
    const record = this.record(1);
    const end = this.end(2);
    if (records.kind(record) < Kind.Parameters) {
      records.setGrouped(record);
      records.add(Kind.Parens, 0, this.start(0), end, records.count);
    }
    items[at + Slot.value] = record;
    items[at + Slot.end] = end;
    items[at + Slot.depth] = items[at + Slot.count + Slot.depth] as number;
    this.top = this.base + 1;
  }
}
