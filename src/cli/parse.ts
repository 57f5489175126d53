/** `ropewalk parse`: each file's errors and nodes, in the terms of CPython's `ast`. */
import { readFileSync, statSync } from "node:fs";
import { messageOf } from "../protocol/errors.ts";
import type { Position } from "../protocol/places.ts";
import type { Module, Node, SyntaxProblem } from "../syntax/ast.ts";
import { decode } from "../syntax/encoding.ts";
import { LineMap } from "../syntax/lines.ts";
import { parse } from "../syntax/parse.ts";
import { isExpression, isPattern, isStatement, walk } from "../syntax/walk.ts";
import { MAX_FILE_BYTES } from "../workspace/disk.ts";

type Row = [kind: string, line: number, column: number, endLine: number, endColumn: number];

interface Problem extends Position {
  readonly message: string;
}

interface Report {
  readonly errors: Problem[];
  readonly warnings: Problem[];
  readonly nodes: Row[];
}

function astClass(node: Node): string | undefined {
  if (node.kind === "FormattedValue") return node.parent.kind === "TemplateStr" ? "Interpolation" : node.kind;
  if (node.kind === "Try" && node.isStar) return "TryStar";
  if (isStatement(node)) return "isAsync" in node && node.isAsync ? `Async${node.kind}` : node.kind;
  return isExpression(node) || isPattern(node) ? node.kind : undefined;
}

function rows(module: Module, text: string, lines: LineMap): Row[] {
  // `LineMap.position` counts from the start of the line, which is quadratic over the nodes of one huge line.
  const pairs = new Uint32Array(text.length + 1);
  for (let at = 0; at < text.length; at++)
    pairs[at + 1] = (pairs[at] ?? 0) + Number((text.codePointAt(at) ?? 0) > 0xffff);
  const place = (offset: number): [number, number] => {
    const line = lines.lineOf(offset);
    const start = lines.lineStart(line);
    return [line, offset - start + 1 - ((pairs[offset] ?? 0) - (pairs[start] ?? 0))];
  };
  const found: Row[] = [];
  walk(module, (node) => {
    const kind = astClass(node);
    if (kind) found.push([kind, ...place(node.start), ...place(node.end)]);
  });
  return found;
}

function unread(message: string): Report {
  return { errors: [{ line: 1, column: 1, message }], warnings: [], nodes: [] };
}

function report(path: string): Report {
  let bytes: Buffer;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) return unread("This is a folder, not a file.");
    if (stats.size > MAX_FILE_BYTES) return unread("The file is over the limit of 16 MB.");
    bytes = readFileSync(path);
  } catch (error) {
    return unread(`The file can't be read: ${messageOf(error)}`);
  }
  const { text, problem } = decode(bytes);
  const parsed = parse(text);
  const lines = new LineMap(text);
  const problems: SyntaxProblem[] = problem ? [problem, ...parsed.errors] : [...parsed.errors];
  const placed = (minor: boolean) =>
    problems
      .filter(({ isMinor = false }) => isMinor === minor)
      .map(({ offset, message }) => ({ ...lines.position(offset), message }));
  return { errors: placed(false), warnings: placed(true), nodes: rows(parsed.module, text, lines) };
}

/** Prints one JSON line for each file. The exit status is 1 if any has an error. */
export function runParse(paths: string[]): number {
  let status = 0;
  for (const path of paths) {
    const { errors, warnings, nodes } = report(path);
    if (errors.length > 0) status = 1;
    process.stdout.write(`${JSON.stringify({ path, errors, warnings, nodes })}\n`);
  }
  return status;
}
