/** Runs through records with a stack, and builds their nodes. */
import type { Node, Span, Statement } from "./ast.ts";
import { buildNode } from "./build-node.ts";
import { NONE, type UnbuiltBody } from "./lazy-nodes.ts";
import { Kind, type Records, type Role } from "./records.ts";

/** While a node is being built, its methods take that node's children in source order. */
export class Decoder {
  readonly records: Records;
  readonly text: string;
  readonly #nodes: Node[] = [];
  /** The record of each of `#nodes`. */
  readonly #origins: number[] = [];
  readonly #parts: Span[] = [];
  #body: UnbuiltBody | undefined;
  #next = 0;
  #top = 0;

  constructor(records: Records, text: string) {
    this.records = records;
    this.text = text;
  }

  /** The nodes at the top of the records from `first` up to `end`. */
  run(first: number, end: number, parent: Node): Node[] {
    const { records } = this;
    const nodes = this.#nodes;
    const origins = this.#origins;
    for (let record = first; record < end; record++) {
      const kind = records.kind(record);
      if (kind <= Kind.Body) {
        record += this.#note(kind, record);
        continue;
      }
      const top = this.#top;
      const before = record - records.size(record);
      let base = top;
      while (base > 0 && (origins[base - 1] as number) > before) base--;
      this.#next = base;
      const node = buildNode(this, kind, record);
      for (let child = base; child < top; child++) (nodes[child] as { parent: Node }).parent = node;
      nodes[base] = node;
      origins[base] = record;
      this.#top = base + 1;
    }
    const roots = nodes.slice(0, this.#top);
    for (const root of roots) (root as { parent: Node }).parent = parent;
    return roots;
  }

  /** Takes in a record that is no node, and gives the number of records to skip. */
  #note(kind: Kind, record: number): number {
    const { records, text } = this;
    if (kind === Kind.Body) {
      this.#body = new Body(records, text, record);
      return records.size(record);
    }
    const span = { start: records.start(record), end: records.end(record) };
    if (kind === Kind.Part) this.#parts.push(span);
    else if (kind === Kind.Parens) (this.#nodes[this.#top - 1] as { parens: Span }).parens = span;
    return 0;
  }

  one<Child extends Node>(): Child {
    return this.#nodes[this.#next++] as Child;
  }

  maybe<Child extends Node>(): Child | undefined {
    return this.#next < this.#top ? this.one() : undefined;
  }

  /** The role of the next child. */
  role(): Role | undefined {
    return this.#next < this.#top ? this.records.role(this.#origins[this.#next] as number) : undefined;
  }

  maybeIn<Child extends Node>(role: Role): Child | undefined {
    return this.role() === role ? this.one() : undefined;
  }

  allIn<Child extends Node>(role: Role): readonly Child[] {
    const first = this.#next;
    while (this.role() === role) this.#next++;
    return this.#since(first);
  }

  allOf<Child extends Node>(kind: Child["kind"]): readonly Child[] {
    const first = this.#next;
    while (this.#next < this.#top && (this.#nodes[this.#next] as Node).kind === kind) this.#next++;
    return this.#since(first);
  }

  /** Those of the remaining children that pass a test. It takes none. */
  where<Child extends Node>(test: (node: Node) => boolean): readonly Child[] {
    let found: Node[] | undefined;
    for (let at = this.#next; at < this.#top; at++) {
      const node = this.#nodes[at] as Node;
      if (!test(node)) continue;
      if (found) found.push(node);
      else found = [node];
    }
    return (found as Child[] | undefined) ?? NONE;
  }

  rest<Child extends Node>(): readonly Child[] {
    const first = this.#next;
    this.#next = this.#top;
    return this.#since(first);
  }

  #since<Child extends Node>(first: number): readonly Child[] {
    return first === this.#next ? NONE : (this.#nodes.slice(first, this.#next) as Child[]);
  }

  /** The tokens of the string with this extent. */
  parts(start: number, end: number): Span[] {
    let first = this.#parts.length;
    while (first > 0 && (this.#parts[first - 1] as Span).start >= start) first--;
    return first === this.#parts.length ? [{ start, end }] : this.#parts.splice(first);
  }

  body(): UnbuiltBody {
    return this.#body as UnbuiltBody;
  }
}

class Body implements UnbuiltBody {
  readonly headerEnd: number;

  constructor(
    private readonly records: Records,
    private readonly text: string,
    private readonly record: number,
  ) {
    this.headerEnd = records.start(record);
  }

  build(parent: Node): readonly Statement[] {
    const first = this.record + 1;
    return new Decoder(this.records, this.text).run(
      first,
      first + this.records.size(this.record),
      parent,
    ) as Statement[];
  }
}
