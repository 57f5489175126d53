import { EditBuilder } from "../../edits/builder.ts";
import { NewBinding } from "../../edits/code.ts";
import { Refusal } from "../../protocol/errors.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { nodesOf } from "../../semantics/flow/range.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import { nodeCovering } from "../../syntax/locate.ts";
import { moduleOf } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { defineRefactoring } from "../command.ts";
import { choice, yesNo } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { mayCall } from "./anchors.ts";
import { definitionOf, prepareHost, writeCall } from "./definition.ts";
import { Exits } from "./exits.ts";
import { globalHome, type Home, homeFor, type MethodChoice, nestedHome } from "./home.ts";
import { refuseTakenMember } from "./member-names.ts";
import { Piece, rangeOf, refuseFrameBound, refuseSuspending } from "./piece.ts";
import { readSelection } from "./selection.ts";
import { ownSite, type Site, similarSites } from "./similar.ts";
import { Stage } from "./stages.ts";
import { trafficOf } from "./traffic.ts";

interface Request {
  readonly name: string;
  readonly similar: boolean;
  readonly global_: boolean;
  readonly kind: MethodChoice;
}

/** A module's function must be defined before any of its callers can run. */
function aheadOfCallers(snapshot: Snapshot, home: Home, sites: readonly Site[]): Home {
  if (home.statement.parent.kind !== "Module" || home.kind !== "function") return home;
  const { body } = moduleOf(home.statement);
  const index = body.indexOf(home.statement);
  const homes = sites.map(({ piece: { range } }) => globalHome(snapshot, "kind" in range ? range : range[0]));
  const early = homes.filter(({ side, statement }) => {
    const own = body.indexOf(statement);
    return own <= index && (side === "before" || body.slice(own + 1, index + 1).some(mayCall));
  });
  return (
    early.toSorted(
      (a, b) => a.statement.start - b.statement.start || Number(b.side === "before") - Number(a.side === "before"),
    )[0] ?? home
  );
}

function extractInto(
  snapshot: Snapshot,
  piece: Piece,
  home: Home,
  request: Request,
): ChangeSet | Refusal | { tangle: Refusal } {
  const options = { passesGlobals: request.global_, isGlobal: request.global_ };
  const traffic = trafficOf(snapshot, piece, home, options);
  if (traffic instanceof Refusal) return { tangle: traffic };
  const taken = home.owner && refuseTakenMember(snapshot, home.owner, request.name);
  if (taken) return taken;
  const exits = new Exits(piece, traffic);
  const name = new NewBinding(request.name);
  const write = (others: readonly Site[]) => {
    const definition = definitionOf(snapshot, exits, home, name, others.length === 0);
    if (definition instanceof Refusal) return definition;
    const edits = new EditBuilder(snapshot);
    prepareHost(edits, exits, home);
    const { side, statement } = aheadOfCallers(snapshot, home, others);
    if (side === "after") edits.insertAfter(statement, definition, { spaced: true });
    else edits.insertBefore(statement, definition, { spaced: true });
    for (const site of [ownSite(exits), ...others]) writeCall(edits, site, home, name);
    return edits.finish(`Extract ${home.owner ? "method" : "function"} ${name.name}`, { cursor: name });
  };
  const others = request.similar ? similarSites(snapshot, exits, home, options) : [];
  const result = write(others);
  // The name may be taken where only a similar piece stands.
  return result instanceof Refusal && others.length > 0 ? write([]) : result;
}

function extract(snapshot: Snapshot, piece: Piece, request: Request): ChangeSet | Refusal {
  const result =
    refuseFrameBound(piece) ??
    refuseSuspending(piece) ??
    extractInto(snapshot, piece, homeFor(snapshot, piece, request.global_, request.kind), request);
  if (!("tangle" in result)) return result;
  const nested =
    request.global_ || (request.kind !== "auto" && piece.host.kind === "FunctionDef" && owningClass(piece.host))
      ? undefined
      : nestedHome(piece);
  const inside = nested && extractInto(snapshot, piece, nested, request);
  if (!inside || "tangle" in inside || inside instanceof Refusal) return result.tangle;
  const { reason, location } = result.tangle;
  const message = `\`${request.name}\` is an inner function, so that it shares the variables around it. Elsewhere: ${reason}`;
  return { ...inside, warnings: [...inside.warnings, { message, location }] };
}

export const extractMethod = defineRefactoring({
  name: "extract_method",
  title: "Extract method",
  summary: "Moves the selected expression or statements into a new function or method, and calls it.",
  example: "shop/cart.py:12:9-15:30 add_tax",
  needs: "range",
  questions: { name: pythonName("Method name") },
  options: {
    similar: yesNo("Replace similar pieces too", true),
    global_: yesNo("Define it at module level", false),
    kind: choice("Kind of method", ["auto", "staticmethod", "classmethod"]),
  },
  prepare(snapshot, selection) {
    const selected = readSelection(snapshot, selection);
    if (selected instanceof Refusal) return selected;
    const found = rangeOf(selected);
    return found instanceof Refusal ? found : { selected, found };
  },
  hidden({ selected: { code }, found }) {
    const frame = frameAround(found ? nodesOf(found.range)[0] : nodeCovering(code.file.module, code));
    return frame.kind === "FunctionDef" && owningClass(frame) ? [] : ["kind" as const];
  },
  plan(snapshot, { selected, found }, request) {
    if (found) return extract(snapshot, new Piece(found.range, found.place), request);
    const stage = Stage.of(snapshot, selected);
    return stage.rebase(extract(stage.snapshot, new Piece(stage.expression), request), selected.code);
  },
});
