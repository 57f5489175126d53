/** The names whose meaning a draft may have changed. The verifier looks at these and no others. */

import { basename, dirname } from "node:path";
import { isExported } from "../../semantics/modules/dunder-all.ts";
import { attributeNames, globalsNamed, hasStarImport } from "../../semantics/modules/globals.ts";
import { moduleAt, submodule } from "../../semantics/modules/module.ts";
import { tokensIn, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import type { NameToken } from "../../syntax/ast.ts";
import { normalizeName } from "../../syntax/names.ts";
import { stemOf } from "../../workspace/paths.ts";
import { withProgress } from "../../workspace/task.ts";
import type { Rewrite } from "../rewrite.ts";
import type { Draft } from "./draft.ts";
import type { Meanings } from "./meanings.ts";

const WORD = /[\p{XID_Start}_]\p{XID_Continue}*/gu;

function textsOf({ edits, before }: Rewrite): string[] {
  return edits.flatMap(({ start, end, text }) => [before?.text.slice(start, end) ?? "", text]);
}

function wordsOf(rewrite: Rewrite): Set<string> {
  return new Set([...new Set(textsOf(rewrite))].flatMap((text) => text.match(WORD) ?? []).map(normalizeName));
}

/** Edits that add no line and no block leave every other name in its scope, so only the words in them matter. */
function keepsStructure(draft: Draft, path: string, rewrite: Rewrite): boolean {
  const changesPackage =
    draft.moves.some((move) => dirname(move.path) !== dirname(move.to)) && rewrite.before?.path !== path;
  if (changesPackage && /\bfrom\s*\./.test(rewrite.before?.text ?? "")) return false;
  return rewrite.before !== undefined && textsOf(rewrite).every((text) => !/[\n*:]|\bfor\b/.test(text));
}

/** For each global or module name that other files may now see differently: whether any of them could see it before. */
function changedGlobals(draft: Draft, meanings: Meanings): Map<string, boolean> {
  const { before, after } = draft;
  const changed = new Map<string, boolean>();
  for (const path of [...draft.moves.flatMap(({ path, to }) => [path, to]), ...draft.removed]) {
    changed.set(basename(stemOf(path)), true);
  }
  for (const [path, rewrite] of draft.rewrites) {
    const [old, now] = [rewrite.before, after.file(path)];
    if (!old && /\.pyi?$/.test(path)) changed.set(basename(stemOf(path)), true);
    if (!old || !now || !/\.pyi?$/.test(path)) continue;
    const words = wordsOf(rewrite);
    const scopes = [old, now].map(({ module }) => scopeInside(module));
    const touchesStar = scopes[0]?.starImports.some((star) =>
      rewrite.edits.some(({ start, end }) => start < star.end && end > star.start),
    );
    if (touchesStar && textsOf(rewrite).some((text) => text.includes("*"))) {
      for (const name of attributeNames(before, moduleAt(before, old.path))) words.add(name);
    }
    for (const word of words) {
      if (changed.get(word) || !(touchesStar || scopes.some(({ variables }) => variables.has(word)))) continue;
      const [was, is] = [
        meanings.before(globalsNamed(before, old, word)),
        meanings.after(globalsNamed(after, now, word)),
      ];
      const isSame = was.size === is.size && [...is.keys()].every((key) => was.has(key));
      if (isSame && isExported(before, old, word) === isExported(after, now, word)) continue;
      changed.set(word, was.size > 0 || submodule(before, moduleAt(before, old.path), word) !== undefined);
    }
  }
  return changed;
}

/** Tokens of the new snapshot, file by file. */
export function* suspects(draft: Draft, meanings: Meanings): Generator<NameToken> {
  const { after } = draft;
  const globals = changedGlobals(draft, meanings);
  const wordsByPath = new Map([...draft.rewrites].map(([path, rewrite]) => [path, wordsOf(rewrite)]));
  for (const [word, wasVisible] of globals) {
    for (const path of after.filesMentioning(word)) {
      // A name that is new can reach another file only through a star import.
      const file = after.file(path);
      if (!file || (!wasVisible && !hasStarImport(file))) continue;
      wordsByPath.set(path, (wordsByPath.get(path) ?? new Set<string>()).add(word));
    }
  }
  for (const path of withProgress("Verifying", [...wordsByPath.keys()])) {
    const [file, rewrite] = [after.file(path), draft.rewrites.get(path)];
    if (!file || !after.isPython(path) || (!rewrite && file.problem)) continue;
    if (rewrite && !keepsStructure(draft, path, rewrite)) yield* tokensIn(file.module);
    else for (const word of wordsByPath.get(path) ?? []) yield* tokensSpelled(file, word);
  }
}
