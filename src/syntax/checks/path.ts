import { Kind, type Records, Role } from "../records.ts";

export function isComprehensionKind(kind: Kind): boolean {
  return kind >= Kind.ListComp && kind <= Kind.GeneratorExp;
}

/** The ancestors of a record, for a pass from the last record to the first, which meets parents before children. */
export class Path {
  readonly records: Records;
  readonly #chain: number[] = [];
  readonly #firsts: number[] = [];
  /** The number of records on the path, the current one among them. */
  length = 0;

  constructor(records: Records) {
    this.records = records;
  }

  enter(record: number): void {
    let { length } = this;
    while (length > 0 && (this.#firsts[length - 1] as number) > record) length--;
    this.#chain[length] = record;
    this.#firsts[length] = this.records.first(record);
    this.length = length + 1;
  }

  /** The record that is `up` levels above the current one. */
  at(up: number): number {
    return this.#chain[this.length - 1 - up] as number;
  }

  kind(up: number): Kind {
    return this.records.kind(this.at(up));
  }

  isInComprehension(): boolean {
    for (let up = 1; up < this.length; up++) if (isComprehensionKind(this.kind(up))) return true;
    return false;
  }

  /** The level of the next ancestor above `from` that makes a scope for the current record, or -1 for the module. */
  scope(from: number): number {
    for (let up = from + 1; up < this.length; up++) if (this.#encloses(up)) return up;
    return -1;
  }

  #encloses(up: number): boolean {
    const { records } = this;
    const kind = this.kind(up);
    const child = this.at(up - 1);
    if (kind === Kind.FunctionDef || kind === Kind.ClassDef) return records.role(child) === Role.body;
    if (kind === Kind.Lambda) return records.kind(child) !== Kind.Parameters;
    if (!isComprehensionKind(kind)) return false;
    // The first iterable is evaluated outside the comprehension.
    const isFirst =
      records.kind(child) === Kind.ComprehensionFor && records.kind(records.first(child) - 1) !== Kind.ComprehensionFor;
    return !(isFirst && up >= 2 && this.#isSecondChild(this.at(up - 2), child));
  }

  #isSecondChild(child: number, parent: number): boolean {
    const { records } = this;
    let before = records.first(child) - 1;
    while (records.kind(before) === Kind.Parens) before--;
    return records.first(before) === records.first(parent);
  }
}
