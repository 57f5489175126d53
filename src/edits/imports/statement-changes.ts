/** Changes the names of import statements where they stand, and keeps their layout and comments. */
import { isTypeCheckingBlock } from "../../semantics/loading/timing.ts";
import { getOrMake } from "../../semantics/memo.ts";
import type { Alias, If, ImportFrom, Span, Statement } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { EditBuilder } from "../builder.ts";
import { type Code, concat, plain, verbatim } from "../code.ts";
import {
  blankLinesAfter,
  endWithComments,
  indentAt,
  lineMates,
  lineStart,
  nextLineStart,
  startsItsLine,
} from "../layout.ts";
import {
  aliasText,
  fromOf,
  type ImportSpec,
  type ImportStatement,
  importOf,
  importStatements,
  importText,
  isImport,
  specOf,
} from "./spec.ts";

/** What stands between `from` and `import`, without the white space around it. */
export function sourceSpan(statement: ImportFrom): Span {
  const { text } = fileOf(statement);
  const head = /from((?:\s|\\\n)*)((?:\.(?:(?:\s|\\\n)*(?=\.))?)*)/y;
  head.lastIndex = statement.start;
  const [all = "", , dots = ""] = head.exec(text) ?? [];
  const end = statement.start + all.length;
  return { start: end - dots.length, end: statement.module.at(-1)?.end ?? end };
}

/** The alias's whole line, if it stands alone there between parentheses. */
function ownLine(alias: Alias): Span | undefined {
  const { text } = fileOf(alias);
  const end = nextLineStart(text, alias.end);
  const isAlone = startsItsLine(text, alias.start) && /^[ \t]*,?[ \t]*(#.*)?\n$/.test(text.slice(alias.end, end));
  return isAlone && end < alias.parent.end ? { start: lineStart(text, alias.start), end } : undefined;
}

/** The comment that ends its line, with the space before it. */
export function commentAfter(node: Alias | ImportStatement): string {
  const { text } = fileOf(node);
  return /^[ \t]*,?([ \t]*#.*)/.exec(text.slice(node.end, nextLineStart(text, node.end)))?.[1] ?? "";
}

/** That comment, if it speaks to a linter and so must follow each name that leaves the statement. */
export function directiveAfter(statement: ImportStatement): string {
  const comment = commentAfter(statement);
  return /#\s*(noqa|type:|pylint:)/.test(comment) ? comment : "";
}

export class StatementChanges {
  readonly #replaced = new Map<Alias, readonly ImportSpec[]>();
  readonly #appended = new Map<ImportStatement, ImportSpec[]>();
  readonly #following = new Map<ImportStatement, string>();
  readonly #definitions = new Map<Statement, Code>();

  constructor(readonly edits: EditBuilder) {}

  /** With no specs, the name goes. */
  replace(alias: Alias, specs: readonly ImportSpec[]): void {
    this.#replaced.set(alias, specs);
  }

  /** What the alias will be. */
  specsFor(alias: Alias): readonly ImportSpec[] {
    return this.#replaced.get(alias) ?? [specOf(alias)];
  }

  isChanged(alias: Alias): boolean {
    return this.#replaced.has(alias);
  }

  /** Adds a name to the statement, or in a new statement just after it. */
  append(statement: ImportStatement, spec: ImportSpec): void {
    getOrMake(this.#appended, statement, () => []).push(spec);
  }

  /** Adds lines after the statement's own. */
  follow(statement: ImportStatement, lines: string): void {
    this.#following.set(statement, lines);
  }

  /** Adds a definition after the last statement of a file's header, and after any imports that join the header. */
  define(header: Statement, code: Code): void {
    this.#definitions.set(header, code);
  }

  isRemoved(statement: ImportStatement): boolean {
    return !this.#appended.has(statement) && statement.names.every((alias) => this.specsFor(alias).length === 0);
  }

  /** The `if TYPE_CHECKING:` blocks of which nothing stays. */
  emptiedBlocks(): If[] {
    const owners = new Set([...this.#replaced.keys()].map((alias) => importOf(alias).parent));
    return [...owners]
      .filter((owner): owner is If => isTypeCheckingBlock(owner))
      .filter(({ isElif, orelse }) => !isElif && orelse.length === 0)
      .filter(({ body }) => body.every((each) => isImport(each) && this.isRemoved(each)));
  }

  flush(): void {
    const emptied = this.emptiedBlocks();
    for (const block of emptied) this.edits.remove(block);
    for (const statement of new Set([...[...this.#replaced.keys()].map(importOf), ...this.#appended.keys()])) {
      if (!this.isRemoved(statement)) this.#rewrite(statement);
      else if (!emptied.some((block) => block === statement.parent)) this.edits.remove(statement);
    }
    for (const [statement, lines] of this.#following) {
      const file = fileOf(statement);
      const lineEnd = file.text.indexOf("\n", statement.end);
      if (this.isRemoved(statement) || lineMates(statement).length > 1 || lineEnd < 0)
        this.edits.insertAfter(statement, plain(lines));
      // Before the line break, so that they come before any other code that is added after the same import.
      else this.edits.insert(file, lineEnd, `\n${lines}`);
    }
    for (const [header, code] of this.#definitions) {
      const { text, module } = fileOf(header);
      const gap = blankLinesAfter(text, endWithComments(header));
      const trail = "\n".repeat(gap.end < text.length ? Math.max(0, 2 - gap.count) : 0);
      const goes = (each: Statement) => isImport(each) && this.isRemoved(each) && !this.#following.has(each);
      const isAlone = module.body.slice(0, module.body.indexOf(header) + 1).every(goes);
      this.edits.insertAfter(header, concat(isAlone ? "" : "\n\n", code, trail));
    }
    this.#definitions.clear();
    this.#following.clear();
    this.#replaced.clear();
    this.#appended.clear();
  }

  #rewrite(statement: ImportStatement): void {
    const appended = this.#appended.get(statement) ?? [];
    const all = [...statement.names.flatMap((alias) => this.specsFor(alias)), ...appended];
    const own = fromOf(statement);
    const from = own === undefined || all.some((spec) => spec.from === own) ? own : (all[0]?.from ?? own);
    const isStar = statement.names[0]?.name.length === 0;
    const stays = (spec: ImportSpec) => spec.from === from && (spec.name === "*") === isStar;
    const kept = statement.names.filter((alias) => this.specsFor(alias).some(stays));
    const last = kept.at(-1);
    const { split_imports: split } = this.edits.snapshot.prefs;
    if (!last) {
      const comments = statement.names.filter(ownLine).map(commentAfter).join("");
      const [first, ...rest] = importStatements(all, split);
      this.edits.replace(statement, plain([first + comments, ...rest].join("\n")));
      return;
    }
    const file = fileOf(statement);
    if (statement.kind === "ImportFrom" && from !== undefined && from !== own) {
      const span = sourceSpan(statement);
      const [before, after] = [span.start - 1, span.end].map((at) => (/\w/.test(file.text[at] ?? "") ? " " : ""));
      this.edits.replace({ file, ...span }, `${before}${from}${after}`);
    }
    const joins = (spec: ImportSpec) => stays(spec) && from !== undefined && !split;
    // A plain `import` gets no more names than it has.
    const staying = kept.map((alias) => [
      ...this.specsFor(alias)
        .filter(stays)
        .slice(0, from === undefined ? 1 : undefined),
      ...(alias === last ? appended.filter(joins) : []),
    ]);
    for (const [index, alias] of kept.entries()) this.#respell(alias, staying[index] ?? []);
    let first: Alias | undefined;
    for (const [index, alias] of statement.names.entries()) {
      first = kept.includes(alias) ? undefined : (first ?? alias);
      const next = statement.names[index + 1];
      if (first && (!next || kept.includes(next))) this.edits.replace({ file, ...spanToCut(first, alias) }, "");
    }
    const leaving = all.filter((spec) => !staying.flat().some((each) => importText(each) === importText(spec)));
    const directive = directiveAfter(statement);
    const comments = statement.names.filter((alias) => !kept.includes(alias) && this.specsFor(alias).length > 0);
    const note = lineMates(statement).length > 1 ? "" : directive + comments.filter(ownLine).map(commentAfter).join("");
    for (const [index, text] of importStatements(leaving, split).entries())
      this.edits.insertAfter(statement, plain(index === 0 ? text + note : text));
  }

  #respell(alias: Alias, specs: readonly ImportSpec[]): void {
    const file = fileOf(alias);
    const [first = "", ...others] = [...new Set(specs.map(aliasText))];
    if (first !== aliasText(specOf(alias))) this.edits.replace({ file, start: alias.start, end: alias.end }, first);
    if (others.length === 0) return;
    const line = ownLine(alias);
    if (line && /^[ \t]*,/.test(file.text.slice(alias.end, line.end))) {
      const indent = indentAt(file.text, alias.start);
      this.edits.insert(file, line.end, verbatim(others.map((name) => `${indent}${name},\n`).join("")));
    } else this.edits.insert(file, alias.end, others.map((name) => `, ${name}`).join(""));
  }
}

/** The text to cut so that the names from `first` to `last` leave their statement, in which others stay. */
function spanToCut(first: Alias, last: Alias): Span {
  const { text } = fileOf(first);
  const { names, end } = importOf(first);
  const [previous, next] = [names[names.indexOf(first) - 1], names[names.indexOf(last) + 1]];
  const lineEnd = nextLineStart(text, last.end);
  const ending = lineEnd < end ? /^[ \t]*(,?)[ \t]*(#.*)?\n$/.exec(text.slice(last.end, lineEnd)) : null;
  if (startsItsLine(text, first.start) && ending && (ending[1] || !next))
    return { start: lineStart(text, first.start), end: lineEnd };
  const [above, below] = [previous && text.slice(previous.end, first.start), next && text.slice(last.end, next.start)];
  const backward = previous && !ownLine(previous) && !above?.includes("#") && { start: previous.end, end: last.end };
  const forward = next && !below?.includes("#") && { start: first.start, end: next.start };
  const comma = /^(?:\s|\\\n|#.*\n)*,/.exec(text.slice(last.end, end))?.[0] ?? "";
  return (
    (below?.includes("\n") ? backward || forward : forward || backward) || {
      start: first.start,
      end: last.end + comma.length,
    }
  );
}
