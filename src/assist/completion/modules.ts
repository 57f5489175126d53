/** Completion in imports, and of a module's names. */
import { dirname } from "node:path";
import { isInStub } from "../../semantics/inference/stubs.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { dunderAllOf, isExported } from "../../semantics/modules/dunder-all.ts";
import { isPrivateToStub } from "../../semantics/modules/globals.ts";
import { isRegularPackage, moduleNamesIn, type PyModule, submodule } from "../../semantics/modules/module.ts";
import { findRelative, sourceFolderOf, sourceOfImport } from "../../semantics/modules/resolution.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Binding } from "../../semantics/scopes/bindings.ts";
import { scopeInside, type Variable } from "../../semantics/scopes/scope.ts";
import type { Alias, ImportFrom, NameToken } from "../../syntax/ast.ts";
import { isIdentifier } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { MODULE, type Proposals, type Scope, VARIABLE } from "./proposals.ts";

/**
 * The variables that the star imports of `file` bring, of the names that are wanted. It takes one pass over the modules,
 * where looking each name up would take one for each name.
 */
export function starredVariables(
  snapshot: Snapshot,
  file: SourceFile,
  wants: (name: string) => boolean,
): Map<string, Variable> {
  const exports = new Map<SourceFile, Map<string, Variable>>();
  const brought = (importer: SourceFile): Map<string, Variable> => {
    const found = new Map<string, Variable>();
    for (const statement of scopeInside(importer.module).starImports) {
      const source = sourceOfImport(snapshot, statement)?.file;
      for (const [name, variable] of source ? getOrMake(exports, source, () => exported(source)) : [])
        found.set(name, variable);
    }
    return found;
  };
  const exported = (source: SourceFile): Map<string, Variable> => {
    // A cycle of star imports finds this module empty.
    exports.set(source, new Map());
    const found = brought(source);
    for (const [name, variable] of scopeInside(source.module).variables) {
      if (wants(name) && existsAtRunTime(variable)) found.set(name, variable);
    }
    for (const name of found.keys()) if (!isExported(snapshot, source, name)) found.delete(name);
    return found;
  };
  return brought(file);
}

/** A stub has imports, type variables, aliases and protocols of its own, which the real module lacks. */
function existsAtRunTime(variable: Variable): boolean {
  if (!isInStub(variable.scope.node)) return true;
  const isReal = ({ node }: Binding) =>
    node.kind === "ClassDef" && !node.decorators.some(({ value }) => lastName(value) === "type_check_only");
  return !isPrivateToStub(variable) && (!/^_[A-Z]/.test(variable.name) || variable.bindings.some(isReal));
}

export function proposeModuleNames(proposals: Proposals, module: PyModule, scope: Scope): void {
  const { snapshot } = proposals;
  const { file } = module;
  for (const [name, variable] of file ? scopeInside(file.module).variables : []) {
    if (proposals.wants(name) && existsAtRunTime(variable)) proposals.addMeaning(name, scope, variable);
  }
  for (const [name, variable] of file ? starredVariables(snapshot, file, (each) => proposals.wants(each)) : []) {
    proposals.addMeaning(name, scope, variable);
  }
  for (const name of (file && dunderAllOf(file)?.names) ?? []) {
    if (proposals.wants(name) && !submodule(snapshot, module, name)) proposals.add({ name, scope, ...VARIABLE });
  }
  proposeModulesIn(proposals, module.folders, scope);
}

function proposeModulesIn(proposals: Proposals, folders: readonly string[], scope: Scope): void {
  for (const name of moduleNamesIn(proposals.snapshot, folders)) {
    if (isIdentifier(name) && name !== "__main__" && name !== "_typeshed") proposals.add({ name, scope, ...MODULE });
  }
}

function topFolders(snapshot: Snapshot, importer: string): string[] {
  const { standardLibrary, libraries } = snapshot.environment;
  const folder = dirname(importer);
  const near = isRegularPackage(snapshot, folder) ? sourceFolderOf(snapshot, folder) : folder;
  return [near, ...snapshot.sourceFolders, snapshot.stubsFolder, ...standardLibrary, ...libraries];
}

/** `token` is a name in the statement, other than one after `as`. */
export function proposeInImport(proposals: Proposals, token: NameToken, holder: Alias | ImportFrom): void {
  const { snapshot } = proposals;
  const { path, text } = fileOf(token);
  const { parent } = holder;
  if (holder.kind === "Alias" && parent.kind === "ImportFrom") {
    const source = sourceOfImport(snapshot, parent);
    if (!/\bimport\b/.test(text.slice(parent.start, token.start)))
      proposals.add({ name: "import", scope: "keyword", detail: "keyword" });
    else if (source) proposeModuleNames(proposals, source, "imported");
    return;
  }
  const parts: readonly NameToken[] = holder.kind === "Alias" ? holder.name : holder.module;
  const before = parts.slice(0, parts.indexOf(token)).map(({ id }) => id);
  const level = holder.kind === "Alias" ? 0 : holder.level;
  if (level === 0 && before.length === 0) proposeModulesIn(proposals, topFolders(snapshot, path), "imported");
  else proposeModulesIn(proposals, findRelative(snapshot, level, before, path)?.folders ?? [], "imported");
}
