/** The class, function or member that the cursor names. */
import { type Place, placeOf, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import type { Member } from "../../semantics/classes/members.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { isMember, variableIn } from "../../semantics/references/parts.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { NodeOf } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { symbolAtCursor } from "../occurrences.ts";

/** The one `def` or `class` of the project that the name at the cursor stands for. */
export function definitionAt<Kind extends "ClassDef" | "FunctionDef">(
  snapshot: Snapshot,
  cursor: Place,
  kind: Kind,
): NodeOf<Kind> | Refusal {
  const symbol = symbolAtCursor(snapshot, cursor);
  if (symbol instanceof Refusal) return symbol;
  const ends = definitionsOf(
    snapshot,
    symbol.parts.flatMap((part) => variableIn(part) ?? []),
  );
  const bindings = ends.flatMap((end) => (end instanceof Variable ? end.bindings : []));
  // A plain alias, as in `Basket = Cart`, stands for what it names.
  const [only] = bindings;
  const aliased =
    bindings.length === 1 && only?.node.kind === "Assign" && only.node.value.kind === "Name"
      ? only.node.value
      : undefined;
  if (aliased && variableOf(aliased)?.bindings.every(({ kind }) => kind !== "assignment")) {
    return definitionAt(snapshot, placeOf(aliased), kind);
  }
  const node = bindings.map((binding) => binding.node).find((each): each is NodeOf<Kind> => each.kind === kind);
  if (!node) return refuse(`\`${symbol.name}\` is not a ${kind === "ClassDef" ? "class" : "function"}.`, symbol.token);
  if (!snapshot.isProject(fileOf(node).path))
    return refuse(`\`${symbol.name}\` is not part of the project.`, symbol.token);
  const other = bindings.find((binding) => binding.node !== node);
  return other ? refuse(`\`${symbol.name}\` is bound here too, so it may be something else.`, other.token) : node;
}

export function classAt(snapshot: Snapshot, cursor: Place): PyClass | Refusal {
  const node = definitionAt(snapshot, cursor, "ClassDef");
  return node instanceof Refusal ? node : classOf(snapshot, node);
}

export function memberAt(snapshot: Snapshot, cursor: Place): { symbol: PySymbol; member: Member } | Refusal {
  const symbol = symbolAtCursor(snapshot, cursor);
  if (symbol instanceof Refusal) return symbol;
  const member = symbol.parts.find(isMember);
  if (!member) return refuse(`\`${symbol.name}\` is not a member of a class.`, symbol.token);
  return member.cls.isProject
    ? { symbol, member }
    : refuse(`\`${member.cls.name}\` is not part of the project.`, symbol.token);
}
