/** Drops the top-level imports that are unused, repeated, or hidden at once by another. */
import { importOf, isImport, isSameImport, specOf } from "../../edits/imports/spec.ts";
import { commentAfter } from "../../edits/imports/statement-changes.ts";
import { bindsPackage, importsUsedBy, isNeededForLoading } from "../../edits/imports/unused.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import { Refusal } from "../../protocol/errors.ts";
import { moduleOfImport } from "../../semantics/loading/steps.ts";
import { isTypeCheckingBlock } from "../../semantics/loading/timing.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import type { Alias } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";
import { namesNeededFrom } from "./stars.ts";

export const pruneImports: Pass = (snapshot, file) => {
  const attempt = (mayGo: (alias: Alias) => boolean) =>
    withWriter(snapshot, (imports) => {
      const removed = new Set<Alias>();
      for (const alias of candidatesIn(file).filter(mayGo)) {
        const first = earlierCopyOf(snapshot, alias);
        const isSpare =
          first && !removed.has(first)
            ? !commentAfter(importOf(alias)) ||
              !reasonToKeepName(snapshot, alias) ||
              commentAfter(importOf(first)) !== ""
            : isUnused(snapshot, alias) && !isNeededForLoading(snapshot, alias, removed);
        if (isSpare) removed.add(alias);
      }
      for (const alias of removed) imports.remove(alias);
    });
  const result = attempt(() => true);
  // An import of one of the project's modules may be what makes a cycle load in an order that works.
  return result instanceof Refusal ? attempt((alias) => moduleOfImport(snapshot, alias)?.origin !== "project") : result;
};

function candidatesIn(file: SourceFile): Alias[] {
  return file.module.body
    .flatMap((statement) => (statement.kind === "If" && isTypeCheckingBlock(statement) ? statement.body : statement))
    .filter(isImport)
    .flatMap(({ names }) => names);
}

/** The same import, where it has already run and nothing has set its name since. */
function earlierCopyOf(snapshot: Snapshot, alias: Alias): Alias | undefined {
  const file = fileOf(alias);
  const variable = variableBoundBy(alias);
  const isSame = (other: Alias) => isSameImport(snapshot, file, specOf(other), specOf(alias));
  const isSure = (other: Alias) => [file.module, alias.parent.parent].some((owner) => owner === other.parent.parent);
  const first = candidatesIn(file).find((other) => other.start < alias.start && isSure(other) && isSame(other));
  if (!first) return undefined;
  const isBetween = ({ start }: { start: number }) => first.start < start && start < alias.start;
  if (!variable) return areNeighbours(first, alias) && !candidatesIn(file).some(isBetween) ? first : undefined;
  const agrees = variable.bindings.every(
    ({ node, token }) =>
      (node.kind === "Alias" && (isSame(node) || (bindsPackage(node) && bindsPackage(alias)))) ||
      token.start < first.start,
  );
  return agrees && !scopeInside(file.module).starImports.some(isBetween) ? first : undefined;
}

/** Only imports stand between the two. */
function areNeighbours(one: Alias, later: Alias): boolean {
  const { body } = fileOf(one).module;
  const [from, to] = [one, later].map((alias) => body.indexOf(importOf(alias)));
  return from !== -1 && to !== -1 && body.slice(from, to).every(isImport);
}

function isUnused(snapshot: Snapshot, alias: Alias): boolean {
  const variable = variableBoundBy(alias);
  if (!variable) return namesNeededFrom(snapshot, alias)?.length === 0 && !reasonToKeepName(snapshot, alias);
  const isHiddenAtOnce = variable.bindings.some(
    ({ node }) =>
      node.kind === "Alias" &&
      node.start > alias.start &&
      !(bindsPackage(node) && bindsPackage(alias)) &&
      !isSameImport(snapshot, fileOf(alias), specOf(node), specOf(alias)) &&
      areNeighbours(alias, node),
  );
  if (isHiddenAtOnce) return !commentAfter(importOf(alias));
  return !importsUsedBy(variable, usesOf(variable)).has(alias) && !reasonToKeepName(snapshot, alias);
}
