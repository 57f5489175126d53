/**
 * Inlines a function. Calls that lie inside one another or share a statement can't all be rewritten at once, so the work
 * goes in rounds. Each is verified, and the next one starts from its result.
 */

import { EditBuilder } from "../../edits/builder.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import type { Draft } from "../../edits/verify/draft.ts";
import { Refusal } from "../../protocol/errors.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import type { FunctionDef, NameToken, Node, Statement } from "../../syntax/ast.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import { contains, statementOf } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { locationBefore, refusalBefore } from "../call-sites/drafts.ts";
import { LocalNames } from "../call-sites/local-names.ts";
import { warnOfCountingHelpers } from "../call-sites/stack-levels.ts";
import { Callee, refuseCallee } from "./callee.ts";
import { stepFor } from "./expansion.ts";
import { inputsOf, type Site } from "./inputs.ts";
import { removeBindingsOf, removeEntry } from "./removal.ts";
import { type Export, surveyUses, wholeUse } from "./survey.ts";
import type { InlineValues } from "./target.ts";

/** What is left to do, in the files as the rounds so far have left them. */
interface Work {
  readonly snapshot: Snapshot;
  readonly definition: NameToken;
  readonly sites: readonly Site[];
  /** The names of the definitions and imports that go in the end. */
  readonly doomed: readonly NameToken[];
}

export function inlineFunction(
  snapshot: Snapshot,
  symbol: PySymbol,
  fn: FunctionDef,
  values: InlineValues,
): ChangeSet | Refusal {
  const notes = new EditBuilder(snapshot);
  const survey = refuseCallee(snapshot, new Callee(fn)) ?? surveyUses(notes, symbol, fn, values);
  if (survey instanceof Refusal) return survey;
  warnOfCountingHelpers(notes, fn.body);
  const description = `Inline ${fn.name.id}`;
  const noted = notes.finish(description);
  if (noted instanceof Refusal) return noted;
  const drafts: Draft[] = [];
  const warnings = [...noted.warnings];
  let work: Work = { snapshot, definition: fn.name, ...survey };
  for (;;) {
    const edits = new EditBuilder(work.snapshot);
    const imports = new ImportWriter(edits);
    const left = round(imports, work);
    if (left instanceof Refusal) return refusalBefore(drafts, left);
    if (left.length === 0 && work.doomed.length > 0) removeFunction(imports, work, survey.exporters);
    imports.flush();
    const verified = edits.finish(description);
    if (verified instanceof Refusal) return refusalBefore(drafts, verified);
    for (const { message, location } of verified.warnings)
      warnings.push({ message, location: locationBefore(drafts, location) });
    if (left.length === 0)
      return { ...noted, warnings, changes: [...drafts.flatMap(({ changes }) => changes), ...verified.changes] };
    const draft = edits.draft();
    drafts.push(draft);
    work = carriedOver(draft, { ...work, sites: left });
  }
}

/** Deals with as many calls as can be rewritten side by side, and gives the others. */
function round(imports: ImportWriter, { snapshot, definition, sites }: Work): Site[] | Refusal {
  const fn = definition.parent;
  if (fn.kind !== "FunctionDef") throw new Error("The function was lost between two rounds.");
  const callee = new Callee(fn);
  const { outerNames } = callee;
  const left: Site[] = [];
  const taken = new Map<SourceFile, { claims: Node; statement: Statement; isExclusive: boolean }[]>();

  const ends = (site: Site) => wholeUse(snapshot, callee, site.token)?.end ?? 0;
  for (const site of sites.toSorted((a, b) => ends(a) - ends(b))) {
    const [use, whole] = [expressionOf(site.token), wholeUse(snapshot, callee, site.token)];
    const statement = whole && statementOf(whole);
    if (!use || !whole || !statement) throw new Error("A call was lost between two rounds.");
    const nearby = getOrMake(taken, fileOf(whole), () => []);
    const collides = (claims: Node, isExclusive: boolean) =>
      nearby.some(
        (other) =>
          contains(claims, other.claims) ||
          contains(other.claims, claims) ||
          (other.statement === statement && (isExclusive || other.isExclusive)),
      );
    if (collides(whole, false)) {
      left.push(site);
      continue;
    }
    const inputs = inputsOf(
      snapshot,
      callee,
      site,
      use,
      methodKind(snapshot, fn) === "property" ? undefined : callOf(use),
    );
    if (inputs instanceof Refusal) return inputs;
    const names = new LocalNames(imports.edits, whole, outerNames);
    const step = stepFor({ imports, callee, site, whole, statement, inputs, names });
    if (step instanceof Refusal) return step;
    const waits = collides(step.claims, step.isExclusive);
    if (waits || !step.finishes) left.push(site);
    if (waits) continue;
    nearby.push({ ...step, statement });
    const refusal = step.take();
    if (refusal) return refusal;
  }
  return left;
}

function carriedOver(draft: Draft, { definition, sites, doomed }: Work): Work {
  const successors = new Map<unknown, NameToken[]>();
  const words = new Map<SourceFile, Set<string>>();
  for (const token of [definition, ...doomed, ...sites.map(({ token }) => token)])
    getOrMake(words, fileOf(token), () => new Set()).add(token.id);
  for (const [old, spellings] of words) {
    const file = draft.newFile(old);
    for (const token of file ? [...spellings].flatMap((word) => tokensSpelled(file, word)) : [])
      getOrMake(successors, draft.originOf(token), () => []).push(token);
  }
  const after = (token: NameToken) => successors.get(token) ?? [];
  return {
    snapshot: draft.after,
    definition: after(definition)[0] ?? definition,
    sites: sites.flatMap((site) => after(site.token).map((token) => ({ ...site, token }))),
    doomed: doomed.flatMap(after),
  };
}

function removeFunction(imports: ImportWriter, { snapshot, doomed }: Work, exporters: readonly Export[]): void {
  for (const { parent } of doomed)
    if (parent.kind === "FunctionDef") imports.edits.remove(parent, { withComments: true });
  removeBindingsOf(imports, doomed);
  for (const { path, name } of exporters) {
    const file = snapshot.file(path);
    for (const entry of (file && dunderAllOf(file)?.entries) ?? [])
      if (entry.value === name) removeEntry(imports.edits, entry);
  }
}
