/** What one call gives to each parameter. */

import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { bindArguments, isPositional } from "../../semantics/calls/arguments.ts";
import { obstacleToDropping, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type {
  Attribute,
  Call,
  Expression,
  Keyword,
  Name,
  NameToken,
  Node,
  Parameter,
  ParameterMode,
  Starred,
} from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { Callee } from "./callee.ts";

export interface Site {
  /** The name of the function, at this use. */
  readonly token: NameToken;
  /** The number of parameters that Python fills. */
  readonly skipped: number;
  /** For a class method, whether it is called on an instance. Undefined if that can't be told. */
  readonly isOnInstance: boolean | undefined;
}

export interface Input {
  /** There is none for an object on which a static method is called. */
  readonly parameter: Parameter | undefined;
  readonly variable: Variable | undefined;
  /** The caller's arguments that make it up. A default has none. */
  readonly given: readonly (Expression | Keyword)[];
  readonly reads: readonly Expression[];
}

export function isSuperCall(node: Expression): node is Call {
  return node.kind === "Call" && node.func.kind === "Name" && node.func.id === "super";
}

/** In the order in which they are worked out. `call` is undefined for a property. */
export function inputsOf(
  snapshot: Snapshot,
  callee: Callee,
  site: Site,
  use: Name | Attribute,
  call: Call | undefined,
): Input[] | Refusal {
  const { params, name } = callee.fn;
  const input = (parameter: Parameter | undefined, given: Input["given"]): Input => {
    const variable = parameter && variableOf(parameter.name);
    return { parameter, variable, given, reads: variable ? callee.readsOf(variable) : [] };
  };
  const receiver = use.kind === "Attribute" ? use.value : undefined;
  const [first] = params.items;
  if (site.skipped > 0 && (!receiver || !first || !isPositional(first)))
    return refuse(`\`${name.id}\` has no parameter of its own for the object that it is called on.`, use);
  const own =
    receiver && site.skipped > 0
      ? [input(first, [receiver])]
      : receiver && obstacleToDropping(snapshot, receiver)
        ? [input(undefined, [receiver])]
        : [];
  if (!call) return own;
  const bound = bindArguments(params, call, site.skipped);
  if (bound.isMismatch) return refuse(`${quote(call)} does not fit the parameters of \`${name.id}\`.`, call);
  const has = (mode: ParameterMode) => params.items.some((each) => each.mode === mode);
  const unpacked =
    bound.unknown.size > 0 ||
    (bound.extraPositional.length > 0 && !has("star")) ||
    (bound.extraKeywords.length > 0 && !has("double_star"));
  if (unpacked) {
    const star =
      bound.extraPositional.find(({ kind }) => kind === "Starred") ??
      bound.extraKeywords.find((each) => !each.name) ??
      call;
    return refuse(`Which parameters ${quote(star)} fills can't be told. Spell its values out first.`, star);
  }
  const others = params.items.slice(site.skipped).map((parameter) => {
    if (parameter.mode === "star") return input(parameter, bound.extraPositional);
    if (parameter.mode === "double_star") return input(parameter, bound.extraKeywords);
    return input(parameter, [bound.given.get(parameter) ?? []].flat());
  });
  const order: Node[] = [...call.args, ...call.keywords];
  const rank = ({ given: [argument] }: Input) => (argument ? order.indexOf(argument) : order.length);
  const grouped = others.sort((a, b) => rank(a) - rank(b)).flatMap(({ given }) => given);
  for (const [index, argument] of grouped.entries()) {
    const passed = grouped
      .slice(index + 1)
      .find((other) => order.indexOf(other) < order.indexOf(argument) && obstacleToSwapping(snapshot, argument, other));
    if (passed)
      return refuse(`${quote(argument)} would run before ${quote(passed)}, and their order may matter.`, argument);
  }
  return [...own, ...others];
}

/** The `*args` or `**kwargs` of a call, where the caller's arguments can be written out. */
export function spliceAt(read: Expression, { mode }: Parameter): Starred | Keyword | undefined {
  const { parent } = read;
  if (parent.parent?.kind !== "Call") return undefined;
  if (mode === "star")
    return parent.kind === "Starred" && !parent.parent.keywords.some(({ start }) => start < read.start)
      ? parent
      : undefined;
  return mode === "double_star" && parent.kind === "Keyword" && !parent.name ? parent : undefined;
}
