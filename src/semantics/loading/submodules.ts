/** Submodules as attributes of their packages, which they become only by being loaded. */

import type { Expression, NameToken } from "../../syntax/ast.ts";
import { expressionOf } from "../../syntax/uses.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { definitionsOf, entitiesAt, globalsNamed } from "../modules/globals.ts";
import { type PyModule, submodule } from "../modules/module.ts";
import { findModule } from "../modules/resolution.ts";
import { tokensSpelled } from "../scopes/annotations.ts";

/** `a`, `a.b`, `a.b.c`: the name and each attribute that is taken from it in turn. */
export function chainFrom(token: NameToken): Expression[] {
  const chain: Expression[] = token.kind === "Name" ? [token] : [];
  for (let last = chain[0]; last?.parent.kind === "Attribute"; last = last.parent) chain.push(last.parent);
  return chain;
}

/** The expressions of `file` that find the module only because something has loaded it: no import binds that name. */
export function implicitUsesOf(snapshot: Snapshot, module: PyModule, file: SourceFile): Expression[] {
  return tokensSpelled(file, module.name).flatMap((token) => {
    const use = expressionOf(token);
    return use && entitiesAt(snapshot, use).includes(module) ? use : [];
  });
}

/** Whether the attributes of `a.b.c` lead to that module. A package may give the name `b` to something else. */
export function isReachableByDots(snapshot: Snapshot, dotted: readonly string[], importer: string): boolean {
  let outer = findModule(snapshot, dotted.slice(0, 1), importer);
  for (const name of dotted.slice(1)) {
    if (!outer) break;
    const inner = submodule(snapshot, outer, name);
    const named = outer.origin === "standard" || !outer.file ? [] : globalsNamed(snapshot, outer.file, name);
    if (definitionsOf(snapshot, named).some((entity) => entity !== inner)) return false;
    outer = inner;
  }
  return true;
}
