/** LSP counts lines from 0, and columns in UTF-16 units. Offsets here are in UTF-16 units too. */
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver";
import type { Location } from "../protocol/places.ts";
import type { Span } from "../syntax/ast.ts";
import type { LineMap } from "../syntax/lines.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";

/** Undefined for what is not a local file. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export function uriOf(path: string): string {
  return pathToFileURL(path).href;
}

/** A position past the end of its line, or of the text, stands for that end. */
export function offsetOf(lines: LineMap, { line, character }: lsp.Position): number {
  return Math.min(lines.lineStart(line + 1) + Math.max(0, character), lines.lineEnd(line + 1));
}

function positionOf(lines: LineMap, offset: number): lsp.Position {
  const line = lines.lineOf(offset);
  return { line: line - 1, character: offset - lines.lineStart(line) };
}

export function rangeOf({ lines }: SourceFile, { start, end }: Span): lsp.Range {
  return { start: positionOf(lines, start), end: positionOf(lines, end) };
}

/** The word that holds an offset, or ends at it. With none, the span is empty. */
export function wordAt({ text, lines }: SourceFile, offset: number): Span {
  const before = [...text.slice(Math.max(lines.lineStart(lines.lineOf(offset)), offset - 512), offset)];
  const head = before.slice(before.findLastIndex((each) => !/\p{ID_Continue}/u.test(each)) + 1).join("");
  const tail = /^\p{ID_Continue}*/u.exec(text.slice(offset, offset + 512))?.[0] ?? "";
  return { start: offset - head.length, end: offset + tail.length };
}

/** Its range is the word that starts there. */
export function lspLocation(snapshot: Snapshot, location: Location): lsp.Location {
  const file = snapshot.file(location.path);
  const start = file?.lines.offset(location);
  const position = { line: location.line - 1, character: location.column - 1 };
  const range = file && start !== undefined ? rangeOf(file, { start, end: wordAt(file, start).end }) : undefined;
  return { uri: uriOf(location.path), range: range ?? { start: position, end: position } };
}
