/** Whether an import is in use, though perhaps not by its own file's code. */
import { isTried } from "../../semantics/loading/timing.ts";
import { dunderAllOf, isExported } from "../../semantics/modules/dunder-all.ts";
import { entitiesAt, entitiesNamedBy, importedBy, modulesNamedBy } from "../../semantics/modules/globals.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { entitiesAtPath } from "../../semantics/modules/qualified-names.ts";
import { tokenAt } from "../../semantics/scopes/annotations.ts";
import { boundToken } from "../../semantics/scopes/bindings.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, NameToken, Node } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { wordSpans } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { nextLineStart } from "../layout.ts";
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

/** The places in other files that take the global from its module, by an import, an attribute or a dotted string. */
export function takersOf(snapshot: Snapshot, variable: Variable): Node[] {
  const home = fileOf(variable.scope.node);
  if (variable.scope.kind !== "module") return [];
  const { name: moduleWord } = moduleAt(snapshot, home.path);
  const naming = snapshot.filesMentioning(moduleWord);
  const isInit = /[\\/]__init__\.pyi?$/.test(home.path);
  const star = new RegExp(`${moduleWord}[\\s\\\\]+import[\\s\\\\]*\\*`);
  const mayTravel =
    isInit ||
    (isExported(snapshot, home, variable.name) && naming.some((path) => star.test(snapshot.file(path)?.text ?? "")));
  const near = new Set(naming);
  return snapshot.filesMentioning(variable.name).flatMap((path) => {
    const file = path !== home.path && (mayTravel || near.has(path)) ? snapshot.file(path) : undefined;
    if (!file) return [];
    const hasStar = mayTravel && /\bimport[\s\\]*\*/.test(file.text);
    return wordSpans(file.text, variable.name).flatMap(({ start }) => {
      const node = tokenAt(file.module, start) ?? nodeAt(file.module, start);
      return (node.kind !== "Name" || hasStar) && takes(snapshot, node, variable) ? node : [];
    });
  });
}

function takes(snapshot: Snapshot, node: Node, variable: Variable): boolean {
  const { parent } = node;
  if (node.kind === "Name") return entitiesNamedBy(snapshot, node).includes(variable);
  if (parent?.kind === "Alias") return node !== parent.asname && importedBy(snapshot, parent).includes(variable);
  if (parent?.kind === "Attribute" && node === parent.attr) return entitiesAt(snapshot, parent).includes(variable);
  if (node.kind !== "Constant" || !/^[\w.:]+$/.test(node.value)) return false;
  const parts = node.value.split(/[.:]/);
  const upTo = parts.slice(0, parts.lastIndexOf(variable.name) + 1);
  if (upTo.length > 1) return entitiesAtPath(snapshot, upTo, fileOf(node).path).includes(variable);
  const receiver = parent?.kind === "Call" && parent.args[1] === node ? parent.args[0] : undefined;
  const home = fileOf(variable.scope.node);
  return receiver !== undefined && modulesNamedBy(snapshot, receiver).some(({ file }) => file === home);
}

const KEEP_MARK = /#.*(\bnoqa\b(?!:)|\bnoqa:[^#]*\bF401\b|unused-import|reportUnusedImport|\bW0611\b)/i;

function isMarked(alias: Alias): boolean {
  const { text } = fileOf(alias);
  return [alias.parent.start, alias.end, alias.parent.end].some((at) =>
    KEEP_MARK.test(text.slice(at, nextLineStart(text, at))),
  );
}

/** The author means it to stay even if no code uses it: it is a re-export, a probe, or marked. */
export function isDeliberate(alias: Alias): boolean {
  const file = fileOf(alias);
  const variable = variableBoundBy(alias);
  if (fromOf(importOf(alias)) === "__future__" || isMarked(alias) || isTried(alias)) return true;
  if (!variable) return false;
  if (variable.scope.kind !== "module") return variable.scope.kind === "class";
  const all = dunderAllOf(file);
  if (all && (all.names.has(variable.name) || (!all.isExact && !variable.name.startsWith("_")))) return true;
  return /^__\w+__$/.test(variable.name) || (alias.name.length === 1 && alias.asname?.id === alias.name[0]?.id);
}

/** Nothing outside its own file's code needs the name that it binds. */
export function isPrivateToFile(snapshot: Snapshot, alias: Alias): boolean {
  const variable = variableBoundBy(alias);
  if (!variable || isDeliberate(alias)) return false;
  if (variable.scope.kind !== "module") return true;
  const { path } = fileOf(alias);
  const isStandard = importedBy(snapshot, alias).some(
    (entity) => !snapshot.isProject("stem" in entity ? entity.stem : fileOf(entity.scope.node).path),
  );
  // A package offers what its `__init__` imports, and pytest takes fixtures from what a `conftest` imports.
  if (/[\\/](__init__|conftest)\.pyi?$/.test(path) && !(isStandard && alias.parent.kind === "Import")) return false;
  return takersOf(snapshot, variable).length === 0;
}
