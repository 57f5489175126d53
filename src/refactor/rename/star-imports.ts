import { concat, nameFor } from "../../edits/code.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { starSources } from "../../semantics/modules/globals.ts";
import { sourceOfImport } from "../../semantics/modules/resolution.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Renaming } from "./renaming.ts";

/** A star import skips a name with a leading underscore. A file that gets the symbol that way imports it by name. */
export function keepStarImports({ edits, occurrences, references, symbol, newName }: Renaming): void {
  if (!newName.startsWith("_") || symbol.name.startsWith("_")) return;
  const { snapshot } = edits;
  const users = occurrences.filter(({ token }) => token?.kind === "Name" && !variableOf(token)).map(({ file }) => file);
  for (const file of new Set(users)) {
    for (const { statement, entities } of starSources(snapshot, file, symbol.name)) {
      const source = sourceOfImport(snapshot, statement)?.file;
      const [variable] = entities;
      if (!source || dunderAllOf(source) || !(variable instanceof Variable) || !references.parts.has(variable))
        continue;
      const module = ".".repeat(statement.level) + statement.module.map(({ id }) => id).join(".");
      edits.insertAfter(statement, concat(`from ${module} import `, nameFor(variable, newName)));
    }
  }
}
