import { absoluteName, fromOf, packageOf, specOf } from "../../edits/imports/spec.ts";
import { quote } from "../../edits/refusal.ts";
import { allImports } from "../../semantics/loading/programs.ts";
import { findModule, sourceOfImport } from "../../semantics/modules/resolution.ts";
import type { ImportFrom } from "../../syntax/ast.ts";
import { isIdentifier } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Pass, withWriter } from "./passes.ts";

/** The full name of the module that the statement imports from, if an absolute import of it finds the same one. */
export function absoluteSource(snapshot: Snapshot, statement: ImportFrom): string | undefined {
  const { path } = fileOf(statement);
  const name = absoluteName(packageOf(snapshot, path), fromOf(statement) ?? "");
  const isSame =
    name !== undefined &&
    findModule(snapshot, name.split("."), path)?.stem === sourceOfImport(snapshot, statement)?.stem;
  return isSame && name.split(".").every(isIdentifier) ? name : undefined;
}

export const relativesToAbsolutes: Pass = (snapshot, file) =>
  withWriter(snapshot, (imports) => {
    for (const statement of allImports(file)) {
      if (statement.kind !== "ImportFrom" || statement.level === 0) continue;
      const from = absoluteSource(snapshot, statement);
      if (from === undefined)
        imports.edits.warn(`${quote(statement)} stays: no absolute name leads to that module.`, statement);
      else for (const alias of statement.names) imports.replace(alias, [{ ...specOf(alias), from }]);
    }
  });
