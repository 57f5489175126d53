/** Where new import statements go. */

import { loadEffectOf } from "../../semantics/loading/effects.ts";
import { modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { isTypeCheckingBlock } from "../../semantics/loading/timing.ts";
import { getOrMake } from "../../semantics/memo.ts";
import type { FunctionDef, Module, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { docstringOf } from "../../syntax/strings.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import type { EditBuilder } from "../builder.ts";
import { type Code, concat, joined, plain, verbatim } from "../code.ts";
import type { Substitution } from "../copy.ts";
import {
  blankLinesAfter,
  blankLinesBefore,
  gapAfterHeader,
  indentAt,
  isDefinition,
  lineMates,
  nextLineStart,
  startWithComments,
} from "../layout.ts";
import { GROUPS, groupOf, groupOfStatement } from "./groups.ts";
import { type ImportSpec, type ImportStatement, importOf, importStatements, isImport, isSameImport } from "./spec.ts";
import type { StatementChanges } from "./statement-changes.ts";

/** The statements of a module or a function, less its docstring. */
export function codeOf(owner: Module | FunctionDef): readonly Statement[] {
  return owner.body.slice(docstringOf(owner) ? 1 : 0);
}

/** The top-level imports that come before `offset` and before the first definition. */
export function leadingImports(file: SourceFile, offset = file.text.length): ImportStatement[] {
  const { body } = file.module;
  const limit = Math.min(offset, body.find(isDefinition)?.start ?? offset);
  return body.filter(isImport).filter(({ end }) => end <= limit);
}

/** The last of the statements that open the file: its docstring, its imports, and blocks that hold nothing else. */
export function endOfHeader(file: SourceFile): Statement | undefined {
  const { body } = file.module;
  const holdsImport = (statement: Statement): boolean =>
    isImport(statement) ||
    isTypeCheckingBlock(statement) ||
    ((statement.kind === "Try" || statement.kind === "If") && statement.body.some(holdsImport));
  const last = leadingImports(file).at(-1);
  let index = last ? body.indexOf(last) : body.length - codeOf(file.module).length - 1;
  for (let next = body[index + 1]; next && holdsImport(next); next = body[index + 1]) index++;
  return body[index];
}

export interface TopImports {
  readonly plain: readonly ImportSpec[];
  /** Those for `if TYPE_CHECKING:`. */
  readonly typing: readonly ImportSpec[];
  /** How the file spells that flag. */
  readonly flag: string;
  /** They must stand before this offset. */
  readonly before: number;
  /** Code to put just after the docstring and all the imports. */
  readonly definition?: Code | undefined;
}

export function typeCheckingBlockOf(file: SourceFile): Statement | undefined {
  return file.module.body.find(isTypeCheckingBlock);
}

/** Adds imports after the file's leading ones. */
export function addAtTop(changes: StatementChanges, file: SourceFile, imports: TopImports): void {
  const { edits } = changes;
  const split = edits.snapshot.prefs.split_imports;
  const leading = leadingImports(file, imports.before);
  const isFuture = (spec: ImportSpec) => spec.from === "__future__";
  const fresh: ImportSpec[] = [];
  for (const spec of imports.plain.toSorted((a, b) => Number(isFuture(b)) - Number(isFuture(a)))) {
    const sharesSource = (other: ImportSpec) =>
      other.name !== "*" && isSameImport(edits.snapshot, file, spec, { ...spec, from: other.from });
    const mate = leading.flatMap(({ names }) => names).find((alias) => changes.specsFor(alias).some(sharesSource));
    const from = mate && changes.specsFor(mate).find(sharesSource)?.from;
    if (mate && from !== undefined && spec.name !== "*" && !split) changes.append(importOf(mate), { ...spec, from });
    else if (isFuture(spec) && leading[0]) edits.insertBefore(leading[0], plain(importStatements([spec]).join("")));
    else fresh.push(spec);
  }
  const seats = new Map<ImportStatement | undefined, ImportSpec[]>();
  for (const spec of fresh) getOrMake(seats, endOfGroup(edits.snapshot, leading, spec), () => []).push(spec);
  for (const [seat, specs] of seats) if (seat) changes.follow(seat, importStatements(specs, split).join("\n"));
  const rank = (spec: ImportSpec) => GROUPS.indexOf(groupOf(edits.snapshot, file, spec));
  const lines = importStatements(
    (seats.get(undefined) ?? []).toSorted((a, b) => rank(a) - rank(b)),
    split,
  );
  const block = typeCheckingBlockOf(file);
  const last = block?.kind === "If" ? block.body.at(-1) : undefined;
  const typed = importStatements(imports.typing, split);
  if (isImport(last)) for (const spec of imports.typing) changes.append(last, spec);
  else if (last) for (const line of typed) edits.insertAfter(last, plain(line));
  else if (typed.length > 0)
    lines.push("", `if ${imports.flag}:`, ...typed.map((line) => `\t${line.replaceAll("\n", "\n\t")}`));
  const anchor = leading.at(-1);
  const { definition } = imports;
  const header = endOfHeader(file);
  const opens = !header || !codeOf(file.module).includes(header);
  const text = lines.join("\n");
  if (anchor && text) changes.follow(anchor, text);
  const parts = [...(text && !anchor ? [text.replace(/^\n/, "")] : []), ...(definition && opens ? [definition] : [])];
  if (parts.length > 0) openWith(edits, file, joined(parts, "\n\n\n"), definition !== undefined && opens);
  if (definition && header && !opens) changes.define(header, definition);
}

/** In a file that sets its groups of imports apart, the end of the one that `spec` belongs to, unless that is the last. */
function endOfGroup(
  snapshot: Snapshot,
  leading: readonly ImportStatement[],
  spec: ImportSpec,
): ImportStatement | undefined {
  const [first] = leading;
  if (!first) return undefined;
  const file = fileOf(first);
  const group = groupOf(snapshot, file, spec);
  const end = leading.findLast((statement) => groupOfStatement(snapshot, statement) === group);
  const below = end ? leading.slice(leading.indexOf(end) + 1) : [];
  if (!end || group === "project" || blankLinesAfter(file.text, nextLineStart(file.text, end.end)).count === 0)
    return undefined;
  // Code between the imports may prepare for the new one, and a star may bind its name again.
  const { body } = file.module;
  const isPlain = (each: ImportStatement, index: number) =>
    body[body.indexOf(end) + 1 + index] === each &&
    each.names[0]?.name.length !== 0 &&
    (group === "standard" || !loadsAnEffect(snapshot, each));
  return below.length > 0 && below.every(isPlain) ? end : undefined;
}

function loadsAnEffect(snapshot: Snapshot, { names }: ImportStatement): boolean {
  return names.flatMap((alias) => modulesLoadedBy(snapshot, alias)).some((module) => loadEffectOf(snapshot, module));
}

/** Where the file's code starts. A comment that opens the file speaks of the file, unless a definition follows it. */
export function topOffset({ module, text }: SourceFile): number {
  const [first] = codeOf(module);
  if (!first) return text.length;
  return docstringOf(module) || isDefinition(first) ? startWithComments(first) : outerSpan(first).start;
}

function openWith(edits: EditBuilder, file: SourceFile, code: Code, endsInDefinition: boolean): void {
  const { text, module } = file;
  const [first] = codeOf(module);
  const docstring = docstringOf(module) && module.body[0];
  if (docstring && (!first || lineMates(docstring).length > 1)) {
    edits.insertAfter(docstring, concat(first ? "" : "\n", code));
  } else if (!first) edits.insert(file, text.length, concat(/[^\n]$/.test(text) ? "\n" : "", code, "\n"));
  else {
    const start = topOffset(file);
    const above = blankLinesBefore(text, start);
    const wanted = isDefinition(first) || endsInDefinition ? 2 : 1;
    if (!docstring) edits.insert(file, start, concat(code, "\n".repeat(1 + wanted)));
    else edits.insert(file, above.start, concat("\n", code, "\n".repeat(1 + Math.max(0, wanted - above.count))));
  }
}

/** Adds imports at the start of a function's body. */
export function addInFunction(edits: EditBuilder, owner: FunctionDef, specs: readonly ImportSpec[]): void {
  const code = plain(importStatements(specs, edits.snapshot.prefs.split_imports).join("\n"));
  const [first] = codeOf(owner);
  const docstring = owner.body[0];
  if (docstring && docstring !== first) edits.insertAfter(docstring, code);
  else if (first && gapAfterHeader(owner.body)) edits.insertBefore(first, code);
  else if (first) {
    // Written as text, so that it comes before any statement that is added before the first.
    const file = fileOf(first);
    const start = startWithComments(first);
    const indent = indentAt(file.text, first.start);
    edits.insert(file, start, concat(verbatim(indent), code, verbatim("\n")));
  }
}

/** As `addInFunction`, for a function that is being copied. */
export function addInCopy(owner: FunctionDef, specs: readonly ImportSpec[]): Substitution {
  const lines = importStatements(specs, true);
  const [first] = codeOf(owner);
  if (!first) return [{ start: owner.end, end: owner.end }, plain(`; ${lines.join("; ")}`)];
  const separator = gapAfterHeader(owner.body) || lineMates(first)[0] !== first ? "; " : "\n";
  const { start } = outerSpan(first);
  return [
    { start, end: start },
    plain([...(separator === "\n" ? importStatements(specs) : lines), ""].join(separator)),
  ];
}
