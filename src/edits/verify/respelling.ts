/**
 * The verifier's short way, for a draft that only spells one word as another that nothing uses yet. Then no name can be
 * captured, and none dangles as long as each use changes together with what it names. The old scopes tell that, so
 * nothing is parsed again. Whenever this can't be sure, the verifier takes the long way.
 */
import { bystanderTest } from "../../semantics/modules/bystanders.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { type Entity, globalsNamed } from "../../semantics/modules/globals.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside, Variable } from "../../semantics/scopes/scope.ts";
import { isVariableToken, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken, Span } from "../../syntax/ast.ts";
import { isIdentifier } from "../../syntax/names.ts";
import { isPlainWordAt } from "../../syntax/reparse-words.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { withProgress } from "../../workspace/task.ts";
import type { Draft } from "./draft.ts";
import { entitiesOfToken } from "./meanings.ts";

/** No string prefix, soft keyword or private name has this form. */
const ORDINARY = /^(?!(?:[rubftRUBFT]{1,2}|match|case|type|_)$)_?[A-Za-z]\w*$/;

export function isSoundRespelling(draft: Draft): boolean {
  const { before, rewrites } = draft;
  const [first] = rewrites.values();
  const [edit] = first?.edits ?? [];
  if (!first?.before || !edit || draft.changes.some(({ kind }) => kind !== "edit")) return false;
  const [old, now] = [first.before.text.slice(edit.start, edit.end), edit.text];
  if (!ORDINARY.test(old) || !ORDINARY.test(now) || !isIdentifier(now) || old.startsWith("_") !== now.startsWith("_"))
    return false;

  // The index spares reading through each file, but costs a sweep that an edit of one file may not have needed.
  const withNewWord = rewrites.size > 1 ? before.filesMentioning(now) : undefined;
  const hasNewWord = (file: SourceFile): boolean =>
    (!withNewWord || withNewWord.includes(file.path) || !before.isProject(file.path)) && file.mentions(now);
  const changed = new Map<SourceFile, Set<number>>();
  for (const [path, { before: file, edits }] of rewrites) {
    if (!file || !before.isPython(path) || hasNewWord(file) || draft.after.file(path)?.writeProblem) return false;
    const isSwap = edits.every(
      ({ start, end, text }) =>
        text === now && file.text.slice(start, end) === old && isPlainWordAt(file.text, start, end),
    );
    if (!isSwap) return false;
    changed.set(file, new Set(edits.map(({ start }) => start)));
  }
  const isChanged = (token: NameToken) => changed.get(fileOf(token))?.has(token.start) ?? false;
  const verdicts = new Map<Entity, boolean | undefined>();
  /** Undefined when only some of its bindings change. */
  const changes = (entity: Entity): boolean | undefined => {
    if (!verdicts.has(entity)) {
      const each = entity instanceof Variable ? entity.bindings.map(({ token }) => isChanged(token)) : [false];
      verdicts.set(entity, each.every((one) => one === each[0]) ? each[0] : undefined);
    }
    return verdicts.get(entity);
  };
  const holdsIn = (file: SourceFile): boolean => {
    for (const token of tokensSpelled(file, old)) {
      const entities = [...entitiesOfToken(before, token), ...[variableOf(token) ?? []].flat()];
      if (entities.some((entity) => changes(entity) !== isChanged(token))) return false;
      if (
        entities.length === 0 &&
        isChanged(token) &&
        (isVariableToken(token) || /^(Alias|ImportFrom)$/.test(token.parent.kind))
      )
        return false;
    }
    const entries = dunderAllOf(file)?.entries.filter(({ value }) => value === old) ?? [];
    const follows = ({ start, end }: Span) => [...(changed.get(file) ?? [])].some((at) => start < at && at < end);
    if (entries.some((entry) => globalsNamed(before, file, old).some((entity) => changes(entity) !== follows(entry))))
      return false;
    return scopeInside(file.module).starImports.length === 0 || globalsNamed(before, file, now).length === 0;
  };

  for (const file of changed.keys()) if (!holdsIn(file)) return false;
  const homes = [...verdicts].flatMap(([entity, verdict]) =>
    verdict && entity instanceof Variable && entity.scope.kind === "module" ? fileOf(entity.scope.node).path : [],
  );
  if (homes.length === 0) return true;
  const isBystander = bystanderTest(before, homes);
  if (before.filesMentioning(now).some((path) => before.file(path)?.mentions(now))) return false;
  for (const path of withProgress("Verifying", before.filesMentioning(old))) {
    const file = isBystander(path, old) ? undefined : before.file(path);
    if (file && !changed.has(file) && file.mentions(old) && !file.problem && !holdsIn(file)) return false;
  }
  return true;
}
