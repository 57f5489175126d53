import type { Refusal } from "../protocol/errors.ts";
import type { Warning } from "../protocol/places.ts";
import { getOrMake } from "../semantics/memo.ts";
import type { Variable } from "../semantics/scopes/scope.ts";
import type { ClassDef, FormattedValue, NameToken, Node, Statement } from "../syntax/ast.ts";
import { nodeAt } from "../syntax/locate.ts";
import { blockOf, isExpression, isStatement } from "../syntax/walk.ts";
import type { Change, ChangeSet } from "../workspace/change.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";
import { type Code, concat, laidOut, type NewBinding, nameFor, plain, verbatim } from "./code.ts";
import { fittedInFString, selfDocumentingFields, spellOut } from "./f-strings.ts";
import { fitted } from "./fit.ts";
import { indentAt, indentUnit } from "./layout.ts";
import { locationOf, type Place, placeOf, quote, refuse } from "./refusal.ts";
import { Rewrite } from "./rewrite.ts";
import { BlockEditor, type PieceEdit, type StatementPlan } from "./statement-edits.ts";
import { Draft } from "./verify/draft.ts";
import { type Conflict, verify } from "./verify/verify.ts";

export interface FinishOptions {
  /** The user asked for something that may change behaviour, so a name left dangling is a warning and no refusal. */
  readonly mayChangeBehaviour?: boolean;
  /** The cursor goes to the first place where this is written. */
  readonly cursor?: NewBinding;
}

/** Collects the edits of one refactoring. All places are in the snapshot that it starts from. Edits must not overlap. */
export class EditBuilder {
  readonly #edits = new Map<SourceFile, PieceEdit[]>();
  readonly #blocks = new Map<readonly Statement[], Map<Statement, StatementPlan>>();
  readonly #created = new Map<string, Code>();
  readonly #pathChanges: Change[] = [];
  readonly #spelledOut = new Set<FormattedValue>();
  readonly #intended = new Set<NameToken | Variable>();
  readonly #warnings: Warning[] = [];
  #refusal: Refusal | undefined;

  constructor(readonly snapshot: Snapshot) {}

  /** An expression's replacement gets parentheses if it needs them. A statement's may be several statements. */
  replace(where: Node | Place, replacement: Code | string): void {
    let code = typeof replacement === "string" ? plain(replacement) : replacement;
    if (!("file" in where) && isStatement(where)) {
      this.#planFor(where).replacement = code;
      return;
    }
    if (!("file" in where) && isExpression(where)) {
      const inString = fittedInFString(code, where);
      const [major, minor] = inString ? [3, 12] : this.snapshot.environment.version;
      if (major === 3 && minor < 12)
        this.#refusal ??= refuse(
          `Before Python 3.12, the field ${quote(where.parent)} of an f-string can't hold \`${code.text}\`.`,
          where,
        );
      code = fitted(inString ?? code, where);
    }
    const { file, start, end } = placeOf(where);
    this.#keepPrintedLabel("file" in where ? nodeAt(file.module, start) : where);
    const pieces = code.isMultiline ? laidOut(code, indentAt(file.text, start), this.#unit(file)) : code.pieces;
    this.#editsOf(file).push({ start, end, pieces, rank: 0 });
  }

  insert(file: SourceFile, offset: number, code: Code | string): void {
    this.replace({ file, start: offset, end: offset }, code);
  }

  /** Spells a name differently. It must go on meaning the same thing. */
  rename(token: NameToken, newName: string): void {
    this.replace(placeOf(token), nameFor(token, newName));
  }

  /** Replaces statements that stand in a row. `place` may widen the replaced text to the comments around them. */
  replaceStatements(statements: readonly Statement[], code: Code, place?: Place): void {
    const [first, last] = [statements[0], statements.at(-1)];
    if (!first || !last) return;
    const start = "decorators" in first ? (first.decorators[0] ?? first).start : first.start;
    Object.assign(this.#planFor(first), {
      replacement: code,
      through: { last, span: place ?? { start, end: last.end } },
    });
  }

  /** Adds statements on lines of their own. `spaced` sets them apart as the file does its definitions. Not for `elif`. */
  insertBefore(statement: Statement, code: Code, { spaced = false } = {}): void {
    if (statement.kind === "If" && statement.isElif) throw new Error("No statement can stand before an `elif`.");
    this.#planFor(statement).before.push({ code, isSpaced: spaced });
  }

  insertAfter(statement: Statement, code: Code, { spaced = false } = {}): void {
    this.#planFor(statement).after.push({ code, isSpaced: spaced });
  }

  /** Adds statements at the end of a class or a file, in the place of a lone `pass`. */
  append(owner: ClassDef | SourceFile, code: Code, { spaced = false } = {}): void {
    const { body } = "module" in owner ? owner.module : owner;
    const last = body.at(-1);
    if (last) this.insertAfter(last, code, { spaced });
    else if ("module" in owner)
      this.insert(owner, owner.text.length, concat(/[^\n]$/.test(owner.text) ? "\n" : "", code, "\n"));
    if (last?.kind === "Pass" && body.length === 1 && last.parent.kind !== "Module") this.remove(last);
  }

  /** Removes a statement and its line. A block left empty gets `pass`. */
  remove(statement: Statement, { withComments = false } = {}): void {
    this.#planFor(statement).removal = withComments ? "with comments" : "alone";
  }

  createFile(path: string, code: Code | string): void {
    this.#created.set(path, typeof code === "string" ? verbatim(code) : code);
  }

  createFolder(path: string): void {
    this.#pathChanges.push({ kind: "createFolder", path });
  }

  /** Moves a file or a folder, after the edits. */
  movePath(path: string, to: string): void {
    this.#pathChanges.push({ kind: "move", path, to });
  }

  removePath(path: string): void {
    this.#pathChanges.push({ kind: "remove", path });
  }

  /** States that this token, or every token of this variable, is meant to mean something else afterwards. */
  intendRebinding(what: NameToken | Variable): void {
    this.#intended.add(what);
  }

  warn(message: string, where?: Node | Place): void {
    this.#warnings.push({ message, location: where && locationOf(where) });
  }

  addWarnings(warnings: readonly Warning[]): void {
    for (const warning of warnings) this.#warnings.push(warning);
  }

  /** The edits so far, applied in memory and not verified. */
  draft(): Draft {
    const edits = new Map([...this.#edits].map(([file, own]) => [file, [...own]]));
    for (const [block, plans] of this.#blocks) {
      const [first, ...rest] = block;
      if (!first) continue;
      const copies = new Map(
        [...plans].map(([each, plan]) => [each, { ...plan, before: [...plan.before], after: [...plan.after] }]),
      );
      const editor = new BlockEditor([first, ...rest], copies, this.#unit(fileOf(first)));
      getOrMake(edits, fileOf(first), () => []).push(...editor.edits());
    }
    const rewrites = new Map([...edits].map(([file, own]) => [file.path, new Rewrite(file, own)]));
    for (const [path, code] of this.#created) {
      rewrites.set(
        path,
        new Rewrite(undefined, [{ start: 0, end: 0, pieces: laidOut(code, "", this.#unit(undefined)), rank: 0 }]),
      );
    }
    return new Draft(this.snapshot, rewrites, this.#pathChanges, this.#intended);
  }

  /** The verified change set, or the first thing that it would break. */
  finish(description: string, options: FinishOptions = {}): ChangeSet | Refusal {
    const result = this.attempt(description, options);
    return Array.isArray(result) ? result[0].refusal : result;
  }

  /** As `finish`, but with every conflict, for a refactoring that can repair some and try again. */
  attempt(
    description: string,
    { mayChangeBehaviour, cursor }: FinishOptions = {},
  ): ChangeSet | [Conflict, ...Conflict[]] {
    if (this.#refusal) return [{ kind: "syntax", refusal: this.#refusal }];
    const draft = this.draft();
    const conflicts = verify(draft);
    const [first, ...rest] = conflicts.filter(({ kind }) => !mayChangeBehaviour || kind === "syntax");
    if (first) return [first, ...rest];
    const dangling = conflicts.map(({ refusal }) => ({ message: refusal.reason, location: refusal.location }));
    const location = cursor && draft.locationOfName(cursor);
    return {
      description,
      changes: draft.changes,
      warnings: [...this.#warnings, ...dangling],
      ...(location && { location }),
    };
  }

  #editsOf(file: SourceFile): PieceEdit[] {
    return getOrMake(this.#edits, file, () => []);
  }

  #planFor(statement: Statement): StatementPlan {
    const plans = getOrMake(this.#blocks, blockOf(statement), () => new Map<Statement, StatementPlan>());
    return getOrMake(plans, statement, () => ({ before: [], after: [] }));
  }

  #unit(file: SourceFile | undefined): string {
    return indentUnit(file, this.snapshot.prefs.indent_size);
  }

  #keepPrintedLabel(edited: Node): void {
    for (const field of selfDocumentingFields(edited)) {
      if (this.#spelledOut.has(field)) continue;
      this.#spelledOut.add(field);
      for (const { start, end, text } of spellOut(field))
        this.#editsOf(fileOf(field)).push({ start, end, pieces: [{ text }], rank: 0 });
    }
  }
}
