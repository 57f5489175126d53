/** The documents that the editor has open. */
import type * as lsp from "vscode-languageserver";
import type { Buffers } from "../session/buffers.ts";
import { normalizeLineEnds } from "../syntax/line-ends.ts";
import { LineMap } from "../syntax/lines.ts";
import { offsetOf } from "./positions.ts";

interface Document {
  /** As the editor spells it. */
  readonly uri: string;
  readonly version: number;
  readonly text: string;
}

function changed(text: string, change: lsp.TextDocumentContentChangeEvent): string {
  if (!("range" in change)) return normalizeLineEnds(change.text);
  const lines = new LineMap(text);
  const [start, end] = [offsetOf(lines, change.range.start), offsetOf(lines, change.range.end)];
  return text.slice(0, start) + normalizeLineEnds(change.text) + text.slice(end);
}

/** Paths are canonical. */
export class Documents {
  private readonly open = new Map<string, Document>();

  constructor(private readonly buffers: Buffers) {}

  at(path: string): Document | undefined {
    return this.open.get(path);
  }

  put(path: string, { uri, version, text }: Document): void {
    const document = { uri, version, text: normalizeLineEnds(text) };
    this.open.set(path, document);
    this.buffers.set(path, document.text);
  }

  change({ textDocument: { uri, version }, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    for (const [path, { text }] of this.named(uri)) {
      this.put(path, { uri, version, text: contentChanges.reduce(changed, text) });
    }
  }

  close(uri: string): void {
    for (const [path] of this.named(uri)) {
      this.open.delete(path);
      this.buffers.set(path, undefined);
    }
  }

  private named(uri: string): [string, Document][] {
    return [...this.open].filter(([, document]) => document.uri === uri);
  }
}
