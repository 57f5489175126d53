/** What keeps a variable's value from taking the place of its reads. */

import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { classReceivedAs } from "../../semantics/classes/members.ts";
import { droppedTooSoon } from "../../semantics/effects/lifetimes.ts";
import { obstacleToRepeating, obstacleToSinking, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { frameReadersIn } from "../../semantics/flow/frame-readers.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { reachingBindings } from "../../semantics/flow/reaching.ts";
import { isNeverEvaluated } from "../../semantics/loading/timing.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { bindingAt } from "../../semantics/scopes/bindings.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Name, Node } from "../../syntax/ast.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Found } from "../call-sites/uses.ts";
import { refuseMoving } from "../obstacles.ts";
import { isWarnedOf } from "./literals.ts";
import type { Assignment } from "./target.ts";

export type Use = Name | Attribute;

/** Code that reads all of a function's variables, or all of an object's attributes. */
export function readerOf(snapshot: Snapshot, { target }: Assignment): Node | undefined {
  const frame = frameAround(target);
  if (target.kind === "Name") {
    const readers = frame.kind === "FunctionDef" ? frameReadersIn(frame.body) : [];
    // A frame object shows its variables only through `f_locals`.
    return readers.find(({ func }) => !/frame$/.test(lastName(func) ?? "") || fileOf(frame).mentions("f_locals"));
  }
  const owner = classReceivedAs(target.value);
  const classes = owner ? classOf(snapshot, owner).mro.filter(({ isProject }) => isProject) : [];
  const tokens = classes.flatMap(({ node }) =>
    ["vars", "__dict__"].flatMap((word) => tokensSpelled(fileOf(node), word, node)),
  );
  return tokens
    .map(({ parent }) => parent)
    .find((node) => {
      const object = node.kind === "Call" ? node.args[0] : node.kind === "Attribute" ? node.value : undefined;
      return object && classReceivedAs(object);
    });
}

export function refuseOtherWrites({ target }: Assignment, { occurrences }: Found): Refusal | undefined {
  for (const { token, file } of occurrences) {
    if (!token || file.path.endsWith(".pyi")) continue;
    const use = expressionOf(token);
    const isDeclared = use?.parent.kind === "AnnAssign" && !use.parent.value;
    const writes = use ? use.context !== "load" && !isDeclared : bindingAt(token) && token.parent.kind !== "Alias";
    const isRivalImport =
      token.parent.kind === "Alias" && target.kind === "Name" && variableOf(token) === variableOf(target);
    if ((!writes && !isRivalImport) || use === target) continue;
    const what = use?.context === "del" ? "deleted" : "assigned";
    return refuse(`\`${token.id}\` is also ${what} here. Only what is assigned once can be inlined.`, token);
  }
  return undefined;
}

/** Why the value can't be worked out at each of `uses`. `all` also has the uses that stay. */
export function refuseMove(
  snapshot: Snapshot,
  { statement, target, value }: Assignment,
  uses: readonly Use[],
  all: readonly Use[],
  isRemoved: boolean,
): Refusal | undefined {
  const dropped = isRemoved ? droppedTooSoon(snapshot, value, uses) : undefined;
  if (dropped)
    return refuse(`Only ${quote(target)} keeps ${quote(value)} alive, so it would be cleaned up at once.`, dropped);
  if (uses.length === 0) return undefined;
  const warned = uses.find((use) => isWarnedOf(value, use));
  if (warned) return refuse(`Python would warn of the literal ${quote(value)} in ${quote(warned.parent)}.`, warned);
  const variable = target.kind === "Name" ? variableOf(target) : undefined;
  const early = uses.find((use) => {
    if (use.kind !== "Name" || !variable || variableOf(use) !== variable)
      return contains(statement, use) && fileOf(use) === fileOf(statement);
    return contains(statement, use) || (!isNeverEvaluated(use) && reachingBindings(variable, use).mayBeUnbound);
  });
  if (early) return refuse(`${quote(early)} may be read here before it has been assigned.`, early);
  const pattern = uses.find(({ parent }) => parent.kind === "MatchValue" || parent.kind === "MatchMapping");
  if (pattern && value.kind !== "Attribute" && (value.kind !== "Constant" || /None|bool|Ellipsis/.test(value.type)))
    return refuse(`In a pattern, ${quote(value)} would not be compared as ${quote(pattern)} is.`, pattern);
  const others = statement.kind === "Assign" ? statement.targets.filter((each) => each !== target) : [];
  const alsoKept = !isRemoved || others.length > 0;
  const obstacle =
    (alsoKept ? obstacleToRepeating(snapshot, value, others.length > 0 ? [] : all) : undefined) ??
    others.map((other) => obstacleToSwapping(snapshot, value, other)).find(Boolean) ??
    obstacleToSinking(snapshot, value, uses);
  return obstacle && refuseMoving(value, obstacle, "later");
}
