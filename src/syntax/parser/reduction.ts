import type { SyntaxProblem } from "../ast.ts";
import type { RuleName, Token } from "../generated/grammar.ts";
import { Kind, type Records, type Role } from "../records.ts";
import { doubled } from "./tokens.ts";

/** What to do when each rule is complete. The items of a rule that has no entry pass on to the rule around it. */
export type Lowerings = Partial<Record<RuleName, (rule: Reduction) => void>>;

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
  #items: Int32Array = new Int32Array(Slot.count * 3);

  constructor(text: string, records: Records, errors: SyntaxProblem[]) {
    this.text = text;
    this.records = records;
    this.errors = errors;
  }

  shift(kind: Token, start: number, end: number): void {
    this.#put(this.top, ~kind, start, end, this.records.count, 0);
  }

  #put(index: number, value: number, start: number, end: number, first: number, depth: number): void {
    const at = index * Slot.count;
    if (at === this.#items.length) this.#items = doubled(this.#items, Int32Array);
    const items = this.#items;
    items[at + Slot.value] = value;
    items[at + Slot.start] = start;
    items[at + Slot.end] = end;
    items[at + Slot.first] = first;
    items[at + Slot.depth] = depth;
    this.top = index + 1;
  }

  #get(item: number, slot: Slot): number {
    return this.#items[(this.base + item) * Slot.count + slot] as number;
  }

  get length(): number {
    return this.top - this.base;
  }

  /** Negative if the item is a node. */
  token(item: number): Token {
    return ~this.#get(item, Slot.value);
  }

  /** Negative if the item is a token. */
  record(item: number): number {
    return this.#get(item, Slot.value);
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
    return this.#get(item, Slot.start);
  }

  end(item: number): number {
    return this.#get(item, Slot.end);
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
    const { length, records } = this;
    const start = length > 0 ? this.start(0) : this.end(-1);
    const end = this.end(length - 1);
    const first = length > 0 ? this.#get(0, Slot.first) : records.count;
    let depth = 0;
    for (let item = 0; item < length; item++) depth = Math.max(depth, this.#get(item, Slot.depth));
    if (depth >= this.deepest) this.deepest = depth + 1;
    this.#put(this.base, records.add(kind, variant, start, end, first), start, end, first, depth + 1);
  }

  /** Replaces the items, which are a node between parentheses, by that node. */
  group(): void {
    const { records } = this;
    const record = this.record(1);
    const start = this.start(0);
    const end = this.end(2);
    if (records.kind(record) < Kind.Parameters) {
      records.setGrouped(record);
      records.add(Kind.Parens, 0, start, end, records.count);
    }
    this.#put(this.base, record, start, end, this.#get(0, Slot.first), this.#get(1, Slot.depth));
  }
}
