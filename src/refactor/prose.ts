import { endWithComments } from "../edits/layout.ts";
import type { Place } from "../edits/refusal.ts";
import { partOf } from "../semantics/references/parts.ts";
import type { Occurrence, References } from "../semantics/references/search.ts";
import type { PySymbol } from "../semantics/references/symbol.ts";
import { tokenAt } from "../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf, Variable } from "../semantics/scopes/scope.ts";
import type { Span } from "../syntax/ast.ts";
import { commentAt, nodeAt, outerSpan } from "../syntax/locate.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../workspace/source-file.ts";

/** The symbol's name as a whole word, in the comments and strings from which it can be seen. None is an occurrence. */
export function wordsInProse(
  snapshot: Snapshot,
  symbol: PySymbol,
  references: References,
  occurrences: readonly Occurrence[],
): Place[] {
  const key = ({ file, start }: Place) => `${start} ${file.path}`;
  const words = visibleRanges(references, occurrences).flatMap((range) =>
    range.file
      .wordSpans(symbol.name, range)
      .map((span) => ({ file: range.file, ...span }))
      .filter((word) => isProse(word.file, word) && !isShadowed(snapshot, symbol, references, word)),
  );
  const found = new Map<string, Place>([...words, ...references.mentions].map((word) => [key(word), word]));
  for (const occurrence of references.occurrences) found.delete(key(occurrence));
  return [...found.values()];
}

/** A local's function, and for anything else the files that use it. */
function visibleRanges(references: References, occurrences: readonly Occurrence[]): Place[] {
  const parts = [...references.parts];
  const locals = parts.filter((part) => part instanceof Variable).filter(({ scope }) => scope.kind !== "module");
  if (locals.length < parts.length)
    return [...new Set(occurrences.map(({ file }) => file))].map((file) => ({ file, start: 0, end: file.text.length }));
  return locals.map(({ scope: { node } }) => ({
    file: fileOf(node),
    start: outerSpan(node).start,
    end: node.kind === "FunctionDef" ? endWithComments(node) : node.end,
  }));
}

function isProse(file: SourceFile, word: Span): boolean {
  if (commentAt(file.parsed, word.start)) return true;
  const node = nodeAt(file.module, word.start);
  if (!("parts" in node) || tokenAt(file.module, word.start)) return false;
  // A string's prefix, and the letter of an escape, are no words.
  return (
    file.text[word.start - 1] !== "\\" &&
    node.parts.some(
      ({ start, end }) => start < word.start && word.end < end && /["']/.test(file.text.slice(start, word.start)),
    )
  );
}

/** A function with a local of that name speaks of its own. */
function isShadowed(snapshot: Snapshot, symbol: PySymbol, references: References, { file, start }: Place): boolean {
  const node = nodeAt(file.module, start);
  const variable = (node.kind === "FunctionDef" ? scopeInside(node) : scopeOf(node)).lookup(symbol.name);
  if (variable?.scope.kind !== "function" || references.parts.has(partOf(snapshot, variable))) return false;
  return file.text[start - 1] !== ".";
}
