/** A module's imports of itself: `me.f` becomes `f`. */
import { nameFor } from "../../edits/code.ts";
import { isHidden, siteAt } from "../../edits/imports/sites.ts";
import { isImport } from "../../edits/imports/spec.ts";
import { bindsPackage, importsOf, partsSpelled } from "../../edits/imports/unused.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { Refusal } from "../../protocol/errors.ts";
import { moduleOfImport, modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { chainFrom } from "../../semantics/loading/submodules.ts";
import { builtinNamed } from "../../semantics/modules/globals.ts";
import { submodule } from "../../semantics/modules/module.ts";
import { scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import type { Alias, Expression } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";

export const dropSelfImports: Pass = (snapshot, file) => {
  const result = withWriter(snapshot, (imports) => {
    for (const alias of file.module.body.filter(isImport).flatMap(({ names }) => names)) drop(imports, alias);
  });
  return result instanceof Refusal ? withWriter(snapshot, () => undefined) : result;
};

function drop(imports: ImportWriter, alias: Alias): void {
  const { edits } = imports;
  const { snapshot } = edits;
  const file = fileOf(alias);
  const last = modulesLoadedBy(snapshot, alias).at(-1);
  const source = moduleOfImport(snapshot, alias);
  if (!source || !last || last.file !== file) return;
  const globals = scopeInside(file.module).variables;
  const [taken] = alias.name;
  const variable = variableBoundBy(alias);
  if (!taken) imports.remove(alias);
  if (!taken || !variable) return;
  const takesName = alias.parent.kind === "ImportFrom" && source === last;
  if (takesName && submodule(snapshot, source, taken.id)) return;
  if (takesName && globals.get(taken.id) === variable) {
    if (variable.bindings.length > 1) imports.remove(alias);
    return;
  }
  if (importsOf(variable).length < variable.bindings.length || reasonToKeepName(snapshot, alias)) return;
  const depth = bindsPackage(alias) ? alias.name.length : 1;
  const uses = usesOf(variable).filter((token) => !bindsPackage(alias) || partsSpelled(alias, token) === depth);
  const targets = uses.flatMap((token): [[Expression, string]] | [] => {
    const link = chainFrom(token)[takesName ? 0 : depth];
    const name = link?.kind === "Attribute" ? link.attr.id : taken.id;
    if (!link || !("context" in link) || globals.get(name) === variable || isHidden(siteAt(link), name)) return [];
    const isOther =
      !globals.has(name) && (builtinNamed(snapshot, name) || isDunder(name) || submodule(snapshot, last, name));
    return isOther || (link.context !== "load" && scopeOf(link).kind !== "module") ? [] : [[link, name]];
  });
  if (targets.length < uses.length) return;
  for (const [link, name] of targets) {
    const own = globals.get(name);
    edits.replace(link, own ? nameFor(own) : name);
  }
  if (uses.length === usesOf(variable).length) imports.remove(alias);
}
