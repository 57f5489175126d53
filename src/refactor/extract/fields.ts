/** Whether a variable can be written as an attribute. */
import type { Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf } from "../../semantics/scopes/variables.ts";
import type { NameToken } from "../../syntax/ast.ts";

/** A place where Python's grammar takes only a plain name: an import, a `def`, an `except … as`, a capture, a `:=`. */
export function plainNameNeeded(variable: Variable): NameToken | undefined {
  return tokensOf(variable).find((token) => {
    const { parent } = token;
    if (token.kind === "Identifier") return parent.kind !== "Parameter";
    return token.context === "store" && (parent.kind === "NamedExpr" || parent.kind === "TypeAlias");
  });
}
