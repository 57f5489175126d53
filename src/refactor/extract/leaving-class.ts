/** Respells what has its meaning from the class around it, for code that moves out of that class or method. */
import { type Code, concat, nameFor, plain } from "../../edits/code.ts";
import type { Substitution } from "../../edits/copy.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { tokensIn, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { owningClass, storedName } from "../../semantics/scopes/variables.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { classPath, superReceiverOf } from "./home.ts";
import type { Piece } from "./piece.ts";

/** Writes out the arguments of each bare `super()`, and the class for `__class__`. */
export function spelledSupers(snapshot: Snapshot, piece: Piece, instance?: Code): Substitution[] | Refusal {
  const { host, place, bareSupers } = piece;
  const owner = host.kind === "FunctionDef" ? owningClass(host) : undefined;
  const cells = owner ? tokensSpelled(place.file, "__class__", place).filter(({ kind }) => kind === "Name") : [];
  const obstacle = bareSupers[0] ?? cells[0];
  if (!obstacle) return [];
  const [path, receiver] = [owner && classPath(owner), superReceiverOf(snapshot, host)];
  if (!path || !receiver) return refuse(`${quote(obstacle)} would not find its class from where it goes.`, obstacle);
  return [
    ...bareSupers.map((call): Substitution => [call, concat("super(", path, ", ", instance ?? nameFor(receiver), ")")]),
    ...cells.map((token): Substitution => [token, path]),
  ];
}

/** Writes `self.__stock` as Python stores it, `self._Shop__stock`. */
export function spelledPrivates({ nodes }: Piece): Substitution[] {
  const { className } = scopeOf(nodes[0]);
  return nodes
    .flatMap(tokensIn)
    .filter((token) => token.kind === "Identifier" && token.parent.kind === "Attribute")
    .filter((token) => scopeOf(token).className === className && storedName(token) !== token.id)
    .map((token) => [token, plain(storedName(token))]);
}
