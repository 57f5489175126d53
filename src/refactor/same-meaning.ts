import { definitionsOf, entitiesNamedBy } from "../semantics/modules/globals.ts";
import { spelledName } from "../semantics/modules/qualified-names.ts";
import { isVariableToken, storedName } from "../semantics/scopes/variables.ts";
import type { NameToken } from "../syntax/ast.ts";
import type { Snapshot } from "../workspace/snapshot.ts";

/** Two names, perhaps in two files, stand for one thing. Attributes and keywords do when Python stores them alike. */
export function meansTheSame(snapshot: Snapshot, one: NameToken, other: NameToken): boolean {
  if (!isVariableToken(one) || !isVariableToken(other)) return storedName(one) === storedName(other);
  const [left = [], right = []] = [one, other].map((token) =>
    definitionsOf(snapshot, entitiesNamedBy(snapshot, token)),
  );
  if (left.length + right.length > 0) return left.length === right.length && left.every((end) => right.includes(end));
  // Builtins, and imports that can't be found.
  return one.kind === "Name" && other.kind === "Name" && spelledName(snapshot, one) === spelledName(snapshot, other);
}
