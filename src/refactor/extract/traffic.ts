/** Which variables go into an extracted function, which come out, and which it shares with the code around it. */
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { cleansUpWhenDropped } from "../../semantics/effects/lifetimes.ts";
import { frequencyWithin, routeOver } from "../../semantics/effects/order.ts";
import { routeFrom } from "../../semantics/effects/routes.ts";
import { isBoundElsewhere } from "../../semantics/flow/closures.ts";
import { frameReadersIn } from "../../semantics/flow/frame-readers.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { VariableFlow } from "../../semantics/flow/liveness.ts";
import { fallsThrough } from "../../semantics/flow/range.ts";
import { isMainBlock, topStatementOf } from "../../semantics/loading/timing.ts";
import { type Binding, takesEffectAt } from "../../semantics/scopes/bindings.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { isRead, tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import { looksAtCaller } from "../call-sites/stack-levels.ts";
import { boundReceiver, type Home, isVisibleFrom, superReceiverOf } from "./home.ts";
import type { Piece } from "./piece.ts";
import { callReaching, capturesIn, tangleOf, watchersOf } from "./tangles.ts";

export class Traffic {
  readonly inputs: Variable[] = [];
  readonly outputs: VariableFlow[] = [];
  /** The new function sets them through `global` or `nonlocal`. */
  readonly shared: Variable[] = [];
  /** Outputs that it sets only on some paths, and starts at None. */
  readonly primed: Variable[] = [];
  /** Inputs that may have no value yet, which the host starts at None. */
  readonly unset: Variable[] = [];
  /** Reads that could fail for want of a value, and would now find None. */
  readonly risked: NameToken[] = [];
}

/** The object cleans up when its last name goes, as a temporary file does, so the name must last as long as it did. */
function mustStayAlive(snapshot: Snapshot, piece: Piece, { node }: Binding): boolean {
  const value = node.kind === "Assign" || node.kind === "AnnAssign" ? node.value : undefined;
  if (value?.kind !== "Call") return false;
  return cleansUpWhenDropped(snapshot, value) || /\bweakref\b|\bWeak[A-Z]/.test(textOf(piece.host));
}

/** Other modules, or code that this analysis can't see, may read it once the piece has run. */
function isReadUnseen(snapshot: Snapshot, piece: Piece, variable: Variable, own: readonly Binding[]): boolean {
  const { host, place } = piece;
  if (host.kind === "ClassDef" || own.some((binding) => mustStayAlive(snapshot, piece, binding))) return true;
  const isPeekedAt = frameReadersIn(host.body).some((call) => !looksAtCaller(call));
  if (isPeekedAt || host.kind !== "Module") return isPeekedAt;
  if (/\bglobals\(/.test(place.file.text)) return true;
  if (own.every(({ token }) => isMainBlock(topStatementOf(token)))) return false;
  const isScratch = own.every(({ kind }) => /^(for|with|except|capture|del)$/.test(kind));
  return !isScratch || snapshot.filesMentioning(variable.name).some((path) => path !== place.file.path);
}

function alwaysRuns({ nodes, statements }: Piece, token: NameToken): boolean {
  const index = nodes.findIndex((node) => contains(node, token));
  const holder = nodes[index];
  return (
    holder !== undefined &&
    routeOver(statements?.slice(0, index) ?? []).barriers.length === 0 &&
    frequencyWithin(holder, token) === "always"
  );
}

function alwaysFollows({ statements }: Piece, token: NameToken): boolean {
  const statement = statements?.at(-1);
  return statement !== undefined && routeFrom({ side: "after", statement }, token).barriers.length === 0;
}

/** The program may count on the error that an unbound name raises. */
function expectsUnbound(snapshot: Snapshot, { place }: Piece): boolean {
  return (
    /\bNameError\b|\bexcept\s*(:|(Base)?Exception\b)/.test(place.file.text) ||
    snapshot.filesMentioning("UnboundLocalError").length > 0
  );
}

/** Any context manager may swallow an exception, and so skip an assignment that seems sure. */
function maySkip(piece: Piece, own: readonly Binding[]): boolean {
  const isHarmless = (text: string) => /\bopen\(|lock/i.test(text);
  return own.every(({ token }) =>
    [...ancestors(token)].some(
      (each) =>
        each.kind === "With" &&
        piece.region.covers(each) &&
        token.start >= (each.body[0]?.start ?? 0) &&
        !each.items.every((item) => isHarmless(textOf(item))),
    ),
  );
}

/** For a variable of the piece's own frame. A refusal means that it can only be shared. */
function passAndReturn(snapshot: Snapshot, piece: Piece, variable: Variable, traffic: Traffic): Refusal | undefined {
  const flow = new VariableFlow(piece.region, variable);
  const tangle = tangleOf(snapshot, piece, flow);
  if (tangle) return tangle;
  const own = variable.bindings.filter(({ token, kind }) => piece.region.covers(token) && kind !== "declaration");
  const isKept =
    own.length > 0 &&
    (watchersOf(piece, variable).length > 0 || isReadUnseen(snapshot, piece, variable, own)) &&
    flow.boundAfter !== "never";
  const { statements, jumps, host } = piece;
  const exits = [
    ...jumps.filter(({ kind }) => kind !== "Return"),
    ...(statements && fallsThrough(statements) ? [undefined] : []),
  ];
  const isOutput = isKept ? exits.length > 0 : flow.readAfter !== undefined;
  const { boundBefore } = flow;
  const earlier =
    own.length === 0
      ? tokensOf(variable).find((token) => piece.region.covers(token) && isRead(token))
      : flow.readOfEarlierValue;
  const skipping = !isOutput ? undefined : isKept && !flow.isAlwaysAssigned ? own[0]?.token : flow.readAfterSkipping;
  const isInput =
    own.length === 0 ? earlier !== undefined : boundBefore !== "never" && (earlier ?? skipping) !== undefined;
  // Where the missing value would surely be read, it is as good to fail at the call or at the `return`.
  const mayFailEarly = host.kind === "FunctionDef" && !expectsUnbound(snapshot, piece);
  const failsInside = earlier && own.every((each) => takesEffectAt(each) > earlier.start) && alwaysRuns(piece, earlier);
  const failsAfter = !isInput && skipping && !isKept && jumps.length === 0 && alwaysFollows(piece, skipping);
  const isUnset = isInput && boundBefore === "maybe" && !(failsInside && (mayFailEarly || host.kind !== "FunctionDef"));
  const risked = isUnset
    ? (earlier ?? skipping)
    : boundBefore === "never" && !(failsAfter && mayFailEarly)
      ? skipping
      : undefined;
  const isDeleted = variable.bindings.some(({ kind }) => kind === "del" || kind === "except");
  if (
    host.kind !== "FunctionDef" &&
    ((isKept && !statements) || (own.length > 0 && earlier && boundBefore !== "always"))
  )
    return refuse(
      `\`${variable.name}\` would no longer be a name of the ${host.kind === "Module" ? "module" : "class"}.`,
      own[0]?.token,
    );
  if (risked && (isDeleted || !mayFailEarly))
    return refuse(
      `${quote(risked)} may have no value, so it can't be passed to the new function or returned from it.`,
      risked,
    );

  const isSpare = isOutput && boundBefore === "always" && maySkip(piece, own);
  if (isInput || isSpare) traffic.inputs.push(variable);
  else if (isOutput && !failsAfter && exits.some((exit) => flow.assignedAt(exit) === "maybe"))
    traffic.primed.push(variable);
  if (isOutput) traffic.outputs.push(flow);
  if (isUnset) traffic.unset.push(variable);
  if (risked) traffic.risked.push(risked);
  return undefined;
}

/** For a variable of a comprehension, a lambda or an outer function that the new function can't see. */
function passOnly(snapshot: Snapshot, piece: Piece, variable: Variable, traffic: Traffic): Refusal | undefined {
  const write = variable.bindings.find(({ token }) => piece.region.covers(token));
  if (write)
    return refuse(`The new function would be out of reach of the ${quote(write.token)} that it must set.`, write.token);
  const changes = variable.bindings.length > 1 || variable.bindings[0]?.kind === "for";
  const [capture] = changes ? capturesIn(piece, variable) : [];
  if (capture)
    return refuse(
      `This closure would keep one value of ${quote(capture)}, where now it follows the variable.`,
      capture,
    );
  const call = isBoundElsewhere(variable) ? callReaching(snapshot, piece, variable, 0) : undefined;
  if (call)
    return refuse(`${quote(call)} may set \`${variable.name}\`, while the new function holds a copy of it.`, call);
  traffic.inputs.push(variable);
  return undefined;
}

export interface TrafficOptions {
  /** Module-level code is given the module's data as arguments. */
  readonly passesGlobals: boolean;
}

export function trafficOf(
  snapshot: Snapshot,
  piece: Piece,
  home: Home,
  { passesGlobals }: TrafficOptions,
): Traffic | Refusal {
  const { region, host } = piece;
  const traffic = new Traffic();
  const receiver = boundReceiver(snapshot, home, host);
  const variables = new Set(piece.nodes.flatMap(variableTokensIn).flatMap((token) => variableOf(token) ?? []));
  const instance = piece.bareSupers.length > 0 ? superReceiverOf(snapshot, host) : undefined;
  if (instance && !receiver && home.kind !== "nested" && !variables.has(instance)) traffic.inputs.push(instance);
  for (const variable of variables) {
    const { scope, bindings } = variable;
    if (variable === receiver || (scope.kind !== "module" && region.covers(scope.node))) continue;
    const own = bindings.filter(({ token }) => region.covers(token) && frameAround(token) === region.frame);
    const isOwn = scope.node === region.frame && scope.kind !== "type_params" && region.frame === host;
    let refusal: Refusal | undefined;
    if (isOwn && scope.kind === "module") {
      const isData = (binding: Binding) => !/^(function|class|import|type_alias)$/.test(binding.kind);
      const isPassed =
        own.length > 0
          ? own.every(isData) && capturesIn(piece, variable).length === 0
          : passesGlobals && bindings.every(isData);
      if ((!isPassed || passAndReturn(snapshot, piece, variable, traffic)) && own.length > 0)
        traffic.shared.push(variable);
    } else if (isOwn && home.kind === "nested") {
      if (
        (own.length > 0 && tokensOf(variable).some((token) => !region.covers(token))) ||
        (own.length > 0 && new VariableFlow(region, variable).boundBefore !== "never")
      )
        traffic.shared.push(variable);
    } else if (isOwn) refusal = passAndReturn(snapshot, piece, variable, traffic);
    else if (!isVisibleFrom(home, variable)) refusal = passOnly(snapshot, piece, variable, traffic);
    else if (own.length > 0) traffic.shared.push(variable);
    if (refusal) return refusal;
  }
  const definedAt = ({ bindings }: Variable) => bindings[0]?.token.start ?? 0;
  if (!piece.statements) traffic.inputs.sort((a, b) => definedAt(a) - definedAt(b));
  const usedAt = ({ readAfter }: VariableFlow) =>
    readAfter && readAfter.start >= piece.place.end ? readAfter.start : Number.MAX_SAFE_INTEGER;
  traffic.outputs.sort((a, b) => usedAt(a) - usedAt(b));
  return traffic;
}
