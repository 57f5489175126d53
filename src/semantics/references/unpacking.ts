/** Follows a mapping forward to the calls that take its keys as keywords. */
import type { Call, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { bindArguments, parameterTaking } from "../calls/arguments.ts";
import { callTargets } from "../calls/targets.ts";
import { classReceivedAs } from "../classes/members.ts";
import { lastName, tokensSpelled } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { isRead, tokensOf, variableOf } from "../scopes/variables.ts";

export interface Unpacking {
  /** Those that are given `**mapping`. */
  readonly calls: Call[];
  /** Those that hand it to a callback, as `Thread(target=f, kwargs=mapping)` does. */
  readonly handovers: Call[];
  /** The places where its keys may be seen as data. */
  readonly leaks: Expression[];
}

export function readsOf(variable: Variable | undefined): Expression[] {
  return variable ? tokensOf(variable).filter(isRead) : [];
}

/** The reads of a variable, or of an attribute of `self` within its class. */
export function readsLike(holder: Expression): Expression[] {
  if (holder.kind === "Name") return readsOf(variableOf(holder));
  const owner = holder.kind === "Attribute" ? classReceivedAs(holder.value) : undefined;
  if (!owner || holder.kind !== "Attribute") return [];
  return tokensSpelled(fileOf(owner), holder.attr.id, owner).flatMap(({ parent }) =>
    parent.kind === "Attribute" && parent.context === "load" && classReceivedAs(parent.value) === owner ? parent : [],
  );
}

/** The mappings whose keys `node` has, if it is a copy, a merger or a choice of them. */
export function mappingsIn(node: Expression): Expression[] | undefined {
  switch (node.kind) {
    case "Dict":
      return node.entries.flatMap(({ key, value }) => (key ? [] : value));
    case "BinOp":
      return node.op === "|" ? [node.left, node.right] : undefined;
    case "BoolOp":
      return [...node.values];
    case "IfExp":
      return [node.body, node.orelse];
    case "Call": {
      const callee = lastName(node.func) ?? "";
      if (callee === "copy" && node.func.kind === "Attribute" && node.args.length === 0) return [node.func.value];
      if (!/^(dict|copy|deepcopy)$/.test(callee)) return undefined;
      return [...node.args, ...node.keywords.flatMap(({ name, value }) => (name ? [] : value))];
    }
    default:
      return undefined;
  }
}

/** The expressions in the same function or class that get the keys of `node`. Undefined where it is not handed on. */
function heirsOf(node: Expression): Expression[] | undefined {
  const { parent } = node;
  const whole = /^(DictEntry|Keyword|Attribute)$/.test(parent.kind) ? parent.parent : parent;
  if (whole && /^(Dict|BinOp|BoolOp|IfExp|Call)$/.test(whole.kind) && mappingsIn(whole as Expression)?.includes(node))
    return [whole as Expression];
  if (parent.kind === "Assign") return parent.targets.flatMap(readsLike);
  if (parent.kind === "AnnAssign" || parent.kind === "AugAssign") return readsLike(parent.target);
  const isMerged = whole?.kind === "Call" && whole.func.kind === "Attribute" && whole.func.attr.id === "update";
  return isMerged && parent.kind !== "Attribute" ? readsLike(whole.func.value) : undefined;
}

/** The reads of the parameters of the project that take `node`. */
function takersOf(snapshot: Snapshot, node: Expression, call: Call): Expression[] {
  return callTargets(snapshot, call).targets.flatMap(({ function: fn, skipped }) => {
    const parameter = parameterTaking(bindArguments(fn.params, call, skipped), node);
    return parameter && snapshot.isProject(fileOf(fn).path) ? readsOf(variableOf(parameter.name)) : [];
  });
}

/** The place tests the mapping, or works on one key of it. */
function keepsKeysHidden({ parent }: Expression): boolean {
  if (parent.kind === "Attribute") return /^(get|pop|setdefault|update|clear)$/.test(parent.attr.id);
  if (parent.kind === "Compare") return parent.ops.every((op) => op !== "==" && op !== "!=");
  return /^(Subscript|If|IfExp|While|UnaryOp|Assert)$/.test(parent.kind);
}

/** Each of `uses` is an expression whose value is the mapping. */
export function unpackingOf(snapshot: Snapshot, uses: readonly Expression[]): Unpacking {
  const found: Unpacking = { calls: [], handovers: [], leaks: [] };
  const reached = new Set(uses);
  for (const node of reached) {
    const { parent } = node;
    const call = parent.kind === "Keyword" ? parent.parent : parent;
    let next = heirsOf(node);
    if (!next && call.kind === "Call") {
      if (parent.kind === "Keyword" && !parent.name) {
        found.calls.push(call);
        continue;
      }
      next = takersOf(snapshot, node, call);
      if (next.length === 0 && parent.kind === "Keyword" && /^(kwargs|kwds)$/.test(parent.name?.id ?? "")) {
        found.handovers.push(call);
        continue;
      }
    }
    for (const each of next ?? []) reached.add(each);
    if (!next?.length && !keepsKeysHidden(node)) found.leaks.push(node);
  }
  return found;
}
