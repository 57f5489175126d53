/** Warnings of keywords that may be given in ways that no search can follow. */
import { quote } from "../../edits/refusal.ts";
import type { Occurrence } from "../../semantics/references/search.ts";
import { unpackingOf } from "../../semantics/references/unpacking.ts";
import { calleesTaking, unreadMappings } from "../../semantics/references/unread-keys.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { warnOfLibraryCalls } from "./library-calls.ts";
import type { Renaming } from "./renaming.ts";

/** These compare keywords with those of a call or a signature: a mock's assertions, and `inspect`. */
const MATCHES_KEYWORDS = /^(assert_\w*(call|await)\w*|call|bind|bind_partial|getcallargs)$/;

export function warnOfHiddenKeywords(renaming: Renaming): void {
  const { edits, references, symbol } = renaming;
  const { snapshot } = edits;
  const callees = calleesTaking(snapshot, references.parts);
  if (callees.length === 0) return;
  for (const mapping of unreadMappings(snapshot, references.parts, symbol.name))
    edits.warn(
      `The keys of ${quote(mapping)} can't be told. One that is \`${symbol.name}\` is left as it is.`,
      mapping,
    );
  const functions = callees.filter((each) => "params" in each);
  if (functions.length === 0) return;
  warnOfLeakedKeys(renaming);
  warnOfMatchedKeywords(renaming, functions);
  for (const fn of functions) warnOfLibraryCalls(renaming, fn);
}

/** The `{…}` or `dict(…)` of which the occurrence is a key. */
function mappingAt({ file, start, token }: Occurrence): Expression | undefined {
  const { parent } = token ?? nodeAt(file.module, start);
  const whole = parent?.parent;
  if (parent?.kind === "DictEntry" && !token) return whole?.kind === "Dict" ? whole : undefined;
  return parent?.kind === "Keyword" &&
    token?.kind === "Identifier" &&
    whole?.kind === "Call" &&
    lastName(whole.func) === "dict"
    ? whole
    : undefined;
}

function warnOfLeakedKeys({ edits, occurrences, symbol }: Renaming): void {
  const mappings = occurrences.flatMap((each) => mappingAt(each) ?? []);
  for (const leak of unpackingOf(edits.snapshot, mappings).leaks)
    edits.warn(`The key \`${symbol.name}\` changes with the parameter, and ${quote(leak)} is also used here.`, leak);
}

function warnOfMatchedKeywords({ edits, occurrences, symbol }: Renaming, functions: readonly FunctionDef[]): void {
  const { snapshot } = edits;
  const names = functions.map((fn) => ((/^__(init|new)__$/.test(fn.name.id) && owningClass(fn)) || fn).name.id);
  const changed = new Set(occurrences.map(({ token }) => token));
  for (const path of new Set(names.flatMap((name) => snapshot.filesMentioning(name)))) {
    const file = snapshot.file(path);
    for (const token of file && /mock|inspect/i.test(file.text) ? tokensSpelled(file, symbol.name) : []) {
      const call = token.kind === "Identifier" && token.parent.kind === "Keyword" ? token.parent.parent : undefined;
      if (call?.kind === "Call" && MATCHES_KEYWORDS.test(lastName(call.func) ?? "") && !changed.has(token))
        edits.warn(`${quote(token.parent)} may stand for the renamed parameter. It is left as it is.`, token);
    }
  }
}
