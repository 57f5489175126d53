import { concat, nameFor } from "../../edits/code.ts";
import { importsInForce, siteAt } from "../../edits/imports/sites.ts";
import { type ImportSpec, importText, isSameImport, specOf, usedName } from "../../edits/imports/spec.ts";
import { reasonToKeepName, usesOf, variableBoundBy } from "../../edits/imports/usage.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { allImports } from "../../semantics/loading/programs.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { moduleOfImport } from "../../semantics/loading/steps.ts";
import { isReachableByDots } from "../../semantics/loading/submodules.ts";
import { runsAtLoad } from "../../semantics/loading/timing.ts";
import { importedBy } from "../../semantics/modules/globals.ts";
import { submodule } from "../../semantics/modules/module.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf } from "../../semantics/scopes/variables.ts";
import type { Alias, ImportFrom, NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";
import { absoluteSource } from "./relatives.ts";

/**
 * What becomes of the project's own names that are read at load, where a cycle would fail: their module gets an `as`,
 * which finds it while its package is still loading, or they are left. Last, all of the project's names are left.
 */
type Caution = "none" | "as" | "read at load" | "all";

export const fromsToImports: Pass = (snapshot, file) => {
  const attempt = (caution: Caution) =>
    withWriter(snapshot, (imports) => {
      const written = new Map<string, ImportFrom>();
      for (const statement of allImports(file)) {
        if (statement.kind !== "ImportFrom" || statement.module[0]?.id === "__future__") continue;
        for (const alias of statement.names) {
          const reason = alias.name.length > 0 && convert(imports, statement, alias, caution, written);
          if (reason) imports.edits.warn(`The import of ${quote(alias)} stays: ${reason}.`, alias);
        }
      }
    });
  let result = attempt("none");
  for (const caution of ["as", "read at load", "all"] as const)
    if (result instanceof Refusal) result = attempt(caution);
  return result;
};

/** Returns why not, if the alias must stay as it is. */
function convert(
  imports: ImportWriter,
  statement: ImportFrom,
  alias: Alias,
  caution: Caution,
  written: Map<string, ImportFrom>,
): string | undefined {
  const { edits } = imports;
  const { snapshot } = edits;
  const file = fileOf(alias);
  const variable = variableBoundBy(alias);
  const from = absoluteSource(snapshot, statement);
  if (!variable || from === undefined) return "no absolute name leads to its module";
  const uses = usesOf(variable);
  const obstacle = obstacleTo(snapshot, alias, variable, uses, caution);
  if (obstacle) return obstacle;
  const { name } = specOf(alias);
  const source = moduleOfImport(snapshot, alias);
  const inner = source && submodule(snapshot, source, name);
  const isModule =
    inner !== undefined &&
    (importedBy(snapshot, alias).includes(inner) ||
      (source?.origin === "standard" && !source.file?.text.includes(name)));
  const module = isModule ? `${from}.${name}` : from;
  if (!isReachableByDots(snapshot, module.split("."), file.path))
    return `the name \`${module}\` means something else than that module`;
  const site = siteAt(alias);
  const needsAs = caution === "as" && source?.origin === "project" && module.includes(".") && uses.some(runsAtLoad);
  const spec = imports.reserve(
    [{ name: module, as: needsAs ? module.split(".").at(-1) : undefined }],
    [site, ...uses.map((use) => siteAt(use))],
  );
  if (variable.scope.kind !== "module" && isReadAbove(spec, alias, variable))
    return `its function uses \`${module}\` further up`;
  for (const use of uses)
    edits.replace(use, isModule ? usedName(spec) : concat(usedName(spec), ".", nameFor(use, name)));
  const earlier = written.get(importText(spec));
  const isThere =
    (earlier && earlier.parent === statement.parent && statement.parent.kind === "Module") ||
    importsInForce({ ...site, timing: site.timing === "later" ? "load" : site.timing }).some((each) =>
      isSameImport(snapshot, file, specOf(each), spec),
    );
  if (!earlier) written.set(importText(spec), statement);
  imports.replace(alias, isThere ? [] : [spec]);
  return undefined;
}

/** An import in a function makes its name local to all of the function. */
function isReadAbove(spec: ImportSpec, alias: Alias, { scope }: Variable): boolean {
  const name = usedName(spec).split(".")[0] ?? "";
  return tokensSpelled(fileOf(alias), name, scope.node).some(
    (token) => token.kind === "Name" && !scope.variables.has(name),
  );
}

function obstacleTo(
  snapshot: Snapshot,
  alias: Alias,
  variable: Variable,
  uses: readonly NameToken[],
  caution: Caution,
): string | undefined {
  if (tokensOf(variable).length > uses.length + 1 || variable.bindings.length > 1)
    return "its name is set in other ways too";
  const entities = importedBy(snapshot, alias);
  if (
    entities.some(
      (entity) =>
        entity instanceof Variable && (rebindingsOf(snapshot, entity).length > 0 || isSwappedAtRunTime(alias)),
    )
  )
    return "it copies a value that is set again later";
  if (specOf(alias).name.startsWith("__") && uses.some((use) => scopeOf(use).className))
    return "Python would mangle its name in a class";
  const isNoModule = uses.some(({ parent }) => parent.kind === "Call") || /^[A-Z]/.test(specOf(alias).name);
  if (entities.length === 0 && !isNoModule) return "it is not found, and may be a submodule";
  const isOwn = moduleOfImport(snapshot, alias)?.origin === "project";
  if (isOwn && (caution === "all" || (caution === "read at load" && uses.some(runsAtLoad))))
    return "an import cycle would fail";
  return reasonToKeepName(snapshot, alias);
}

/** The standard library's own code, such as `redirect_stdout`, sets these. */
function isSwappedAtRunTime(alias: Alias): boolean {
  const { from, name } = specOf(alias);
  return (
    from === "sys" &&
    /^(stdin|stdout|stderr)$/.test(name) &&
    /redirect_std|sys\.std\w+\s*=|capsys/.test(fileOf(alias).text)
  );
}
