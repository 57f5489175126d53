/** Edits the lists of `__all__`. */

import { dunderAllOf } from "../semantics/modules/dunder-all.ts";
import type { Constant } from "../syntax/ast.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";
import type { EditBuilder } from "./builder.ts";
import { verbatim } from "./code.ts";
import { indentAt, lineStart, nextLineStart, startsItsLine } from "./layout.ts";

export function entriesNamed(file: SourceFile, name: string): Constant[] {
  return dunderAllOf(file)?.entries.filter(({ value }) => value === name) ?? [];
}

/** It is an item of a display, or all that an `append` adds. */
export function isRemovable({ parent }: Constant): boolean {
  if (parent.kind === "Tuple") return parent.isParenthesized || parent.elts.length > 1;
  return parent.kind === "List" || (parent.kind === "Call" && parent.parent.kind === "Expr");
}

export function removeEntry(edits: EditBuilder, entry: Constant): void {
  const { parent } = entry;
  const file = fileOf(entry);
  const { text } = file;
  if (parent.kind === "Call" && parent.parent.kind === "Expr") edits.remove(parent.parent);
  if (parent.kind !== "List" && parent.kind !== "Tuple") return;
  const index = parent.elts.indexOf(entry);
  const [previous, next] = [parent.elts[index - 1], parent.elts[index + 1]];
  const lineEnd = nextLineStart(text, entry.end);
  const comma = /^\s*,/.exec(text.slice(entry.end, parent.end))?.[0].length ?? 0;
  const isPlainGap = (start: number, end: number) => !text.slice(start, end).includes("#");
  let span = { start: entry.start, end: entry.end + comma };
  if (startsItsLine(text, entry.start) && /^[ \t]*,?[ \t]*(#.*)?\n$/.test(text.slice(entry.end, lineEnd)))
    span = { start: lineStart(text, entry.start), end: lineEnd };
  else if (parent.kind === "Tuple" && parent.elts.length === 2 && previous && isPlainGap(previous.end, entry.start))
    span = { start: text.indexOf(",", previous.end) + 1, end: span.end };
  else if (next && isPlainGap(entry.end, next.start) && !(previous && text.slice(entry.end, next.start).includes("\n")))
    span = { start: entry.start, end: next.start };
  else if (previous && isPlainGap(previous.end, entry.start)) span = { start: previous.end, end: entry.end };
  edits.replace({ file, ...span }, "");
  // A tuple of one needs its comma.
  if (parent.kind === "Tuple" && parent.elts.length === 2 && next && !/^\s*,/.test(text.slice(next.end)))
    edits.insert(file, next.end, ",");
}

/** Adds a name at the end of the first list of `__all__`. False if there is no such list. */
export function addEntry(edits: EditBuilder, file: SourceFile, name: string): boolean {
  const { text } = file;
  const list = file.module.body.flatMap((statement) => {
    const target =
      statement.kind === "Assign"
        ? statement.targets[0]
        : statement.kind === "AnnAssign"
          ? statement.target
          : undefined;
    const value =
      target?.kind === "Name" && target.id === "__all__" && "value" in statement ? statement.value : undefined;
    return value?.kind === "List" || value?.kind === "Tuple" ? value : [];
  })[0];
  if (!list) return false;
  const last = list.elts.at(-1);
  const mark = last && text[last.start] === "'" ? "'" : '"';
  const entry = mark + name + mark;
  if (!last) edits.insert(file, list.end - 1, list.kind === "Tuple" ? `${entry},` : entry);
  else if (
    startsItsLine(text, last.start) &&
    /^[ \t]*,[ \t]*(#.*)?\n$/.test(text.slice(last.end, nextLineStart(text, last.end)))
  )
    edits.insert(file, nextLineStart(text, last.end), verbatim(`${indentAt(text, last.start)}${entry},\n`));
  else edits.insert(file, last.end, `, ${entry}`);
  return true;
}
