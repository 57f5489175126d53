/** Gives a variable a statement of its own, where `a, b = 1, 2` or `a = b = 0` sets it together with others. */

import { Refusal } from "../../protocol/errors.ts";
import { scopeInside, type Variable } from "../../semantics/scopes/scope.ts";
import type { Expression, TextEdit } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { walk } from "../../syntax/walk.ts";
import type { Change, ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Resources } from "../resources.ts";
import { definitionOf } from "./definition.ts";
import { moveGlobal } from "./global.ts";

function source(node: Expression): string {
  const { start, end } = outerSpan(node);
  return fileOf(node).text.slice(start, end);
}

/** The edit, if there is one that keeps the values. It adds no line, so that places in the file hold. */
export function splitOff({ bindings, name }: Variable): TextEdit | undefined {
  const { node, token } = bindings[0] ?? {};
  if (token?.kind !== "Name" || node?.kind !== "Assign" || node.parent.kind !== "Module" || bindings.length > 1)
    return undefined;
  const { targets, value, start, end } = node;
  const [target] = targets;
  let isPlain = !fileOf(node).text.slice(start, end).includes("\n");
  walk(value, ({ kind }) => {
    isPlain &&= !/^(Call|Starred|NamedExpr)$/.test(kind);
  });
  const others = (all: readonly Expression[], index: number) => all.filter((_, at) => at !== index).map(source);
  if (targets.length > 1 && value.kind === "Constant" && token.parent === node) {
    const index = targets.indexOf(token);
    return {
      start,
      end,
      text: `${[...others(targets, index), source(value)].join(" = ")}; ${name} = ${source(value)}`,
    };
  }
  if (targets.length > 1 || target?.kind !== "Tuple" || value.kind !== "Tuple" || !isPlain) return undefined;
  const index = target.elts.indexOf(token);
  const own = value.elts[index];
  if (
    !own ||
    target.elts.length < 2 ||
    target.elts.length !== value.elts.length ||
    target.elts.some(({ kind }) => kind !== "Name")
  )
    return undefined;
  // It goes first, so that it reads the others' old values, as it did.
  const rest = `${others(target.elts, index).join(", ")} = ${others(value.elts, index).join(", ")}`;
  return { start, end, text: `${name} = ${source(own)}; ${rest}` };
}

export interface Shared {
  readonly variable: Variable;
  readonly split: TextEdit;
}

export function moveShared(
  snapshot: Snapshot,
  { variable, split }: Shared,
  values: { destination: string; resources: Resources },
): ChangeSet | Refusal {
  const change: Change = { kind: "edit", path: fileOf(variable.scope.node).path, edits: [split] };
  const prepared = snapshot.with([change]);
  const file = prepared.file(change.path);
  const definition = definitionOf(
    prepared,
    (file && scopeInside(file.module).variables.get(variable.name)) ?? variable,
  );
  const result = definition instanceof Refusal ? definition : moveGlobal(prepared, definition, values);
  return result instanceof Refusal ? result : { ...result, changes: [change, ...result.changes] };
}
