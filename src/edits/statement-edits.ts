/** Turns the statements to add, replace and remove in one block into edits of text. */
import type { Span, Statement } from "../syntax/ast.ts";
import { outerSpan } from "../syntax/locate.ts";
import { fileOf } from "../workspace/source-file.ts";
import { type Code, concat, laidOut, type Piece, plain } from "./code.ts";
import {
  blankLinesAfter,
  blankLinesBefore,
  definitionSpacing,
  endWithComments,
  gapAfterHeader,
  indentOf,
  lineMates,
  lineStart,
  nextLineStart,
  startWithComments,
} from "./layout.ts";

/** An edit whose text remembers where it came from. Insertions at one offset go in order of `rank`. */
export interface PieceEdit extends Span {
  readonly pieces: readonly Piece[];
  readonly rank: number;
}

export interface Addition {
  readonly code: Code;
  /** It stands apart, with the blank lines that the block puts around its definitions. */
  readonly isSpaced: boolean;
}

export interface StatementPlan {
  readonly before: Addition[];
  readonly after: Addition[];
  replacement?: Code;
  removal?: "alone" | "with comments";
  /** The last statement that `replacement` takes the place of, and where the replaced text ends. */
  through?: { readonly last: Statement; readonly span: Span };
}

export class BlockEditor {
  readonly #edits: PieceEdit[] = [];
  readonly #text: string;
  readonly #indent: string;

  constructor(
    readonly block: readonly [Statement, ...Statement[]],
    readonly plans: Map<Statement, StatementPlan>,
    readonly unit: string,
  ) {
    this.#text = fileOf(block[0]).text;
    this.#indent = indentOf(block[0], unit);
  }

  edits(): PieceEdit[] {
    this.#fillIfEmptied();
    const lines = new Map([...this.plans.keys()].map(lineMates).map((mates) => [mates[0], mates]));
    const gone: Statement[] = [];
    for (const mates of lines.values()) {
      const isInline = gapAfterHeader(this.block) !== undefined;
      if (!isInline && mates.every((each) => this.#isRemoved(each))) gone.push(...mates);
      else if (isInline || mates.length > 1) this.#editSharedLine(mates);
      for (const statement of mates) this.#addAround(statement, mates, isInline);
    }
    this.#removeLines(new Set(gone));
    return this.#edits;
  }

  #isRemoved(statement: Statement): boolean {
    const plan = this.plans.get(statement);
    return plan?.removal !== undefined && !plan.replacement;
  }

  /** Where nothing of the block would stay, its first statement becomes what was to be added, or `pass`. */
  #fillIfEmptied(): void {
    const first = this.plans.get(this.block[0]);
    if (!first || this.block[0].parent.kind === "Module" || !this.block.every((each) => this.#isRemoved(each))) return;
    const added = this.block.flatMap((each) => {
      const plan = this.plans.get(each);
      return plan ? [...plan.before.splice(0), ...plan.after.splice(0)] : [];
    });
    const parts = added.flatMap(({ code, isSpaced }, index) => [index === 0 ? "" : isSpaced ? "\n\n" : "\n", code]);
    first.replacement = added.length > 0 ? concat(...parts) : plain("pass");
    const isInline = gapAfterHeader(this.block) !== undefined;
    const [statement] = this.block;
    const start =
      first.removal === "with comments" && !isInline
        ? startWithComments(statement) + this.#indent.length
        : outerSpan(statement).start;
    first.through = { last: statement, span: { start, end: statement.end } };
  }

  #edit(span: Span, code: Code | string, rank = 0): void {
    const pieces = typeof code === "string" ? [{ text: code }] : laidOut(code, this.#indent, this.unit);
    this.#edits.push({ start: span.start, end: span.end, pieces, rank });
  }

  /** Drops the removed statements of a line, and puts the others on lines of their own if new code must go between. */
  #editSharedLine(mates: readonly Statement[]): void {
    const splits = mates.some((each) => {
      const { before = [], after = [], replacement } = this.plans.get(each) ?? {};
      return (
        before.length + after.length > 0 || replacement?.isMultiline || /^\w[^\n]*:\s/.test(replacement?.text ?? "")
      );
    });
    const newLine = `\n${this.#indent}`;
    const header = gapAfterHeader(this.block);
    if (splits && header) this.#edit(header, newLine);
    const lastKept = mates.findLastIndex((each) => !this.#isRemoved(each));
    let replacedTo = -1;
    for (const [index, statement] of mates.entries()) {
      replacedTo = Math.max(replacedTo, this.plans.get(statement)?.through?.span.end ?? -1);
      const next = mates[index + 1];
      if (!next || next.start < replacedTo) continue;
      if (index >= lastKept) this.#edit({ start: statement.end, end: next.end }, "");
      else if (this.#isRemoved(statement)) this.#edit({ start: statement.start, end: next.start }, "");
      else if (splits) this.#edit({ start: statement.end, end: next.start }, newLine);
    }
  }

  #addAround(statement: Statement, mates: readonly Statement[], isInline: boolean): void {
    const plan = this.plans.get(statement);
    if (!plan) return;
    const text = this.#text;
    if (plan.replacement) this.#edit(plan.through?.span ?? outerSpan(statement), plan.replacement);
    const last = plan.through?.last ?? statement;
    const gap = (isSpaced: boolean) => (isSpaced ? definitionSpacing(this.block) : 0);
    for (const { code, isSpaced } of plan.before) {
      if (isInline || statement !== mates[0]) this.#edit(at(statement.start), concat(code, "\n"));
      else {
        const start = isSpaced ? startWithComments(statement) : lineStart(text, outerSpan(statement).start);
        const lacking =
          statement === this.block[0] ? 0 : Math.max(0, gap(isSpaced) - blankLinesBefore(text, start).count);
        this.#editLines(start, "\n".repeat(lacking), code, "\n".repeat(1 + gap(isSpaced)), 1);
      }
    }
    for (const [index, { code, isSpaced }] of plan.after.entries()) {
      if (lineMates(last).at(-1) !== last) this.#edit(at(last.end), concat("\n", code), -1);
      else {
        const end = endWithComments(last);
        const isOpenEnded = end === text.length && !text.endsWith("\n");
        const isFollowed = last !== this.block.at(-1) && index === plan.after.length - 1;
        const lacking = isFollowed ? Math.max(0, gap(isSpaced) - blankLinesAfter(text, end).count) : 0;
        const [lead, trail] = isOpenEnded ? ["\n", ""] : ["", "\n".repeat(1 + lacking)];
        // What ends an inner block goes before what follows the block around it.
        this.#editLines(end, lead + "\n".repeat(gap(isSpaced)), code, trail, -1 - this.#indent.length);
      }
    }
  }

  #editLines(offset: number, lead: string, code: Code, trail: string, rank: number): void {
    const pieces = [{ text: lead + this.#indent }, ...laidOut(code, this.#indent, this.unit), { text: trail }];
    this.#edits.push({ ...at(offset), pieces, rank });
  }

  /** Removes whole lines. Of the blank lines on the two sides of a run of them, the wider gap stays. */
  #removeLines(gone: ReadonlySet<Statement>): void {
    const text = this.#text;
    const runs: { start: number; end: number; first: Statement; last: Statement }[] = [];
    for (const statement of this.block.filter((each) => gone.has(each))) {
      const whole = this.plans.get(statement)?.removal === "with comments";
      const start = whole ? startWithComments(statement) : lineStart(text, outerSpan(statement).start);
      const end = whole ? endWithComments(statement) : nextLineStart(text, statement.end);
      const run = runs.at(-1);
      if (run && start <= blankLinesAfter(text, run.end).end && !this.#addsBetween(run.last, statement))
        Object.assign(run, { end, last: statement });
      else runs.push({ start: Math.max(start, run?.end ?? 0), end, first: statement, last: statement });
    }
    for (const { start, end, first, last } of runs) {
      const [above, below] = [blankLinesBefore(text, start), blankLinesAfter(text, end)];
      const opens =
        first === this.block[0] && (start === 0 || /:\s*$/.test(text.slice(Math.max(0, above.start - 3), start)));
      const dropsAbove = last === this.block.at(-1) || (!opens && above.count < below.count);
      if (this.#addsBetween(first, last) || this.#addsBetween(last, first)) this.#edit({ start, end }, "");
      else this.#edit(dropsAbove ? { start: above.start, end } : { start, end: below.end }, "");
    }
  }

  #addsBetween(one: Statement, next: Statement): boolean {
    return Boolean(this.plans.get(one)?.after.length || this.plans.get(next)?.before.length);
  }
}

function at(offset: number): Span {
  return { start: offset, end: offset };
}
