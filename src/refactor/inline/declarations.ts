import type { EditBuilder } from "../../edits/builder.ts";
import { concat } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { getOrMake, perObject } from "../../semantics/memo.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Statement } from "../../syntax/ast.ts";
import { docstringOf } from "../../syntax/strings.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Callee } from "./callee.ts";
/** The body's `global` and `nonlocal` go to the top of the caller, where it needs them. */
export function redeclare(edits: EditBuilder, callee: Callee, statement: Statement): Refusal | undefined {
  const scope = scopeOf(statement);
  const caller = scope.node;
  if (caller.kind !== "FunctionDef" || fileOf(caller) !== fileOf(callee.fn)) return undefined;
  const first = caller.body.find((each) => each.kind !== "Expr" || each.value !== docstringOf(caller)) ?? statement;
  const done = getOrMake(declaredBy(edits), caller, () => new Set<string>());
  for (const name of callee.declarations.flatMap(({ names }) => names)) {
    const variable = variableOf(name);
    const isSet = variable?.bindings.some(({ token }) => contains(callee.fn, token));
    if (!isSet || variable?.scope === scope || scope.declared.has(name.id) || done.has(name.id)) continue;
    const own = scope.lookupOwn(name.id)?.bindings[0]?.token;
    if (own)
      return refuse(`\`${callee.fn.name.id}\` sets an outer \`${name.id}\`, and the caller has one of its own.`, own);
    done.add(name.id);
    edits.insertBefore(first, concat(name.parent.kind.toLowerCase(), " ", copy(name)));
  }
  return undefined;
}

const declaredBy = perObject((_edits: EditBuilder) => new Map<FunctionDef, Set<string>>());
