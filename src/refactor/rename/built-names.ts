/** Warnings of strings from which a name or a path is put together. */
import { join } from "node:path";
import { quote } from "../../edits/refusal.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { isImportOnly } from "../../semantics/references/closure.ts";
import { isBuiltPath } from "../../semantics/references/paths.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Constant, Expression, Span } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { callsOf } from "./reflection.ts";
import type { Renaming } from "./renaming.ts";

const PACKAGING = ["pyproject.toml", "setup.cfg", "MANIFEST.in", "tox.ini", "Makefile"];

export function warnOfBuiltNames(renaming: Renaming): void {
  const parts = [...renaming.references.parts];
  if (parts.every((part) => part instanceof Variable && part.scope.kind !== "module")) return;
  warnOfPieces(renaming);
  for (const part of parts) {
    if (part instanceof PyModule) warnOfFilePaths(renaming, part);
    else if (part instanceof Variable && part.scope.kind === "module" && !isImportOnly(part))
      warnOfComputedGlobals(renaming, part);
  }
}

/** As in `"width height".split()`. */
function isWordList({ parent, value }: Constant, name: string): boolean {
  return lastName(parent) === "split" && value !== name && value.split(/[\s,]+/).includes(name);
}

/** The name in a list of words, or in a path such as `patch(f"{MODULE}.send")`. */
function warnOfPieces({ edits, occurrences, references, symbol: { name } }: Renaming): void {
  const { snapshot } = edits;
  const changed = new Map<SourceFile, Set<number>>();
  for (const { file, start } of occurrences) getOrMake(changed, file, () => new Set()).add(start);
  for (const file of references.paths.flatMap((path) => snapshot.file(path) ?? [])) {
    for (const span of file.wordSpans(name)) {
      if (changed.get(file)?.has(span.start) || file.text[span.end] === "(") continue;
      const string = nodeAt(file.module, span.start);
      if (string.kind === "JoinedStr" && isBuiltPath(snapshot, string))
        edits.warn(`${quote(string)} may be a path to \`${name}\`. It is left as it is.`, { file, ...span });
      else if (string.kind === "Constant" && isWordList(string, name))
        edits.warn(`\`${name}\` is also in this list of words, which is left as it is.`, { file, ...span });
    }
  }
}

/** A module's file or folder may be named by its path, in a string or in the files that package the project. */
function warnOfFilePaths({ edits, symbol: { name } }: Renaming, { isPackage }: PyModule): void {
  const { snapshot } = edits;
  const tail = isPackage ? "/" : ".py";
  const isPath = (file: SourceFile, { start, end }: Span) => {
    const { text, path } = file;
    if (!text.startsWith(tail, end) || /https?:\S*$/.test(text.slice(Math.max(0, start - 200), start))) return false;
    const node = snapshot.isPython(path) ? nodeAt(file.module, start) : undefined;
    return !node || (node.kind === "Constant" && node.parent.kind !== "Expr");
  };
  const packaging = PACKAGING.map((each) => join(snapshot.root, each)).filter((path) => snapshot.kind(path) === "file");
  for (const file of [...snapshot.filesMentioning(name), ...packaging].flatMap((path) => snapshot.file(path) ?? [])) {
    const span = file.wordSpans(name).find((each) => isPath(file, each));
    if (span) edits.warn(`This path has \`${name}${tail}\` in it, and is left as it is.`, { file, ...span });
  }
}

/** It builds a string from a piece with which `name` starts or ends, as `"cmd_" + word` and `f"{word}_hook"` do. */
function mayBuild(key: Expression | undefined, name: string): boolean {
  if (key?.kind !== "BinOp" && key?.kind !== "JoinedStr" && key?.kind !== "Call") return false;
  const text = textOf(key);
  const [start, end] = [/^f?["'](\w+)/.exec(text)?.[1], /(?:["'}]|%s)(\w+)["'](?:$|\s*%|\.format)/.exec(text)?.[1]];
  return Boolean(start ?? end) && name.startsWith(start ?? "") && name.endsWith(end ?? "");
}

function warnOfComputedGlobals({ edits, symbol: { name } }: Renaming, { scope }: Variable): void {
  const { snapshot } = edits;
  const home = fileOf(scope.node);
  const keys = callsOf(home, "globals").map(({ parent }) =>
    parent.kind === "Subscript" ? parent.slice : parent.parent?.kind === "Call" ? parent.parent.args[0] : undefined,
  );
  const prefix = /^_*[^_]+_/.exec(name)?.[0];
  // Other files choose among a family of names.
  const isOneOfMany = prefix && [...scope.variables.keys()].some((each) => each !== name && each.startsWith(prefix));
  const files = new Set([
    home,
    ...(isOneOfMany ? snapshot.filesMentioning(prefix) : []).map((path) => snapshot.file(path)),
  ]);
  for (const call of [...files].flatMap((file) => (file?.text.includes("getattr(") ? callsOf(file, "getattr") : []))) {
    const [object, key] = call.args;
    if (!object || !mayBuild(key, name)) continue;
    const isHome = modulesNamedBy(snapshot, object).some(({ file }) => file === home);
    if (isHome || (fileOf(call) === home && /\bmodules\[/.test(textOf(object)))) keys.push(key);
  }
  const key = keys.find((each) => mayBuild(each, name));
  if (key) edits.warn(`${quote(key)} may build the name \`${name}\`. It is left as it is.`, key);
}
