/** Text that may refer to a symbol although Python does not look it up: settings, entry points, code in strings. */
import type { Constant, Span } from "../../syntax/ast.ts";
import { ancestors, enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { perObject } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { Variable } from "../scopes/scope.ts";
import type { Candidate } from "./candidates.ts";
import { isParameter, type Part } from "./parts.ts";
import { pathParts, resolvePath } from "./strings.ts";

export interface Mention extends Span {
  readonly file: SourceFile;
  /** A string that is just the name; its dotted path; code in a string or a doctest. */
  readonly kind: "name" | "path" | "code";
}

const SETTINGS = /\.(toml|cfg|ini|ya?ml|json)$/;
const LARGEST_SETTINGS = 1_000_000;

const settingsAmong = perObject((paths: readonly string[]) => paths.filter((path) => SETTINGS.test(path)));

function isLocal(part: Part): part is Variable {
  return part instanceof Variable && part.scope.kind !== "module";
}

/** The dotted path that ends with the word at `span`, and whether more of it follows. */
function pathEndingAt(text: string, { start, end }: Span): { dotted: string[] | undefined; isInner: boolean } {
  const before = /[\p{L}\p{N}_.:]*$/u.exec(text.slice(Math.max(0, start - 200), start))?.[0] ?? "";
  return {
    dotted: pathParts(before + text.slice(start, end)),
    isInner: /^[.:][\p{L}_]/u.test(text.slice(end, end + 2)),
  };
}

function isPathOf(snapshot: Snapshot, file: SourceFile, span: Span, parts: ReadonlySet<Part>): boolean {
  const { dotted, isInner } = pathEndingAt(file.text, span);
  if (!dotted || (dotted.length === 1 && !isInner)) return false;
  return [true, false].some((isModule) =>
    resolvePath(snapshot, dotted, undefined, isModule).parts.some((part) => parts.has(part)),
  );
}

function isCode(file: SourceFile, string: Constant, { start }: Span): boolean {
  if (string.parent.kind === "Call" && /^(eval|exec)$/.test(lastName(string.parent.func) ?? "")) return true;
  const line = file.text.slice(file.text.lastIndexOf("\n", start) + 1, start);
  return /^\s*(>>>|\.\.\.) /.test(line) || /\{\w*(\.\w+)*\.$/.test(line);
}

/** A string can reach a local only through `locals()` and its kin, and a parameter through decorators and `**`. */
function canReachLocal(variable: Variable, { file, string }: Candidate, callers: ReadonlySet<SourceFile>): boolean {
  const { node } = variable.scope;
  if (!string) return false;
  if (enclosing(string, "FunctionDef") === node) {
    if (isParameter(variable) && [...ancestors(string)].some(({ kind }) => kind === "Decorator")) return true;
    if (/\b(locals\(|vars\(\)|eval\(|exec\()/.test(file.text.slice(node.start, node.end)))
      return string.parent.kind !== "Expr";
  }
  return isParameter(variable) && callers.has(file) && string.value === variable.name;
}

/** Which of the words in plain strings may mean the symbol. `callers` are the files that call its function with `**`. */
export function mentionsInStrings(
  snapshot: Snapshot,
  words: readonly Candidate[],
  parts: ReadonlySet<Part>,
  callers: ReadonlySet<SourceFile>,
): Mention[] {
  const locals = [...parts].filter(isLocal);
  const withDoctest = new Set<SourceFile>();
  return words.flatMap((word): Mention[] => {
    const { file, start, end, string } = word;
    if (!string) return [];
    const isWhole = string.value.length === end - start;
    if (locals.length === parts.size) {
      return locals.some((each) => canReachLocal(each, word, callers))
        ? [{ file, start, end, kind: isWhole ? "name" : "code" }]
        : [];
    }
    if (isWhole) return [{ file, start, end, kind: "name" }];
    if (string.parent.kind !== "Expr" && pathParts(string.value) && isPathOf(snapshot, file, word, parts))
      return [{ file, start, end, kind: "path" }];
    if (!isCode(file, string, word) || (string.parent.kind === "Expr" && withDoctest.has(file))) return [];
    // One word is enough to send the reader to a file's doctests.
    if (string.parent.kind === "Expr") withDoctest.add(file);
    return [{ file, start, end, kind: "code" }];
  });
}

/** The dotted paths of the symbol in files of settings, such as the entry points of `pyproject.toml`. */
export function mentionsInSettings(snapshot: Snapshot, name: string, parts: ReadonlySet<Part>): Mention[] {
  if ([...parts].every(isLocal)) return [];
  return settingsAmong(snapshot.files()).flatMap((path) => {
    const file = snapshot.file(path);
    if (!file || file.text.length > LARGEST_SETTINGS) return [];
    const spans = file.wordSpans(name).filter((span) => isPathOf(snapshot, file, span, parts));
    return spans.map((span): Mention => ({ file, ...span, kind: "path" }));
  });
}
