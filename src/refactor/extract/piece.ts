/** The code that is to become a function's body. */
import { placeOfStatements } from "../../edits/copy.ts";
import { indentAt, startsItsLine } from "../../edits/layout.ts";
import { type Place, placeOf, quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { frameReadersIn, isBuiltinCall } from "../../semantics/flow/frame-readers.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import {
  type Jump,
  jumpsOutOf,
  nodesOf,
  type Range,
  Region,
  suspensionsIn,
  walkFrame,
} from "../../semantics/flow/range.ts";
import type { Run } from "../../semantics/matching/match.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, ClassDef, FunctionDef, Module, Node } from "../../syntax/ast.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { looksAtCaller } from "../call-sites/stack-levels.ts";
import { isDocstring, refuseIrreplaceable, type Selected } from "./selection.ts";

export class Piece {
  readonly nodes: readonly [Node, ...Node[]];
  readonly region: Region;
  /** The function, class or module whose statement holds it. */
  readonly host: FunctionDef | ClassDef | Module;
  readonly jumps: readonly Jump[];
  readonly yields: readonly Node[];
  readonly awaits: readonly Node[];

  constructor(
    readonly range: Range,
    /** With the comments that move along. */
    readonly place: Place = "kind" in range ? placeOf(range) : placeOfStatements(range),
  ) {
    this.nodes = nodesOf(range);
    this.region = new Region(range);
    let host = this.region.frame;
    while (host.kind === "Lambda") host = frameAround(host);
    this.host = host;
    this.jumps = jumpsOutOf(this.nodes);
    ({ yields: this.yields, awaits: this.awaits } = suspensionsIn(this.nodes));
  }

  get statements(): Run | undefined {
    return "kind" in this.range ? undefined : this.range;
  }

  /** The nodes that run in its own frame. */
  get parts(): Node[] {
    const parts: Node[] = [];
    for (const node of this.nodes) walkFrame(node, (part) => parts.push(part));
    return parts;
  }

  /** Each `super()` that finds its class and instance through the host. */
  get bareSupers(): Call[] {
    return this.parts.filter((part): part is Call => isBuiltinCall(part, /^super$/) && part.args.length === 0);
  }
}

/** With the whole comments that were selected and stand on lines of their own, in the block or deeper. */
export function placeWithComments(statements: Run, selected: Place): Place {
  const { file } = selected;
  let { start, end } = placeOfStatements(statements);
  const indent = indentAt(file.text, start);
  for (const comment of file.parsed.comments.filter((each) => each.end > selected.start && each.start < selected.end)) {
    const own = startsItsLine(file.text, comment.start) ? indentAt(file.text, comment.start) : undefined;
    const isNextTo = (from: number, to: number) => file.text.slice(from, to).replace(/#.*/g, "").trim() === "";
    if (own === indent && comment.start < start && isNextTo(comment.start, start)) start = comment.start;
    if (own?.startsWith(indent) && comment.end > end && isNextTo(end, comment.end)) end = comment.end;
  }
  return { file, start, end };
}

/** The part of the selection that can move. A docstring stays, and so does a last `break` or `continue`. */
export function rangeOf({
  expression,
  statements,
  place,
  code,
}: Selected): { range: Range; place?: Place } | Refusal | undefined {
  if (!statements) {
    // A function could not set the caller's own variable, so that `:=` stays.
    const staysBehind =
      expression?.kind === "NamedExpr" && variableOf(expression.target)?.scope.node === frameAround(expression);
    const value = staysBehind ? expression.value : expression;
    return value && (refuseIrreplaceable(value) ?? { range: value });
  }
  const stays = (node: Node, index: number) =>
    (node.kind === "Expr" && isDocstring(node.value)) ||
    (index === statements.length - 1 && (node.kind === "Break" || node.kind === "Continue"));
  const [first, ...rest] = statements.filter((node, index) => !stays(node, index));
  if (!first) return refuse(`${quote(code)} has its meaning only where it stands.`, code);
  const range: Run = [first, ...rest];
  return { range, place: placeWithComments(range, place) };
}

/** What the piece yields can't be passed on from another generator. */
export function refuseSuspending({ yields: [first], yields, host, nodes, jumps }: Piece): Refusal | undefined {
  if (!first || host.kind !== "FunctionDef") return undefined;
  const around = [...ancestors(nodes[0])].filter((each) => contains(host, each));
  const handler = around
    .flatMap((each) => (each.kind === "Try" ? each.handlers : []))
    .find(({ type }) => type && /\bStop(Async)?Iteration\b/.test(textOf(type)));
  if (handler)
    return refuse("A StopIteration would no longer reach this handler: it can't leave a generator.", handler);
  if (!host.isAsync) return undefined;
  // With no `yield from`, the caller can only pass each item on.
  const isPlain = (node: Node) =>
    node.parent?.kind === "Expr" &&
    [...ancestors(node)].every((each) => !/^(Try|With)$/.test(each.kind) || !nodes.some((own) => contains(own, each)));
  const obstacle = yields.find((node) => !isPlain(node) || nodes[0] === node) ?? jumps[0];
  return (
    obstacle &&
    refuse(
      `An async generator can't hand ${quote(obstacle)} over to another, since it has no \`yield from\`.`,
      obstacle,
    )
  );
}

/** What in the piece works only in the frame where it stands. */
export function refuseFrameBound(piece: Piece): Refusal | undefined {
  const { parts, host, nodes } = piece;
  const peek = frameReadersIn(nodes).find((call) => !looksAtCaller(call));
  if (peek)
    return refuse(`${quote(peek)} would see the variables of the new function, not those that it sees here.`, peek);
  const star = parts.find(
    (part) => part.kind === "ImportFrom" && (part.names[0]?.name.length === 0 || part.module[0]?.id === "__future__"),
  );
  if (star) return refuse(`${quote(star)} is allowed only at module level.`, star);
  if (host.kind === "ClassDef") {
    const member = parts.find(({ kind }) => kind === "FunctionDef" || kind === "AnnAssign");
    if (member)
      return refuse(`${quote(member)} declares a member of \`${host.name.id}\`, and must stay in its body.`, member);
    const [implicit] = ["__qualname__", "__module__"]
      .flatMap((word) => tokensSpelled(fileOf(nodes[0]), word, piece.place))
      .filter(({ kind }) => kind === "Name");
    if (implicit) return refuse(`\`${implicit.id}\` exists only in the body of the class.`, implicit);
  }
  return undefined;
}
