/**
 * The verifier, which every refactoring goes through. Each changed file must still parse and be storable, and each name
 * that was kept or copied must mean what it meant. Code that was already broken is not held against a change.
 */
import { relative } from "node:path";
import { Refusal } from "../../protocol/errors.ts";
import { builtinNamed, definitionsOf, modulesNamedBy } from "../../semantics/modules/globals.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { bindingAt } from "../../semantics/scopes/bindings.ts";
import { type Scope, scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { isVariableToken, storedName, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { NewBinding } from "../code.ts";
import { cycleConflicts } from "./cycles.ts";
import type { Draft } from "./draft.ts";
import { entitiesOfToken, type Meaning, Meanings } from "./meanings.ts";
import { isSoundRespelling } from "./respelling.ts";
import { scriptConflicts } from "./scripts.ts";
import { suspects } from "./suspects.ts";

export interface Conflict {
  /** A file would not parse or can't be stored; a name would mean something else; a name would mean nothing. */
  readonly kind: "syntax" | "captured" | "dangling" | "cycle";
  readonly refusal: Refusal;
  /** The old token whose meaning would change. */
  readonly token?: NameToken;
}

/** All that the draft would break. */
export function verify(draft: Draft): Conflict[] {
  if (isSoundRespelling(draft)) return [];
  const broken = brokenFiles(draft);
  const meanings = new Meanings(draft);
  const conflicts: Conflict[] = [];
  // A clash of names can be a syntax error too, as with two equal parameters. It is clearer when told as a clash.
  if (broken.length > 0 && !broken.every(({ refusal }) => /duplicate|parameter and/.test(refusal.reason)))
    return broken;
  for (const token of suspects(draft, meanings)) {
    const conflict = check(draft, meanings, token);
    if (conflict) conflicts.push(conflict);
  }
  return conflicts.length + broken.length > 0
    ? [...conflicts, ...broken]
    : [...cycleConflicts(draft), ...scriptConflicts(draft)];
}

function brokenFiles(draft: Draft): Conflict[] {
  return [...draft.rewrites].flatMap(([path, rewrite]): Conflict[] => {
    const file = rewrite.edits.length > 0 ? draft.after.file(path) : undefined;
    const name = relative(draft.before.root, rewrite.before?.path ?? path);
    if (file?.writeProblem) {
      const location = rewrite.before?.location(rewrite.edits[0]?.start ?? 0);
      return [{ kind: "syntax", refusal: new Refusal(`${name} can't be stored: ${file.writeProblem}`, location) }];
    }
    if (!file || !draft.after.isPython(path) || rewrite.before?.problem || !file.problem) return [];
    const location = draft.oldLocation(file, file.problem.offset);
    return [
      { kind: "syntax", refusal: new Refusal(`${name} would no longer compile: ${file.problem.message}`, location) },
    ];
  });
}

function check(draft: Draft, meanings: Meanings, token: NameToken): Conflict | undefined {
  const origin = draft.originOf(token);
  if (!origin) return undefined;
  const old = origin instanceof NewBinding || origin instanceof Variable ? undefined : origin;
  const variable = origin instanceof Variable ? origin : old && variableOf(old);
  if ((old && draft.intended.has(old)) || (variable && draft.intended.has(variable))) return undefined;
  const conflict = (kind: Conflict["kind"], reason: string, at: NameToken = token): Conflict => ({
    kind,
    token: old,
    refusal: new Refusal(reason, draft.oldLocationOf(at) ?? draft.oldLocationOf(token)),
  });

  const leak = origin instanceof NewBinding && bindingAt(token) ? localsHandedOut(scopeOf(token)) : undefined;
  if (leak) return conflict("captured", `This \`locals()\` is handed on, and would gain \`${token.id}\`.`, leak);

  const { parent } = token;
  const isAttribute = token.kind === "Identifier" && parent.kind === "Attribute";
  if (
    isAttribute &&
    old?.id === token.id &&
    scopeOf(old).className !== scopeOf(token).className &&
    storedName(old) !== storedName(token)
  ) {
    return conflict(
      "captured",
      `Python would store the private name \`${token.id}\` as \`${storedName(token)}\`, not \`${storedName(old)}\`.`,
    );
  }
  const expected = meanings.expected(origin);
  if (expected.size === 0 && !(old && isVariableToken(old))) return undefined;
  if (isAttribute && modulesNamedBy(draft.after, parent.value).length === 0) return undefined;
  if (!isAttribute && !isVariableToken(token) && parent.kind !== "Alias" && parent.kind !== "ImportFrom")
    return undefined;

  const entities = entitiesOfToken(draft.after, token);
  const actual = meanings.after(entities);
  const name = old && old.id !== token.id ? `\`${old.id}\`, as \`${token.id}\`,` : `\`${token.id}\``;
  if (actual.size === 0) {
    // An import that did not resolve before has a variable, but names nothing.
    return expected.size === 0
      ? undefined
      : conflict("dangling", `${name} would not be defined ${where(draft, token)}.`);
  }
  if (expected.size === 0 && old) {
    const builtin = builtinNamed(draft.before, old.id);
    if (builtin ? definitionsOf(draft.after, entities).includes(builtin) : scopeOf(old).module.starImports.length === 0)
      return undefined;
    const hidden = builtin ? `the builtin \`${old.id}\`` : `the \`${old.id}\` of a star import`;
    return conflict("captured", `The new \`${token.id}\` would hide ${hidden}, which is used ${where(draft, token)}.`);
  }
  const stranger = strangerIn(actual, expected);
  if (!stranger) return undefined;
  const [key, binder] = stranger;
  if (typeof key === "string" && key.startsWith("unresolved "))
    return conflict("dangling", `${name} could no longer be imported ${where(draft, binder ?? token)}.`, binder);
  if (!binder)
    return conflict(
      "captured",
      `${name} ${where(draft, token)} would be the module ${relative(draft.before.root, String(key))}.`,
    );
  const isOwnBinder = draft.before.isProject(fileOf(binder).path);
  return conflict(
    "captured",
    `${name} ${where(draft, token)} would clash with the \`${binder.id}\` ${where(draft, binder)}.`,
    isOwnBinder ? binder : token,
  );
}

/** A `locals()` that a function returns, or unpacks into a call that is no format. */
function localsHandedOut({ kind, node }: Scope): NameToken | undefined {
  return (kind === "function" ? tokensSpelled(fileOf(node), "locals", node) : []).find((token) => {
    const use = token.parent.kind === "Call" && scopeOf(token).node === node ? token.parent.parent : undefined;
    const isUnpacked =
      use?.kind === "Keyword" && !use.name && use.parent.kind === "Call" && lastName(use.parent.func) !== "format";
    return use?.kind === "Return" || isUnpacked;
  });
}

function strangerIn(actual: Meaning, expected: Meaning): [unknown, NameToken | undefined] | undefined {
  return [...actual].find(([key]) => !expected.has(key));
}

function where(draft: Draft, token: NameToken): string {
  const location = draft.oldLocationOf(token);
  const path = relative(draft.before.root, location?.path ?? fileOf(token).path);
  return location ? `at ${path}:${location.line}` : `in ${path}`;
}
