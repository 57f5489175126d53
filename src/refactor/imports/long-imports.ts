import { siteAt } from "../../edits/imports/sites.ts";
import { dotted, type ImportSpec, moduleImport, usedName } from "../../edits/imports/spec.ts";
import { bindsPackage, closestImport, importsOf, partsSpelled } from "../../edits/imports/unused.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote } from "../../edits/refusal.ts";
import { allImports } from "../../semantics/loading/programs.ts";
import { chainFrom } from "../../semantics/loading/submodules.ts";
import type { Alias } from "../../syntax/ast.ts";
import { type Pass, withWriter } from "./passes.ts";

const MOST_DOTS = 2;
const MOST_CHARACTERS = 27;

function isLong({ name }: Alias): boolean {
  return name.length > MOST_DOTS + 1 || (name.length > 1 && dotted(name).length > MOST_CHARACTERS);
}

export const shortenLongImports: Pass = (snapshot, file) =>
  withWriter(snapshot, (imports) => {
    for (const alias of allImports(file).flatMap(({ names }) => names))
      if (bindsPackage(alias) && isLong(alias)) shorten(imports, alias);
  });

function shorten(imports: ImportWriter, alias: Alias): void {
  const { edits } = imports;
  const variable = variableBoundBy(alias);
  if (!variable) return;
  const siblings = importsOf(variable);
  const isPlain = siblings.length === variable.bindings.length && siblings.every(bindsPackage);
  const reason = isPlain ? reasonToKeepName(edits.snapshot, alias) : "its name is set in other ways too";
  if (reason) {
    edits.warn(`${quote(alias)} stays: ${reason}.`, alias);
    return;
  }
  const own = usesOf(variable).filter((token) => closestImport(siblings, token) === alias);
  const links = own.flatMap((token) => {
    const link = partsSpelled(alias, token) === alias.name.length ? chainFrom(token)[alias.name.length - 1] : undefined;
    return link ?? [];
  });
  const spec = imports.reserve(
    [moduleImport(dotted(alias.name))],
    [siteAt(alias), ...links.map((link) => siteAt(link))],
  );
  for (const link of links) edits.replace(link, usedName(spec));
  // Other uses of the top package still need its name.
  const outer: ImportSpec[] = links.length < own.length ? [{ name: variable.name }] : [];
  imports.replace(alias, [...outer, spec]);
}
