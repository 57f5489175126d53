/** The calls of a function in the project. */
import type { Call, FunctionDef } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { tokensSpelled } from "../scopes/annotations.ts";
import { owningClass } from "../scopes/variables.ts";
import { callTargets } from "./targets.ts";

export interface CallSite {
  readonly call: Call;
  /** As in `CallTarget`. */
  readonly skipped: number;
}

export interface CallSites {
  readonly sites: readonly CallSite[];
  /** It may also be called from somewhere else: it is used as a value, or a namesake's receiver is unknown. */
  readonly isOpen: boolean;
}

export function callSitesOf(snapshot: Snapshot, fn: FunctionDef): CallSites {
  const name = (fn.name.id === "__init__" && owningClass(fn)?.name.id) || fn.name.id;
  const sites = snapshot.filesMentioning(name).flatMap((path) => {
    const file = snapshot.file(path);
    return (file ? tokensSpelled(file, name) : []).flatMap((token) => {
      const callee = token.kind === "Name" ? token : token.parent;
      const call = callee.parent;
      if (call?.kind !== "Call" || call.func !== callee) return [];
      const target = callTargets(snapshot, call).targets.find((each) => each.function === fn);
      return target ? { call, skipped: target.skipped } : [];
    });
  });
  return { sites, isOpen: true };
}
