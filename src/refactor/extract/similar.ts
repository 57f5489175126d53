/** Other pieces of code that can call the new function too. They may differ in the names of their variables. */
import { type Code, nameFor } from "../../edits/code.ts";
import { copy, placeOfStatements } from "../../edits/copy.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isRebindable } from "../../semantics/effects/interference.ts";
import { VariableFlow } from "../../semantics/flow/liveness.ts";
import { type Range, spanOf } from "../../semantics/flow/range.ts";
import { findExpressions, findStatements, type Match, type MatchOptions } from "../../semantics/matching/match.ts";
import { isInAnnotation } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { owningClass, storedName, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken, Node } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { moduleOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { hasComment } from "../call-sites/values.ts";
import { Exits } from "./exits.ts";
import { boundReceiver, type Home, homeFor } from "./home.ts";
import { Piece, refuseFrameBound, refuseSuspending } from "./piece.ts";
import { isDocstring, whyIrreplaceable } from "./selection.ts";
import { type Traffic, type TrafficOptions, trafficOf } from "./traffic.ts";

/** A piece, and what it passes to the new function and takes from it. */
export interface Site {
  readonly piece: Piece;
  readonly exits: Exits;
  readonly args: readonly Code[];
  readonly targets: readonly Code[];
}

export function ownSite(exits: Exits): Site {
  const { piece, traffic } = exits;
  return {
    piece,
    exits,
    args: traffic.inputs.map((each) => nameFor(each)),
    targets: traffic.outputs.map(({ variable }) => nameFor(variable)),
  };
}

function variableAt(node: Node | undefined): Variable | undefined {
  return node?.kind === "Name" || node?.kind === "Identifier" ? variableOf(node) : undefined;
}

/** Variables that are the new function's own may stand for any. All other names must mean the same. */
function matchOptions(snapshot: Snapshot, piece: Piece, traffic: Traffic, home: Home): MatchOptions<Variable> {
  const { region, host } = piece;
  const receiver = boundReceiver(snapshot, home, host);
  const isInner = (variable: Variable) => variable.scope.kind !== "module" && region.covers(variable.scope.node);
  const isSet = (variable: Variable) => variable.bindings.some(({ token }) => region.covers(token));
  const isOwn = (variable: Variable) =>
    variable === receiver ||
    traffic.inputs.includes(variable) ||
    (isSet(variable) && !isInner(variable) && !traffic.shared.includes(variable));
  return {
    wildcard(token) {
      const variable = variableOf(token);
      return variable && isOwn(variable) ? variable : undefined;
    },
    accepts(variable, node) {
      if (node.kind === "Constant") return !isSet(variable) && variable !== receiver;
      // The name of an import, a function or a class says what it is.
      if (node.kind === "Identifier") return node.id === variable.bindings[0]?.token.id;
      return variableAt(node) !== undefined;
    },
    sameName(one: NameToken, other: NameToken) {
      const [mine, theirs] = [variableOf(one), variableOf(other)];
      return (
        storedName(one) === storedName(other) &&
        (mine && isInner(mine) ? theirs?.scope.kind === mine.scope.kind : mine === theirs)
      );
    },
  };
}

function siteFor(
  snapshot: Snapshot,
  model: Exits,
  home: Home,
  options: TrafficOptions,
  { found, bindings }: Match<Variable, Range>,
): Site | undefined {
  const piece = new Piece(found, "kind" in found ? undefined : { ...placeOfStatements(found), ...spanOf(found) });
  const { host, region } = piece;
  const source = model.piece.host;
  const canCall = (own: Home) => own.owner && (home.kind !== "instance" || own.kind === "instance");
  if (
    home.owner &&
    (host.kind !== "FunctionDef" ||
      owningClass(host) !== home.owner ||
      !canCall(homeFor(snapshot, piece, false, "auto")))
  )
    return undefined;
  if (host !== source && (piece.bareSupers.length > 0 || model.traffic.shared.length > 0) && !home.owner)
    return undefined;
  const isAsync = (node: Node) => node.kind === "FunctionDef" && node.isAsync;
  if (piece.yields.length > 0 && isAsync(host) !== isAsync(source)) return undefined;
  const traffic = refuseFrameBound(piece) ?? refuseSuspending(piece) ?? trafficOf(snapshot, piece, home, options);
  if (traffic instanceof Refusal || traffic.risked.length > 0 || traffic.shared.length !== model.traffic.shared.length)
    return undefined;
  const exits = new Exits(piece, traffic);
  const counterpart = (variable: Variable) => variableAt(bindings.get(variable));
  const [receiver, ownReceiver] = [boundReceiver(snapshot, home, source), boundReceiver(snapshot, home, host)];
  if (
    Boolean(receiver) !== Boolean(ownReceiver) ||
    (receiver && bindings.has(receiver) && counterpart(receiver) !== ownReceiver)
  )
    return undefined;

  const taken = [...bindings.keys()].flatMap((variable) => counterpart(variable) ?? []);
  const isSet = (variable: Variable) => variable.bindings.some(({ token }) => region.covers(token));
  const isSound = (variable: Variable) =>
    !(variable.scope.kind !== "module" && region.covers(variable.scope.node)) &&
    !traffic.shared.includes(variable) &&
    (isSet(variable) ? taken.indexOf(variable) === taken.lastIndexOf(variable) : !isRebindable(snapshot, variable));
  const inputs = model.traffic.inputs.map(counterpart);
  const outputs = model.traffic.outputs.map(({ variable }) => counterpart(variable));
  const isBound = (variable: Variable | undefined) =>
    !variable ||
    traffic.inputs.includes(variable) ||
    variable === ownReceiver ||
    (variable.scope.node === host ? new VariableFlow(region, variable).boundBefore === "always" : false);
  const fits =
    exits.protocol === model.protocol &&
    taken.every(isSound) &&
    inputs.every(isBound) &&
    model.traffic.inputs.every((variable) => bindings.has(variable)) &&
    traffic.inputs.every((variable) => inputs.includes(variable)) &&
    traffic.outputs.every(({ variable }) => outputs.includes(variable));
  if (!fits) return undefined;
  const spelled = (variable: Variable) => {
    const node = bindings.get(variable);
    return node?.kind === "Constant" ? copy(node) : nameFor(counterpart(variable) ?? variable);
  };
  const own = exits.isTailCall ? exits : model;
  return {
    piece,
    exits: own,
    args: model.traffic.inputs.map(spelled),
    targets: model.traffic.outputs.map(({ variable }) => spelled(variable)),
  };
}

/** In the class for a method, in the module for a function that is asked for there, else in the host. */
export function similarSites(
  snapshot: Snapshot,
  model: Exits,
  home: Home,
  options: TrafficOptions & { isGlobal: boolean },
): Site[] {
  const { piece, traffic } = model;
  const { range, host } = piece;
  if (home.kind === "nested" || ("kind" in range && range.kind === "Name")) return [];
  // The function fails where it has no value to return, as only the selected piece would have.
  const isAlwaysSet = (flow: VariableFlow) =>
    flow.isAlwaysAssigned || [...traffic.inputs, ...traffic.primed].includes(flow.variable);
  if (piece.jumps.length === 0 && !traffic.outputs.every(isAlwaysSet)) return [];
  const root = home.owner ?? (options.isGlobal ? moduleOf(host) : host);
  const sites: Site[] = [];
  const consider = (match: Match<Variable, Range>): boolean => {
    const span = "kind" in match.found ? outerSpan(match.found) : spanOf(match.found);
    const first = "kind" in match.found ? match.found : match.found[0];
    const overlaps = [piece, ...sites.map((site) => site.piece)].some(
      ({ place }) => place.start < span.end && span.start < place.end,
    );
    if (overlaps || hasComment(piece.place.file, span) || ("headerEnd" in root && span.start < root.headerEnd))
      return false;
    if (first.kind === "Expr" && isDocstring(first.value)) return false;
    if ("parens" in first && (whyIrreplaceable(first) || isInAnnotation(first))) return false;
    const site = siteFor(snapshot, model, home, options, match);
    if (site) sites.push(site);
    return site !== undefined;
  };
  const matching = matchOptions(snapshot, piece, traffic, home);
  if ("kind" in range) for (const match of findExpressions(range, root, matching)) consider(match);
  else findStatements(range, root, matching, consider);
  return sites;
}
