/** The arguments of a call, with `*args` and `**kwargs` opened up where they hand on those of the call around it. */
import type { Call, Expression, ParameterMode } from "../../syntax/ast.ts";
import { type Arguments, allArguments, argumentsOf, type Context } from "../inference/context.ts";
import { tokensOf, variableOf } from "../scopes/variables.ts";
import { matchArguments } from "./arguments.ts";

/** `node` is the running function's own starred parameter, which is used for nothing but unpacking. */
function isHandedOn(context: Context, node: Expression | undefined, mode: ParameterMode): boolean {
  const variable = node?.kind === "Name" ? variableOf(node) : undefined;
  const parameter = variable?.bindings[0]?.node;
  if (!variable || parameter?.kind !== "Parameter" || parameter.mode !== mode) return false;
  const isUnpacked = ({ parent }: Expression | typeof parameter.name) =>
    parent === parameter || parent.kind === "Starred" || (parent.kind === "Keyword" && !parent.name);
  return variable.scope.node === context.invocation?.node && tokensOf(variable).every(isUnpacked);
}

export function argumentsAt(context: Context, call: Call): Arguments {
  const args = argumentsOf(context, call);
  const { invocation } = context;
  if (!invocation || (!args.hasStar && !args.hasDoubleStar)) return args;
  const outer = allArguments(invocation);
  const { extraPositional, extraKeywords } = matchArguments(invocation.node.params, outer, 0);
  const [star, ...later] = call.args.slice(args.positional.length);
  const [doubleStar, ...others] = call.keywords.filter(({ name }) => !name);
  let opened = args;
  if (star?.kind === "Starred" && later.length === 0 && isHandedOn(context, star.value, "star"))
    opened = { ...opened, positional: [...args.positional, ...extraPositional], hasStar: outer.hasStar };
  if (others.length === 0 && isHandedOn(context, doubleStar?.value, "double_star")) {
    const extra = [...outer.keywords].filter(([, operand]) => extraKeywords.includes(operand));
    opened = { ...opened, keywords: new Map([...args.keywords, ...extra]), hasDoubleStar: outer.hasDoubleStar };
  }
  return opened;
}
