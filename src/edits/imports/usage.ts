/** Whether the name that an import binds is in use, though perhaps not by its own file's code. */

import { basename, relative } from "node:path";
import { keysLookedUpIn, lookupThatMayFind } from "../../semantics/loading/lookups.ts";
import { isTest, isTestFile } from "../../semantics/loading/programs.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { moduleOfImport } from "../../semantics/loading/steps.ts";
import { isPackageFile, takersOf } from "../../semantics/loading/takers.ts";
import { isTried } from "../../semantics/loading/timing.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { definitionsOf, importedBy } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { boundToken } from "../../semantics/scopes/bindings.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, NameToken } from "../../syntax/ast.ts";
import { commentAt, nodeAt } from "../../syntax/locate.ts";
import { isDunder, wordSpans } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { lineStart, nextLineStart } from "../layout.ts";
import { fromOf, importOf } from "./spec.ts";

export function variableBoundBy(alias: Alias): Variable | undefined {
  const token = boundToken(alias);
  return token && variableOf(token);
}

/** The tokens in its own file that need the variable to have a value. */
export function usesOf(variable: Variable): NameToken[] {
  return tokensOf(variable).filter(
    (token) => token.kind === "Name" && (token.context !== "store" || token.parent.kind === "AugAssign"),
  );
}

const KEEP_MARK = /#.*(\bnoqa\b(?!:)|\bnoqa:[^#]*\bF401\b|unused-import|reportUnusedImport|\bW0611\b)/i;

function isMarked(alias: Alias): boolean {
  const { text } = fileOf(alias);
  return [alias.parent.start, alias.end, alias.parent.end].some((at) =>
    KEEP_MARK.test(text.slice(at, nextLineStart(text, at))),
  );
}

/** A doctest, a type comment or a string for `eval` in the file may use the global `name`. */
export function isUsedInText(file: SourceFile, name: string, skips = (_offset: number) => false): boolean {
  const { text } = file;
  return wordSpans(text, name).some(({ start }) => {
    if (skips(start)) return false;
    const lead = text.slice(lineStart(text, start), start);
    if (commentAt(file.parsed, start)) return /#\s*type:(?!\s*ignore)/.test(lead);
    const string = nodeAt(file.module, start);
    if (string.kind !== "Constant" || text[start - 1] === ".") return false;
    if (!/(^\s*|["'])(>>>|\.\.\.) /.test(lead))
      return lead.includes("from __main__ import") || keysLookedUpIn(file).length > 0;
    return !new RegExp(`>>> (from .* )?import .*\\b${name}\\b`).test(string.value);
  });
}

/** pytest finds fixtures and tests among the names that a test module imports. */
function isForPytest(snapshot: Snapshot, alias: Alias): boolean {
  const file = fileOf(alias);
  if (alias.parent.kind !== "ImportFrom" || !(isTestFile(file) || basename(file.path) === "conftest.py")) return false;
  if (/^(test|Test[A-Z_]|pytest_|pytestmark)/.test(boundToken(alias)?.id ?? ""))
    return moduleOfImport(snapshot, alias)?.origin === "project";
  return definitionsOf(snapshot, importedBy(snapshot, alias)).some(
    (entity) =>
      !(entity instanceof PyModule) &&
      ((snapshot.isProject(fileOf(entity.scope.node).path) && isTest(snapshot, entity) && hasTests(entity)) ||
        entity.bindings.some(
          ({ node }) => "decorators" in node && node.decorators.some((each) => /fixture/.test(textOf(each))),
        )),
  );
}

/** A base class that only has helpers gives the runner nothing to run. */
function hasTests({ bindings }: Variable): boolean {
  return bindings.some(({ node }) => /\bdef test/.test(textOf(node)));
}

/** Frameworks load such a module by its name, and read whatever it has in capitals. */
function isSetting(snapshot: Snapshot, alias: Alias): boolean {
  const isSettings = /(^|[\\/_])(settings|config)([\\/_]|\.py$)/.test(relative(snapshot.root, fileOf(alias).path));
  return (
    isSettings &&
    alias.parent.kind === "ImportFrom" &&
    !/[a-z]/.test(boundToken(alias)?.id ?? "") &&
    moduleOfImport(snapshot, alias)?.origin === "project"
  );
}

/** Why the name that `alias` binds must stay although its file's code may not use it, to finish "it stays: …". */
export function reasonToKeepName(snapshot: Snapshot, alias: Alias): string | undefined {
  const file = fileOf(alias);
  const variable = variableBoundBy(alias);
  if (fromOf(importOf(alias)) === "__future__") return "it is a `__future__` import";
  if (isMarked(alias)) return "a comment marks it as wanted";
  if (isTried(alias)) return "it probes whether the import works";
  if (isSetting(snapshot, alias)) return "it may be read as a setting";
  if (variable?.scope.kind === "class") return "it is an attribute of its class";
  if (variable?.scope.kind !== "module") return undefined;
  const { name } = variable;
  const all = dunderAllOf(file);
  const isOwn = moduleOfImport(snapshot, alias)?.origin === "project";
  if (all?.names.has(name) || (all && !all.isExact && !name.startsWith("_"))) return "it may be in `__all__`";
  if (isDunder(name) || (alias.name.length === 1 && alias.asname?.id === alias.name[0]?.id)) return "it is a re-export";
  const isStandard = moduleOfImport(snapshot, alias)?.origin === "standard";
  if (isPackageFile(file) && (isOwn || (alias.parent.kind === "ImportFrom" && !isStandard)))
    return "its package offers it";
  if (isUsedInText(file, name)) return "a doctest, a type comment or `eval` may use it";
  if (!isStandard && lookupThatMayFind(snapshot, file, name)) return "it may be looked up by name at run time";
  if (isForPytest(snapshot, alias)) return "a test runner finds it here";
  const isPatched = () => rebindingsOf(snapshot, variable).some((node) => fileOf(node) !== file);
  return takersOf(snapshot, file, name).length > 0 || isPatched() ? "other modules take it from here" : undefined;
}
