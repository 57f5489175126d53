/** What there is to inline at the cursor. */

import { type Place, quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { isMember, isProjectPart, variableIn } from "../../semantics/references/parts.ts";
import { functionsOf } from "../../semantics/references/search.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { type BindingKind, givesValue } from "../../semantics/scopes/bindings.ts";
import type { AnnAssign, Assign, Attribute, Expression, FunctionDef, Name, Parameter } from "../../syntax/ast.ts";
import { statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { definingParts, implementationAmong, type SearchValues } from "../call-sites/uses.ts";
import { symbolAtCursor } from "../occurrences.ts";

export interface InlineValues extends SearchValues {
  readonly remove: boolean;
  readonly only_current: boolean;
  readonly docs: boolean;
}

/** The one place that gives a variable or an attribute its value. */
export interface Assignment {
  readonly kind: "assignment";
  readonly statement: Assign | AnnAssign;
  readonly target: Name | Attribute;
  readonly value: Expression;
}

export interface Target {
  readonly symbol: PySymbol;
  readonly definition: Assignment | FunctionDef | Parameter;
}

const WHY_NOT: Partial<Record<BindingKind, string>> = {
  class: "is a class",
  for: "is set by a loop",
  with: "is set by a `with`",
  except: "is set by an `except`",
  capture: "is set by a pattern",
  walrus: "is set by `:=`",
  augmented: "is changed in place",
  type_param: "is a type parameter",
  type_alias: "is a `type` statement",
};

export function targetAtCursor(snapshot: Snapshot, cursor: Place): Target | Refusal {
  const symbol = symbolAtCursor(snapshot, cursor);
  if (symbol instanceof Refusal) return symbol;
  const { name, token } = symbol;
  const parts = definingParts(snapshot, symbol);
  if (parts.some((part) => part instanceof PyModule))
    return refuse(`\`${name}\` is a module, which can't be inlined.`, token);
  if (parts.length === 0 || !parts.every((part) => isProjectPart(snapshot, part)))
    return refuse(`\`${name}\` is not defined in the project.`, token);
  const bindings = parts.flatMap((part) => variableIn(part)?.bindings ?? []).filter(givesValue);
  const fn = implementationAmong(functionsOf(parts));
  if (fn) return { symbol, definition: fn };
  const [first] = bindings;
  if (first?.node.kind === "Parameter") {
    if (first.node.default && first.node.parent.parent?.kind === "FunctionDef")
      return { symbol, definition: first.node };
    return refuse(`\`${name}\` is a parameter with no default that could be written into its calls.`, first.token);
  }
  const why = first && WHY_NOT[first.kind];
  if (why) return refuse(`\`${name}\` ${why}, so it has no value to inline.`, first.token);
  const own = token?.parent?.kind === "Attribute" && token.parent.context === "store" ? token.parent : undefined;
  const stored = parts.filter(isMember).flatMap(({ assignments }) => assignments);
  const target = bindings.find(({ kind }) => kind === "assignment")?.token ?? stored[0] ?? own;
  if (!target || target.kind === "Identifier") return refuse(`\`${name}\` is never assigned a value.`, token);
  const { parent } = target;
  if ((parent.kind !== "Assign" && parent.kind !== "AnnAssign") || !parent.value)
    return refuse(`\`${name}\` has no value of its own in ${quote(statementOf(target) ?? target)}.`, target);
  return { symbol, definition: { kind: "assignment", statement: parent, target, value: parent.value } };
}

/** With `only_current`, the one of `uses` that the cursor is on. */
export function chosenUses<Use extends Name | Attribute>(
  uses: readonly Use[],
  symbol: PySymbol,
  values: InlineValues,
): readonly Use[] | Refusal {
  if (!values.only_current) return uses;
  const current = uses.filter((use) => use === symbol.token || (use.kind === "Attribute" && use.attr === symbol.token));
  return current.length > 0
    ? current
    : refuse(`\`only_current\` needs the cursor on a use of \`${symbol.name}\`.`, symbol.token);
}
