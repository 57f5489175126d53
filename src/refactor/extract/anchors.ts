/** Which equal expressions can share a variable, and the statement before which it is set. */

import { type Obstacle, obstacleToHoisting } from "../../semantics/effects/moving.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { walkFrame } from "../../semantics/flow/range.ts";
import { findExpressions } from "../../semantics/matching/match.ts";
import { isInAnnotation } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { storedName, variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, NameToken, Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { ancestors, blockOf, contains, isStatement, moduleOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { hasComment } from "../call-sites/values.ts";
import { collectsItsNames } from "./member-names.ts";
import { whyIrreplaceable } from "./selection.ts";

export type Uses = readonly [Expression, ...Expression[]];

export interface Placement {
  /** In source order. */
  readonly uses: Uses;
  readonly anchor: Statement;
  readonly obstacle: Obstacle | undefined;
}

/** No more pieces than this are tried one by one. */
const MOST_TRIED = 100;

/** Running it may run a function of the module. */
export function mayCall(statement: Statement): boolean {
  let found = false;
  const visit = (node: Node) => {
    found ||=
      node.kind === "Call" || (node.kind === "Decorator" && node.value.kind === "Name" && !!variableOf(node.value));
    if (node.kind === "ClassDef") for (const each of node.body) walkFrame(each, visit);
  };
  walkFrame(statement, visit);
  return found;
}

function anchorFor(snapshot: Snapshot, uses: Uses, isGlobal: boolean): Statement {
  const holders = [...ancestors(uses[0])].filter(isStatement);
  const fits = (statement: Statement) => {
    if (statement.kind === "If" && statement.isElif) return false;
    const block = blockOf(statement);
    if (!uses.every((use) => block.some((each) => contains(outerSpan(each), use)))) return false;
    const frame = frameAround(statement);
    if (frame.kind !== "ClassDef") return true;
    // The scopes inside a class do not see its names.
    return uses.every((use) => scopeOf(use).node === frame) && !collectsItsNames(snapshot, frame);
  };
  const anchor = (isGlobal ? undefined : holders.find(fits)) ?? holders.at(-1);
  if (!anchor) throw new Error("The expression is in no statement.");
  return anchor;
}

function place(snapshot: Snapshot, uses: Uses, isGlobal: boolean): Placement {
  let anchor = anchorFor(snapshot, uses, isGlobal);
  let obstacle = obstacleToHoisting(snapshot, uses, anchor);
  // A global that functions read can wait for the names that it needs, while nothing can call those functions.
  while (isGlobal && obstacle?.kind === "changed" && uses.every((use) => frameAround(use).kind === "FunctionDef")) {
    const { body } = moduleOf(anchor);
    const [from, to] = [
      body.indexOf(anchor),
      body.findIndex((each) => contains(outerSpan(each), obstacle?.node ?? anchor)),
    ];
    const next = body[to + 1];
    if (to <= from || !next || body.slice(from, to + 1).some(mayCall)) break;
    anchor = next;
    obstacle = obstacleToHoisting(snapshot, uses, anchor);
  }
  return { uses, anchor, obstacle };
}

function equalPieces(expression: Expression, isGlobal: boolean): Expression[] {
  const statement = [...ancestors(expression)].find(isStatement) ?? expression;
  const root = isGlobal ? moduleOf(expression) : frameAround(statement);
  const sameName = (one: NameToken, other: NameToken) => {
    const variable = variableOf(one);
    const isInner = variable && variable.scope.kind !== "module" && contains(expression, variable.scope.node);
    return storedName(one) === storedName(other) && (isInner || variable === variableOf(other));
  };
  const bodyStart = "headerEnd" in root ? root.headerEnd : 0;
  return findExpressions(expression, root, { sameName })
    .map(({ found }) => found)
    .filter((found) => found !== expression && found.start >= bodyStart && !whyIrreplaceable(found))
    .filter((found) => found.parent.kind !== "Expr" && isInAnnotation(found) === isInAnnotation(expression))
    .filter((found) => !hasComment(fileOf(found), outerSpan(found)))
    .filter(
      (found) =>
        found.kind !== "Call" || found.func.kind !== "Name" || found.func.id !== "super" || frameAround(found) === root,
    );
}

/** Where the variable goes. With `similar`, it serves as many equal pieces as can share it. */
export function placeVariable(
  snapshot: Snapshot,
  expression: Expression,
  { similar, isGlobal }: { similar: boolean; isGlobal: boolean },
): Placement {
  let best = place(snapshot, [expression], isGlobal);
  const others = similar ? equalPieces(expression, isGlobal) : [];
  const adding = (more: readonly Expression[]) => {
    const [first = expression, ...rest] = [...best.uses, ...more].sort((a, b) => a.start - b.start);
    return place(snapshot, [first, ...rest], isGlobal);
  };
  if (others.length === 0) return best;
  // All together may cover every branch, where no two do.
  const all = adding(others);
  if (!all.obstacle) return all;
  const [earlier, later] = [
    others.filter(({ start }) => start < expression.start),
    others.filter(({ start }) => start > expression.start),
  ];
  for (const other of [...earlier.reverse(), ...later].slice(0, MOST_TRIED)) {
    const wider = adding([other]);
    if (!wider.obstacle) best = wider;
  }
  return best;
}
