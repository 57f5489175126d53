/** The places in a file that spell a name, and what each may stand for. */
import type { Constant, NameToken, Span } from "../../syntax/ast.ts";
import { commentAt, nodeAt } from "../../syntax/locate.ts";
import { stringToken } from "../../syntax/strings.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { globalsNamed, importedBy } from "../modules/globals.ts";
import { sourceOfImport } from "../modules/resolution.ts";
import { tokenAt } from "../scopes/annotations.ts";
import { isVariableToken, storedName } from "../scopes/variables.ts";
import { servesNamesLazily } from "./attributes.ts";
import { resolveInFormat } from "./formats.ts";
import { merged, NOTHING, type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";
import { resolveInString } from "./strings.ts";
import { resolveToken } from "./symbol.ts";

/** How a place spells the name. Which of these can be the symbol depends on what kind of thing that is. */
export type Role = "variable" | "import" | "attribute" | "keyword" | "string" | "comment";

export interface Candidate extends Span {
  readonly file: SourceFile;
  readonly role: Role;
  readonly token?: NameToken;
  readonly string?: Constant;
  /** Where the word is in the string's value. */
  readonly index: number;
}

function roleOf(token: NameToken): Role {
  if (isVariableToken(token)) return "variable";
  const { kind } = token.parent;
  return kind === "Keyword" ? "keyword" : kind === "Attribute" || kind === "MatchKeyword" ? "attribute" : "import";
}

/** The names and the words in plain strings that are stored as `stored`, and spelled in one of the `spellings`. */
export function candidatesIn(file: SourceFile, spellings: readonly string[], stored: string): Candidate[] {
  const found: Candidate[] = [];
  for (const word of spellings) {
    for (const { start, end } of file.wordSpans(word)) {
      const token = tokenAt(file.module, start);
      if (token?.start === start) {
        const role = roleOf(token);
        if ((role === "keyword" ? token.id : storedName(token)) === stored)
          found.push({ file, start, end, role, token, index: 0 });
        continue;
      }
      const string = nodeAt(file.module, start);
      if (isInTypeComment(file, start)) found.push({ file, start, end, role: "comment", index: 0 });
      if (string.kind !== "Constant" || string.type !== "str") continue;
      const part = string.parts.find((each) => each.start <= start && start < each.end);
      if (part)
        found.push({ file, start, end, role: "string", string, index: indexInValue(file, string, part, start) });
    }
  }
  return spellings.length > 1 ? found.sort((a, b) => a.start - b.start) : found;
}

/** A bare name in `# type: …`, which type checkers read. */
function isInTypeComment(file: SourceFile, offset: number): boolean {
  const before = file.text.slice(file.text.lastIndexOf("\n", offset) + 1, offset);
  return /#\s*type:(?!\s*ignore\b)[^#]*(?<!\.)$/.test(before) && commentAt(file.parsed, offset) !== undefined;
}

/** Exact where the string has no escapes, as no name or dotted path does. */
function indexInValue({ text }: SourceFile, string: Constant, part: Span, offset: number): number {
  const contents = string.parts.slice(0, string.parts.indexOf(part) + 1).map((each) => stringToken(text, each).content);
  return contents.reduce((sum, { start, end }) => sum + Math.min(end, offset) - start, 0);
}

/** Undefined for a word in a string that is only data. */
export function resolveCandidate(
  snapshot: Snapshot,
  { file, start, end, token, string, index }: Candidate,
): Resolution | undefined {
  if (token) return merged([resolveToken(snapshot, token), isLazilyImported(snapshot, token) ? UNKNOWN : NOTHING]);
  const word = file.text.slice(start, end);
  if (!string) return resolvedTo(snapshot, globalsNamed(snapshot, file, word));
  if (string.parent.kind === "Expr") return undefined;
  return resolveInFormat(snapshot, string, start, word) ?? resolveInString(snapshot, string, index, word);
}

function isLazilyImported(snapshot: Snapshot, token: NameToken): boolean {
  const alias = token.parent;
  if (alias.kind !== "Alias" || alias.parent.kind !== "ImportFrom" || token === alias.asname) return false;
  return (
    importedBy(snapshot, alias).length === 0 && servesNamesLazily(snapshot, sourceOfImport(snapshot, alias.parent))
  );
}
