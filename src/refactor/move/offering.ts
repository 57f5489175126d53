import { addEntry, entriesNamed, isRemovable } from "../../edits/dunder-all.ts";
import { isUsedInText } from "../../edits/imports/usage.ts";
import { quote } from "../../edits/refusal.ts";
import { lookupThatMayFind } from "../../semantics/loading/lookups.ts";
import { isTest, isTestFile } from "../../semantics/loading/programs.ts";
import { getsFrom, isPackageFile, starImportsOf, takersOf } from "../../semantics/loading/takers.ts";
import { dunderAllOf, isExported } from "../../semantics/modules/dunder-all.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { sourceOfImport } from "../../semantics/modules/resolution.ts";
import { definesFixture } from "../../semantics/references/pytest.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { GlobalMove } from "./global-move.ts";
import { isChanged, isThroughLocal, newSource } from "./global-move.ts";

/** Returns whether the old module must go on offering the name. If it need not, its star importers are seen to. */
export function settleOffer(move: GlobalMove): boolean {
  const { imports, definition, references, takers } = move;
  const { snapshot } = imports.edits;
  const { file: old, variable } = definition;
  const indirect = references.occurrences.filter(
    ({ token, parts, certainty }) =>
      token?.parent.kind === "Attribute" &&
      !takers.includes(token) &&
      !isThroughLocal(move, token) &&
      modulesNamedBy(snapshot, token.parent.value).length === 0 &&
      token.kind === "Identifier" &&
      (certainty !== "sure" || parts.includes(variable)),
  );
  const entries = entriesNamed(old, variable.name);
  const isBorrowed = () =>
    snapshot.filesMentioning("__all__").some((path) => {
      const file = snapshot.file(path);
      return (
        file?.text.includes(".__all__") &&
        dunderAllOf(file)?.borrowed.some(
          (list) => list.kind === "Attribute" && modulesNamedBy(snapshot, list.value).some(({ file }) => file === old),
        )
      );
    });
  const mustOffer =
    indirect.some(({ certainty }) => certainty !== "unsure") ||
    definesFixture(variable) ||
    isCollected(move) ||
    lookupThatMayFind(snapshot, old, variable.name) !== undefined ||
    isUsedInText(old, variable.name, (start) =>
      definition.statements.some((each) => contains(each, { start, end: start })),
    ) ||
    (entries.length > 0 && (isPackageFile(old) || !entries.every(isRemovable) || isBorrowed()));
  const offers = mustOffer && !move.isLive;
  for (const { token } of offers ? [] : indirect)
    if (token)
      imports.edits.warn(
        `${quote(token.parent)} may take \`${variable.name}\` from its old module. It is left as it is.`,
        token,
      );
  if (!offers) redirectStars(move, entries.length > 0);
  return offers;
}

/** A test runner finds it in the old module, and would not look in the new one. */
function isCollected({ imports, definition: { file, variable }, target }: GlobalMove): boolean {
  const isRun = isTestFile(file) || file.text.includes("unittest.main(");
  return isRun && !isTestFile(target) && isTest(imports.edits.snapshot, variable);
}

/** Moves the name's entry in `__all__`, and imports it by name wherever a star import brought it and will not. */
function redirectStars(move: GlobalMove, isListed: boolean): void {
  const { imports, definition, target, way } = move;
  const { edits } = imports;
  const { snapshot } = edits;
  const { file: old } = definition;
  const { name } = definition.variable;
  const willExport =
    isExported(snapshot, target, name) ||
    (isListed && dunderAllOf(target) !== undefined && addEntry(edits, target, name));
  for (const statement of starImportsOf(snapshot, old)) {
    const file = fileOf(statement);
    if (file === target || file === old || !isChanged(move, file) || !getsFrom(snapshot, file, name, old)) continue;
    const scope = scopeInside(file.module);
    const isRead = tokensSpelled(file, name).some(
      (token) => token.kind === "Name" && (variableOf(token)?.scope ?? scope) === scope,
    );
    const isOffered = isPackageFile(file) && isExported(snapshot, file, name);
    if (!isRead && !isOffered && entriesNamed(file, name).length === 0 && takersOf(snapshot, file, name).length === 0)
      continue;
    const star = scope.starImports.find(
      (each) => each.parent.kind === "Module" && sourceOfImport(snapshot, each)?.file === target,
    );
    if (star && willExport && !(way.style && star.start > statement.start)) continue;
    imports.addBeside(statement, { from: newSource(move, statement), name });
  }
}
