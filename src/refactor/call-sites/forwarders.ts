/** Functions that hand their `*args, **kwargs` on, so that their callers are callers of another function. */

import { isPositional } from "../../semantics/calls/arguments.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, FunctionDef, Lambda, Parameter } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";

/** Its function picks values out of this `*args` or `**kwargs`, shows it or changes it. */
export function isLookedInto({ name }: Parameter): boolean {
  const variable = variableOf(name);
  return (variable ? tokensOf(variable) : []).some(({ parent }) =>
    /^(Subscript|Attribute|Assign|AugAssign|Call|FormattedValue|For)$/.test(parent.kind),
  );
}

/** The function that hands all its arguments to `call`, and does not count on their places. */
export function forwarderOf(call: Call, skipped: number): FunctionDef | Lambda | undefined {
  const outer = enclosing(call, "FunctionDef", "Lambda");
  const items = outer?.params.items ?? [];
  const passed = [...call.args, ...call.keywords];
  const isHandedOn = (parameter: Parameter, index: number) => {
    const argument = passed[index - skipped];
    if (isPositional(parameter))
      return index < skipped || (argument?.kind === "Name" && argument.id === parameter.name.id);
    const isUnpacked = argument?.kind === "Starred" || (argument?.kind === "Keyword" && !argument.name);
    const variable = variableOf(parameter.name);
    return isUnpacked && variable !== undefined && tokensOf(variable).some((token) => token === argument.value);
  };
  const named = items.filter(isPositional).length;
  const fits = items.length === passed.length + skipped && named <= 1 && named >= skipped;
  return fits && items.some((each) => each.mode === "star" && !isLookedInto(each)) && items.every(isHandedOn)
    ? outer
    : undefined;
}
