/** Why a variable of the host can't be passed to the new function and returned from it, but must be shared with it. */
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { effectsOf } from "../../semantics/effects/collect.ts";
import { closureAround, closureUses, mayFollow } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import type { VariableFlow } from "../../semantics/flow/liveness.ts";
import { suspensionsIn } from "../../semantics/flow/range.ts";
import { takesEffectAt } from "../../semantics/scopes/bindings.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { frameOf, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken, Node } from "../../syntax/ast.ts";
import { ancestors, contains, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { Piece } from "./piece.ts";

/** Code in the piece, from the offset on, that may run a function which uses `variable`. */
export function callReaching(snapshot: Snapshot, piece: Piece, variable: Variable, from: number): Node | undefined {
  const accesses = piece.nodes
    .map((node) => effectsOf(snapshot, node))
    .flatMap(({ reads, writes }) => [...writes, ...reads]);
  const mayRunLater = (node: Node) =>
    node.end > from ||
    [...ancestors(node)].some(
      (loop) => /^(For|While)$/.test(loop.kind) && piece.region.covers(loop) && loop.end >= from,
    );
  return accesses.find((access) => {
    const isOwnToken = access.node.kind === "Name" || access.node.kind === "Identifier";
    const reaches =
      access.kind === "anything" || (access.kind === "variable" && access.variable === variable && !isOwnToken);
    return reaches && (mayRunLater(access.node) || access.node.kind === "WithItem");
  })?.node;
}

/** The uses of `variable` in closures outside the piece that may exist when it runs. */
export function watchersOf(piece: Piece, variable: Variable): NameToken[] {
  const start = statementOf(piece.nodes[0]) ?? piece.nodes[0];
  return closureUses(variable).filter((token) => {
    const closure = piece.region.covers(token) ? undefined : closureAround(token, frameOf(variable.scope));
    return closure && mayFollow(closure, start);
  });
}

/** The uses of `variable` in closures that the piece makes and that may outlive it. */
export function capturesIn(piece: Piece, variable: Variable): NameToken[] {
  return closureUses(variable).filter((token) => {
    const closures = [...ancestors(token)].filter(
      (each) => /^(FunctionDef|Lambda|GeneratorExp)$/.test(each.kind) && piece.region.covers(each),
    );
    const outermost = closures.at(-1);
    if (!outermost || !closureAround(token, scopeOf(outermost))) return false;
    const name =
      outermost.kind === "FunctionDef" && outermost.decorators.length === 0 && !outermost.isAsync
        ? variableOf(outermost.name)
        : undefined;
    const isCalledHere = (use: NameToken) =>
      use.kind === "Identifier" ||
      (piece.region.covers(use) &&
        use.parent.kind === "Call" &&
        use.parent.func === use &&
        frameAround(use) === piece.region.frame);
    const isSimple =
      name?.scope.kind === "function" &&
      closures.length === 1 &&
      outermost.kind === "FunctionDef" &&
      suspensionsIn(outermost.body).yields.length === 0;
    return !(isSimple && tokensOf(name).every(isCalledHere));
  });
}

function lateBinding(piece: Piece, variable: Variable): Refusal | undefined {
  const { region } = piece;
  const start = statementOf(piece.nodes[0]) ?? piece.nodes[0];
  const inner = variable.bindings.find(({ token }) => region.covers(token) && frameAround(token) !== region.frame);
  if (inner)
    return refuse(`This function would set a copy of \`${inner.token.id}\`, not the variable itself.`, inner.token);
  for (const capture of capturesIn(piece, variable)) {
    const closure = closureAround(capture, frameOf(variable.scope));
    const later = variable.bindings.find(
      ({ token }) =>
        closure && (frameAround(token) !== region.frame || mayFollow(closure, region.covers(token) ? start : token)),
    );
    if (later)
      return refuse(
        `${quote(closure ?? capture)} would keep the old \`${capture.id}\` when it is set again here.`,
        later.token,
      );
  }
  return undefined;
}

export function tangleOf(snapshot: Snapshot, piece: Piece, flow: VariableFlow): Refusal | undefined {
  const { variable, region } = flow;
  const name = `\`${variable.bindings[0]?.token.id ?? variable.name}\``;
  const own = variable.bindings.filter(({ token, kind }) => region.covers(token) && kind !== "declaration");
  const late = lateBinding(piece, variable);
  if (late) return late;

  const watchers = watchersOf(piece, variable);
  const setter = variable.bindings.find(({ token }) => watchers.includes(token));
  const from = setter ? 0 : Math.min(...own.map(takesEffectAt));
  const call =
    watchers.length > 0 && (setter || own.length > 0) ? callReaching(snapshot, piece, variable, from) : undefined;
  if (call)
    return refuse(`${quote(call)} may use ${name} through a closure, while the new function holds a copy of it.`, call);
  if (own.length === 0) return undefined;

  const { readAfterRaise, readAfter, boundBefore } = flow;
  if (readAfterRaise)
    return refuse(
      `After an exception, this ${name} would not have the value that the selection gave it.`,
      readAfterRaise,
    );
  const deletion = own.find(({ kind }) => kind === "del" || kind === "except");
  if (
    deletion &&
    flow.boundAfter !== "always" &&
    (readAfter || (deletion.kind === "del" && boundBefore !== "never" && flow.readOfEarlierValue))
  )
    return refuse(`The new function would unbind only its own ${name}.`, deletion.token);
  const cleansUp = (jump: Node) =>
    [...ancestors(jump)].some(
      (each) =>
        each.kind === "Try" && each.finalbody.some((last) => tokensOf(variable).some((token) => contains(last, token))),
    );
  const exit = piece.jumps.find(
    (jump) => (readAfter && cleansUp(jump)) || (watchers.length > 0 && jump.kind === "Return"),
  );
  if (exit) return refuse(`${name} is still in use after ${quote(exit)}, which can't hand it back.`, exit);
  const isNeeded = readAfter !== undefined || watchers.length > 0;
  if (
    isNeeded &&
    (!piece.statements || (piece.yields.length > 0 && piece.host.kind === "FunctionDef" && piece.host.isAsync))
  )
    return refuse(`The selection sets ${name}, and a call in its place could not hand that back.`, own[0]?.token);
  return undefined;
}
