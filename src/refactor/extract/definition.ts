/** Writes an extracted function, and the calls of it. */

import type { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { FreshNames } from "../../edits/fresh-names.ts";
import { indentAt, LINE_WIDTH } from "../../edits/layout.ts";
import { quote } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { givesValue } from "../../semantics/scopes/bindings.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCountingHelpers, withLevelsShifted } from "../call-sites/stack-levels.ts";
import { copyValue, replaceWithAtom } from "../call-sites/values.ts";
import { Annotations } from "./annotations.ts";
import type { Exits } from "./exits.ts";
import { boundReceiver, calleeFor, type Home } from "./home.ts";
import { spelledPrivates, spelledSupers } from "./leaving-class.ts";
import type { Piece } from "./piece.ts";
import type { Site } from "./similar.ts";

function declarations({ piece, traffic }: Exits): Code[] {
  const declared = piece.parts.flatMap((part) =>
    part.kind === "Global" || part.kind === "Nonlocal" ? part.names.map(variableOf) : [],
  );
  return ["global", "nonlocal"].flatMap((word) => {
    const names = traffic.shared.filter(
      (each) => (each.scope.kind === "module") === (word === "global") && !declared.includes(each),
    );
    return names.length > 0
      ? concat(
          `${word} `,
          joined(
            names.map((each) => nameFor(each)),
            ", ",
          ),
        )
      : [];
  });
}

function bodyOf(exits: Exits, respellings: readonly Substitution[]): Code {
  const { piece, traffic, ending } = exits;
  const { range, place } = piece;
  const primed = traffic.primed.map((variable) => concat(nameFor(variable), " = None"));
  const code =
    "kind" in range
      ? python`return ${copyValue(range, respellings, "return ")}`
      : copy(place, [...respellings, ...exits.jumpsAsReturns(respellings)]);
  return joined([...declarations(exits), ...primed, code, ...(ending ? [ending] : [])], "\n");
}

function isAsyncGenerator({ yields, host }: Piece): boolean {
  return yields.length > 0 && host.kind === "FunctionDef" && host.isAsync;
}

/** On one line if that is no longer than the file's lines are, else with a parameter on each. */
function headerOf(start: Code, parameters: readonly Code[], result: Code | string, { statement }: Home): Code {
  const { text } = fileOf(statement);
  const line = concat(start, "(", joined(parameters, ", "), ")", result, ":");
  const width = indentAt(text, statement.start).length + line.text.length;
  if (
    width <= LINE_WIDTH ||
    parameters.length === 0 ||
    (width <= 120 && text.split("\n").some(({ length }) => length >= width))
  )
    return line;
  return concat(
    block(
      concat(start, "("),
      joined(
        parameters.map((each) => concat(each, ",")),
        "\n",
      ),
    ),
    "\n)",
    result,
    ":",
  );
}

export function definitionOf(
  snapshot: Snapshot,
  exits: Exits,
  home: Home,
  name: NewBinding,
  isAnnotated: boolean,
): Code | Refusal {
  const { piece, traffic } = exits;
  const receiver = boundReceiver(snapshot, home, piece.host);
  const supers = receiver ? [] : spelledSupers(snapshot, piece);
  if (supers instanceof Refusal) return supers;
  const annotations = isAnnotated ? new Annotations(snapshot, exits, home) : undefined;
  const cls = traffic.inputs.some((each) => each.name === "cls") ? "klass" : "cls";
  const first = receiver ? [nameFor(receiver)] : home.kind === "class" ? [plain(cls)] : [];
  const parameters = [
    ...first,
    ...traffic.inputs.map((each) => concat(nameFor(each), annotations?.ofParameter(each) ?? "")),
  ];
  const decorator = home.kind === "static" || home.kind === "class" ? `@${home.kind}method\n` : "";
  const keyword = piece.awaits.length > 0 ? "async def " : "def ";
  const header = concat(
    decorator,
    headerOf(concat(keyword, nameFor(name)), parameters, annotations?.ofResult ?? "", home),
  );
  const leavesClass = scopeOf(home.statement).className !== scopeOf(piece.nodes[0]).className;
  const respellings = [...supers, ...(leavesClass ? spelledPrivates(piece) : [])];
  return block(header, bodyOf(exits, withLevelsShifted(piece.nodes, 1, respellings)));
}

/** The statement of the host's own body before which `variable` can get a first value. */
function firstBinder({ host, nodes }: Piece, variable: Variable): Statement | undefined {
  const binders = [nodes[0], ...variable.bindings.filter(givesValue).map(({ token }) => token)];
  return host.body.find((statement) => binders.some((node) => contains(outerSpan(statement), node)));
}

/** Gives the host's variables the first values, or the declarations, that they need once the piece has left. */
export function prepareHost(edits: EditBuilder, { piece, traffic }: Exits, home: Home): void {
  for (const variable of traffic.unset) {
    const statement = firstBinder(piece, variable);
    if (statement) edits.insertBefore(statement, concat(nameFor(variable), " = None"));
  }
  for (const token of traffic.risked)
    edits.warn(`Where ${quote(token)} was never set, it is now None and raises no UnboundLocalError.`, token);
  // `nonlocal` needs a variable in the host. An annotation makes one, and leaves it unbound.
  const orphans = traffic.shared.filter(
    ({ scope, bindings }) =>
      scope.node === piece.host &&
      bindings.every(({ token }) => piece.region.covers(token) || scopeOf(token) !== scope),
  );
  for (const variable of home.kind === "nested" ? orphans : [])
    edits.insertBefore(home.statement, concat(nameFor(variable), ": object"));
}

export function writeCall(
  edits: EditBuilder,
  { piece, exits, args, targets }: Site,
  home: Home,
  name: NewBinding,
): void {
  const { range, host, yields, awaits } = piece;
  warnOfCountingHelpers(edits, piece.nodes);
  const plainCall = concat(calleeFor(edits.snapshot, home, host, name), "(", joined(args, ", "), ")");
  const call = concat(yields.length > 0 ? "yield from " : awaits.length > 0 ? "await " : "", plainCall);
  if ("kind" in range) {
    if (yields.length + awaits.length > 0) edits.replace(range, call);
    else replaceWithAtom(edits, range, call);
    return;
  }
  const names = new FreshNames(edits.snapshot, range[0]);
  names.reserve(name.name);
  let code: Code;
  if (isAsyncGenerator(piece)) {
    const item = nameFor(new NewBinding(names.take("item")));
    code = python`${awaits.length > 0 ? "async " : ""}for ${item} in ${plainCall}:\n\tyield ${item}`;
  } else code = exits.statementsFor(call, targets, names);
  // A declaration holds for the whole function, so the host keeps those that it still needs.
  const isNeeded = (variable: Variable | undefined) =>
    variable && tokensOf(variable).some((token) => contains(host, token) && !piece.region.covers(token));
  const kept = piece.parts.filter(
    (part) =>
      (part.kind === "Global" || part.kind === "Nonlocal") &&
      host.kind !== "Module" &&
      part.names.map(variableOf).some(isNeeded),
  );
  edits.replaceStatements(range, joined([...kept.map((part) => copy(part)), code], "\n"), piece.place);
}
