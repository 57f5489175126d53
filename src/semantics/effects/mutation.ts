/** Whether code shows that a value is mutable, by changing it. */
import type { Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { isRead, tokensOf, variableOf } from "../scopes/variables.ts";
import { parametersFilledBy } from "./callees.ts";
import { methodHabit } from "./library.ts";

/** The library's functions that change their first argument. */
const CHANGERS = /^(heap(ify|push|pop|pushpop|replace)|insort(_left|_right)?|shuffle|fill_diagonal|setattr)$/;
const DEEPEST_HANDING = 3;

/** The value of `use` is changed in place: there, or through a variable or a parameter that it is given to. */
export function isChangedInPlace(snapshot: Snapshot, use: Expression, depth = 0): boolean {
  const isChangedAs = (variable: Variable | undefined) =>
    variable !== undefined &&
    depth < DEEPEST_HANDING &&
    tokensOf(variable).some((token) => isRead(token) && isChangedInPlace(snapshot, token, depth + 1));
  const { parent } = use;
  switch (parent.kind) {
    case "Subscript":
    case "Attribute": {
      if (parent.value !== use) return false;
      const isChanger = parent.kind === "Attribute" && methodHabit(parent.attr.id)?.changes === "receiver";
      return parent.context !== "load" || isChanger || isChangedInPlace(snapshot, parent, DEEPEST_HANDING);
    }
    case "AugAssign":
      return parent.target === use && /^(List|Set|Dict)(Comp)?$/.test(parent.value.kind);
    case "Assign":
    case "AnnAssign": {
      const targets = parent.kind === "Assign" ? parent.targets : [parent.target];
      return targets.some((target) => target.kind === "Name" && isChangedAs(variableOf(target)));
    }
    case "Call":
      if (parent.args[0] === use && CHANGERS.test(lastName(parent.func) ?? "")) return true;
      return parent.func !== use && parametersFilledBy(snapshot, parent, use).some(isChangedAs);
    case "Keyword":
      return parent.parent.kind === "Call" && parametersFilledBy(snapshot, parent.parent, parent).some(isChangedAs);
    default:
      return false;
  }
}
