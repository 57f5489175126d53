/** The order of organized imports, and the orders that must not change. */
import { GROUPS, groupOfStatement } from "../../edits/imports/groups.ts";
import { fromOf, type ImportStatement, importOf, importText, specOf } from "../../edits/imports/spec.ts";
import { commentAfter } from "../../edits/imports/statement-changes.ts";
import { bindsPackage } from "../../edits/imports/unused.ts";
import { isActingLibrary, loadEffectOf } from "../../semantics/loading/effects.ts";
import { loadOrder } from "../../semantics/loading/order.ts";
import { moduleOfImport } from "../../semantics/loading/steps.ts";
import { memoized } from "../../semantics/memo.ts";
import { attributeNames, definitionsOf, importedBy, moduleAttribute } from "../../semantics/modules/globals.ts";
import { moduleAt, type PyModule } from "../../semantics/modules/module.ts";
import { boundToken } from "../../semantics/scopes/bindings.ts";
import type { Alias } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

function sortKey(snapshot: Snapshot, statement: ImportStatement): string {
  const text = statement.names.map((alias) => importText(specOf(alias))).join();
  const order = snapshot.prefs.sort_imports_alphabetically
    ? text.replace(/^(from|import) /, "").replace(" import ", ".")
    : `${statement.kind === "Import" ? 0 : 1}${text}`;
  return `${GROUPS.indexOf(groupOfStatement(snapshot, statement))}${order}`;
}

const ownLoadOrder = memoized((snapshot, file: SourceFile) => loadOrder(snapshot, moduleAt(snapshot, file.path)));

/** The project's modules with effects that the statement is the first to load. */
export const actingModulesOf = memoized((snapshot, statement: ImportStatement): PyModule[] =>
  statement.names
    .flatMap((alias) => ownLoadOrder(snapshot, fileOf(statement)).byImport.get(alias) ?? [])
    .filter((module) => loadEffectOf(snapshot, module)),
);

/** The names that it binds. Undefined for a star import of a module that is not found. */
export const namesBoundBy = memoized((snapshot, statement: ImportStatement): Map<string, Alias> | undefined => {
  const [first] = statement.names;
  if (first?.name.length !== 0) return new Map(statement.names.map((alias) => [boundToken(alias)?.id ?? "", alias]));
  const source = moduleOfImport(snapshot, first);
  return source && new Map([...attributeNames(snapshot, source, true)].map((name) => [name, first]));
});

function shareAName(snapshot: Snapshot, one: ImportStatement, other: ImportStatement): boolean {
  const [ours, theirs] = [namesBoundBy(snapshot, one), namesBoundBy(snapshot, other)];
  if (!ours || !theirs) return true;
  const meaning = (alias: Alias, name: string) => {
    const source = alias.name.length === 0 ? moduleOfImport(snapshot, alias) : undefined;
    return definitionsOf(snapshot, source ? moduleAttribute(snapshot, source, name) : importedBy(snapshot, alias))[0];
  };
  return [...ours].some(([name, alias]) => {
    const rival = theirs.get(name);
    if (!rival || (bindsPackage(alias) && bindsPackage(rival))) return false;
    return meaning(alias, name) === undefined || meaning(alias, name) !== meaning(rival, name);
  });
}

/** What loading `actor` does may change what `other` finds. */
function mayDisturb(snapshot: Snapshot, actor: ImportStatement, other: ImportStatement): boolean {
  if (/#\s*isort:\s*skip/.test(commentAfter(actor))) return true;
  const group = groupOfStatement(snapshot, other);
  if (actor.names.some((alias) => isActingLibrary(fromOf(importOf(alias)) ?? specOf(alias).name)))
    return group !== "standard";
  const [alias] = other.names;
  const top = alias ? ((specOf(alias).from ?? specOf(alias).name).split(".")[0] ?? "") : "";
  return actingModulesOf(snapshot, actor).some(({ file }) => {
    if (group === "project") return true;
    if (group === "standard") return other.kind === "ImportFrom" && file?.mentions(top);
    return [top, "sys", "environ", "warnings", "site"].some((word) => file?.mentions(word));
  });
}

export function mustKeepOrder(snapshot: Snapshot, one: ImportStatement, other: ImportStatement): boolean {
  if (groupOfStatement(snapshot, one) === "future" || groupOfStatement(snapshot, other) === "future") return false;
  return shareAName(snapshot, one, other) || mayDisturb(snapshot, one, other) || mayDisturb(snapshot, other, one);
}

/** Sorted as far as the orders that matter allow. With `keepsProjectOrder`, that of the project's own imports matters. */
export function sorted(
  snapshot: Snapshot,
  statements: readonly ImportStatement[],
  keepsProjectOrder: boolean,
): ImportStatement[] {
  const isOwn = (each: ImportStatement) => groupOfStatement(snapshot, each) === "project";
  const waiting = statements
    .map((statement, index) => ({
      statement,
      key: sortKey(snapshot, statement),
      follows: statements
        .slice(0, index)
        .filter(
          (earlier) =>
            (keepsProjectOrder && isOwn(earlier) && isOwn(statement)) || mustKeepOrder(snapshot, earlier, statement),
        ),
    }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)));
  const placed = new Set<ImportStatement>();
  while (waiting.length > 0) {
    const ready = waiting.findIndex(({ follows }) => follows.every((each) => placed.has(each)));
    for (const { statement } of waiting.splice(ready, 1)) placed.add(statement);
  }
  return [...placed];
}
