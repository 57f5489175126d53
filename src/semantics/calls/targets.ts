/** The functions that a call runs. */
import type { Call, FunctionDef, Lambda } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { typeOf } from "../inference/type-of.ts";

export interface CallTarget {
  readonly function: FunctionDef | Lambda;
  /** The number of leading parameters that the call's own arguments don't fill, such as `self`. */
  readonly skipped: number;
  /** The class that is called, when this is its `__new__` or `__init__`. */
  readonly constructs?: PyClass;
}

export interface CallTargets {
  readonly targets: readonly CallTarget[];
  /** The call may also run something that could not be told. */
  readonly isOpen: boolean;
}

export function callTargets(snapshot: Snapshot, call: Call): CallTargets {
  const { values, isOpen } = typeOf(snapshot, call.func);
  const targets = values.flatMap((value): CallTarget[] => {
    if (value.kind === "function") return [{ function: value.node, skipped: value.receiver ? 1 : 0 }];
    if (value.kind !== "class" && value.kind !== "instance") return [];
    const constructs = value.kind === "class" ? value.cls : undefined;
    return (constructs ? ["__new__", "__init__"] : ["__call__"]).flatMap((name) => {
      const member = findMember(snapshot, value.cls, name);
      if (member?.cls.standardName === "builtins.object") return [];
      return (member?.variable?.bindings ?? []).flatMap(({ node }) =>
        node.kind === "FunctionDef" ? { function: node, skipped: 1, constructs } : [],
      );
    });
  });
  return { targets, isOpen };
}
