/** Star imports, and the names that each is needed for. */

import { siteAt } from "../../edits/imports/sites.ts";
import { absoluteName, fromOf, importOf, isImport, moduleImport, packageOf } from "../../edits/imports/spec.ts";
import { isNeededForLoading } from "../../edits/imports/unused.ts";
import { isUsedInText, reasonToKeepName } from "../../edits/imports/usage.ts";
import { quote } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { moduleOfImport } from "../../semantics/loading/steps.ts";
import { isPackageFile, takersOf } from "../../semantics/loading/takers.ts";
import { isDeferred, isMainBlock, isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { getOrMake, perObject } from "../../semantics/memo.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import {
  attributeNames,
  builtinNamed,
  definitionsOf,
  globalsNamed,
  moduleAttribute,
  starSources,
} from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { sourceOfImport } from "../../semantics/modules/resolution.ts";
import { tokensIn, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { givesValue, isUnconditional, takesEffectAt } from "../../semantics/scopes/bindings.ts";
import { scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, Name, NameToken } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { ancestors } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";

export const expandStars: Pass = (snapshot, file) => expand(snapshot, file, () => undefined);

/** Leaves the stars whose names could not be turned into plain imports anyway. */
export const expandPrivateStars: Pass = (snapshot, file) =>
  expand(snapshot, file, (star) => (offersAll(file) ? "the file offers its names" : reasonToKeepName(snapshot, star)));

/** It hands on whatever its stars bring. */
function offersAll(file: SourceFile): boolean {
  const listed = dunderAllOf(file);
  return listed ? !listed.isExact || listed.borrowed.length > 0 : isPackageFile(file);
}

function expand(
  snapshot: Snapshot,
  file: SourceFile,
  reasonToStay: (star: Alias) => string | undefined,
): ChangeSet | Refusal {
  return withWriter(snapshot, (imports) => {
    const removed = new Set<Alias>();
    for (const statement of scopeInside(file.module).starImports) {
      const [star] = statement.names;
      const reason = star && reasonToStay(star);
      const names = star && !reason ? namesNeededFrom(snapshot, star) : undefined;
      const from = fromOf(statement) ?? "";
      // A name that something sets again gets two bindings, where the verifier would expect only the last.
      for (const name of names ?? []) {
        const isLast = starSources(snapshot, file, name).some((source) => source.statement === statement);
        const isOwn = scopeInside(file.module).variables.has(name);
        for (const token of isLast && !isOwn ? [] : tokensSpelled(file, name)) imports.edits.intendRebinding(token);
      }
      if (!star || !names)
        imports.edits.warn(
          `${quote(statement)} stays: ${reason ?? "the names that it brings can't be told"}.`,
          statement,
        );
      else if (names.length > 0)
        imports.replace(
          star,
          names.map((name) => ({ from, name })),
        );
      else if (isNeededForLoading(snapshot, star, removed)) {
        const within = from.startsWith(".") ? packageOf(snapshot, file.path) : [];
        const name = absoluteName(within, from) ?? from;
        imports.replace(star, [
          imports.reserve([within.length > 0 ? moduleImport(name, undefined, within) : { name }], [siteAt(star)]),
        ]);
      } else {
        removed.add(star);
        imports.remove(star);
      }
    }
  });
}

/** The reads of globals, by name, in order of first use. */
const globalReads = perObject((file: SourceFile): Map<string, Name[]> => {
  const reads = new Map<string, Name[]>();
  for (const token of tokensIn(file.module)) {
    if (token.kind !== "Name" || (token.context === "store" && token.parent.kind !== "AugAssign")) continue;
    if ((variableOf(token)?.scope.kind ?? "module") === "module") getOrMake(reads, token.id, () => []).push(token);
  }
  return reads;
});

/** The module may give names that can't be seen in its text. */
function isOpen(snapshot: Snapshot, module: PyModule | undefined, seen = new Set<PyModule>()): boolean {
  const file = module?.file;
  if (!module || !file) return !module?.isPackage;
  if (seen.has(module)) return false;
  seen.add(module);
  const all = dunderAllOf(file);
  if (all?.isExact && all.borrowed.length === 0) return false;
  if (all?.isExact === false || /\b(globals|vars|locals|exec)\(|sys\.modules\[__name__\]/.test(file.text)) return true;
  return scopeInside(file.module).starImports.some((star) => isOpen(snapshot, sourceOfImport(snapshot, star), seen));
}

/** The names for which the file, or a file that imports from it, needs the star. Undefined if that can't be told. */
export function namesNeededFrom(
  snapshot: Snapshot,
  star: Alias,
  isGone = (_read: Name) => false,
): string[] | undefined {
  const file = fileOf(star);
  const source = moduleOfImport(snapshot, star);
  const reads = new Map([...globalReads(file)].filter(([, all]) => !all.every(isGone)));
  const listed = dunderAllOf(file);
  const wanted = [...new Set([...reads.keys(), ...(listed?.names ?? [])])];
  const isUnknown = (name: string) =>
    !isDunder(name) && !builtinNamed(snapshot, name) && globalsNamed(snapshot, file, name).length === 0;
  if (!source || (isOpen(snapshot, source) && (offersAll(file) || !source.file || wanted.some(isUnknown))))
    return undefined;
  const exported = attributeNames(snapshot, source, true);
  const gives = (name: string) =>
    exported.has(name)
      ? existsAtRunTime(snapshot, source, name) || isUnderTypeChecking(star)
      : starSources(snapshot, file, name).some(({ statement }) => statement === star.parent);
  const isTaken = (name: string) =>
    (offersAll(file) && isOffered(snapshot, source, name)) ||
    isUsedInText(file, name) ||
    takersOf(snapshot, file, name).length > 0;
  const others = [...exported].filter((name) => !wanted.includes(name) && isTaken(name));
  const rank = new Map([...exported].map((name, index) => [name, index]));
  return [...wanted, ...others]
    .filter((name) => gives(name) && !isReplacedUnread(snapshot, star, name, reads.get(name) ?? []))
    .sort((a, b) => (rank.get(a) ?? rank.size) - (rank.get(b) ?? rank.size));
}

function existsAtRunTime(snapshot: Snapshot, source: PyModule, name: string): boolean {
  const { file } = source;
  const bindings = file && scopeInside(file.module).variables.get(name)?.bindings;
  if (!bindings || file.path.endsWith(".pyi")) return true;
  const last = bindings.at(-1);
  if (last?.kind === "del" && last.node.parent?.kind === "Module") return false;
  const isSkipped = (token: NameToken) => isUnderTypeChecking(token) || [...ancestors(token)].some(isMainBlock);
  return (
    bindings.some((binding) => givesValue(binding) && !isSkipped(binding.token)) ||
    globalsNamed(snapshot, file, name).length > 1
  );
}

/** What a package passes on although nothing in the project takes it: all that is listed, or is surely defined. */
function isOffered(snapshot: Snapshot, source: PyModule, name: string): boolean {
  if (source.file && dunderAllOf(source.file)?.names.has(name) && source.origin === "project") return true;
  return definitionsOf(snapshot, moduleAttribute(snapshot, source, name)).some(
    (entity) =>
      !(entity instanceof PyModule) &&
      snapshot.isProject(fileOf(entity.scope.node).path) === (source.origin === "project") &&
      entity.bindings.some(isUnconditional),
  );
}

/** Something later always sets the name again, before any code can read what the star gave. */
function isReplacedUnread(snapshot: Snapshot, star: Alias, name: string, reads: readonly Name[]): boolean {
  const file = fileOf(star);
  const scope = scopeInside(file.module);
  const bindings = scope.variables
    .get(name)
    ?.bindings.filter((each) => isUnconditional(each) && scopeOf(each.token) === scope);
  const stars = scope.starImports.filter((statement) => {
    const source = statement.parent.kind === "Module" ? sourceOfImport(snapshot, statement) : undefined;
    return (
      statement.start > star.start &&
      source &&
      attributeNames(snapshot, source, true).has(name) &&
      existsAtRunTime(snapshot, source, name)
    );
  });
  const { end } = importOf(star);
  const next = Math.min(
    ...[...(bindings ?? []).map(takesEffectAt), ...stars.map((each) => each.end)].filter((at) => at > end),
  );
  if (next === Number.POSITIVE_INFINITY) return false;
  const mayCall = file.module.body.some(
    (each) =>
      each.start > end &&
      each.start < next &&
      !isImport(each) &&
      each.kind !== "FunctionDef" &&
      file.text.slice(each.start, each.end).includes("("),
  );
  return !reads.some((read) => read.start < next && (isDeferred(read) ? mayCall : read.start > end));
}
