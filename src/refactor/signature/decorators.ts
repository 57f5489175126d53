/** Whether the calls of a decorated function pass their arguments straight to its parameters. */

import { isPositional } from "../../semantics/calls/arguments.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Decorator, FunctionDef, Lambda } from "../../syntax/ast.ts";
import { callOf, uncalled } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { forwarderOf, isLookedInto } from "../call-sites/forwarders.ts";
import { isStarred } from "./layout.ts";

const TRANSPARENT =
  /^(staticmethod|classmethod|abstractmethod|overload|override|final|no_type_check|deprecated|lru_cache|cache|(async)?contextmanager|wraps)$/;

/** The decorator gives the function back, or calls it only with the `*args, **kwargs` of a wrapper. */
function onlyHandsOn(decorator: FunctionDef | Lambda, skipped: number): boolean {
  const parameter = decorator.params.items[skipped];
  const variable = parameter && variableOf(parameter.name);
  if (!variable || !isPositional(parameter)) return false;
  return tokensOf(variable).every((token) => {
    if (token.kind !== "Name") return true;
    const call = callOf(token);
    const { parent } = token;
    if (!call)
      return (
        /^(Return|Attribute)$/.test(parent.kind) ||
        (parent.kind === "Call" && /^(wraps|update_wrapper)$/.test(lastName(parent.func) ?? ""))
      );
    return forwarderOf(call, 0)?.params.items.filter(isStarred).some(isLookedInto) === false;
  });
}

/** The first decorator that may pass arguments of its own, or depend on their order. */
export function opaqueDecoratorOf(snapshot: Snapshot, fn: FunctionDef): Decorator | undefined {
  return fn.decorators.find(({ value }) => {
    const { values } = typeOf(snapshot, value);
    const own = values.flatMap((each) =>
      each.kind === "function" && snapshot.isProject(fileOf(each.node).path) ? each : [],
    );
    if (own.length === 0) return !TRANSPARENT.test(lastName(uncalled(value)) ?? "");
    return own.length < values.length || !own.every(({ node, receiver }) => onlyHandsOn(node, receiver ? 1 : 0));
  });
}
