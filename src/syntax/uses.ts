/** How a name is used: the expression that it ends, and the call around that. */
import type { Attribute, Call, Expression, Name, NameToken } from "./ast.ts";

/** The `name` or `owner.name` that a token ends. Definitions, imports and declarations have none. */
export function expressionOf(token: NameToken | undefined): Name | Attribute | undefined {
  if (token?.kind === "Name") return token;
  return token?.parent.kind === "Attribute" ? token.parent : undefined;
}

export function callOf(callee: Expression | undefined): Call | undefined {
  return callee?.parent.kind === "Call" && callee.parent.func === callee ? callee.parent : undefined;
}

/** The `f` of both `f` and `f(…)`, as a decorator may be written. */
export function uncalled(node: Expression): Expression {
  return node.kind === "Call" ? node.func : node;
}
