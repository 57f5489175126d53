/** Callers that would go on passing the old arguments, and can't be changed. */

import { type Place, quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { callTargets } from "../../semantics/calls/targets.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { Node } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type Callers, isConstructorOfClass } from "../call-sites/callers.ts";
import { libraryBaseOf } from "../call-sites/uses.ts";
import { refuseConstructor } from "./constructors.ts";
import { opaqueDecoratorOf } from "./decorators.ts";
import { isStarred } from "./layout.ts";

export function refuseHandedOn(use: Node | Place): Refusal {
  return refuse(`${quote(use)} is handed on here, and what calls it would still pass the old arguments.`, use);
}

export function refuseHiddenCallers(
  snapshot: Snapshot,
  { family, escapes, references, calls }: Callers,
): Refusal | undefined {
  for (const fn of family) {
    const name = `\`${fn.name.id}\``;
    const isBuilt = isConstructorOfClass(fn);
    if (
      owningClass(fn) &&
      !isBuilt &&
      ((isDunder(fn.name.id) && fn.name.id !== "__call__") || methodKind(snapshot, fn) === "property")
    )
      return refuse(`Python calls ${name} itself, with the arguments that it takes now.`, fn.name);
    const base = isBuilt || fn.name.id === "__call__" ? undefined : libraryBaseOf(snapshot, fn);
    if (base)
      return refuse(`${name} overrides a method of \`${base.name}\`, which is not part of the project.`, fn.name);
    const inherited = isBuilt ? refuseConstructor(snapshot, fn) : undefined;
    if (inherited) return inherited;
    const decorator = opaqueDecoratorOf(snapshot, fn);
    if (decorator)
      return refuse(`${quote(decorator)} may call ${name} with the arguments that it takes now.`, decorator);
  }
  const [hidden] = escapes;
  if (hidden) return refuseHandedOn(hidden);
  const shared = references.occurrences.find(({ parts }) =>
    parts.some((part) => references.libraryParts.includes(part)),
  );
  if (shared)
    return refuse(
      `${quote(shared.token?.parent ?? shared)} may also be something that is not part of the project.`,
      shared,
    );
  for (const { written: call } of calls) {
    const other = callTargets(snapshot, call).targets.find(
      (each) =>
        each.constructs &&
        snapshot.isProject(fileOf(each.function).path) &&
        !family.some((fn) => fn === each.function) &&
        each.function.params.items.slice(1).some((parameter) => !isStarred(parameter)),
    );
    if (other)
      return refuse(`${quote(call)} passes its arguments to this function too, whose parameters stay.`, other.function);
  }
  return undefined;
}
