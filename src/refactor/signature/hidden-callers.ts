/** Callers that would go on passing the old arguments, and can't be changed. */

import { type Place, quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { constructorOf } from "../../semantics/calls/constructors.ts";
import { callTargets } from "../../semantics/calls/targets.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { FunctionDef, Node } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { type Callers, isConstructorOfClass } from "../call-sites/callers.ts";
import { libraryBaseOf } from "../call-sites/uses.ts";
import { opaqueDecoratorOf } from "./decorators.ts";
import { isStarred } from "./layout.ts";

/** Their values can't change, so `__init__` comes too late to set them. */
const MADE_BY_NEW = /^(int|float|complex|str|bytes|tuple|frozenset|Decimal|Fraction|date|time|timedelta)$/;

export function refuseHandedOn(use: Node | Place): Refusal {
  return refuse(`${quote(use)} is handed on here, and what calls it would still pass the old arguments.`, use);
}

/** Python hands a constructor's arguments to others too, and `copy` and `pickle` hand them back. */
function refuseOtherReceivers(snapshot: Snapshot, fn: FunctionDef): Refusal | undefined {
  const owner = owningClass(fn);
  if (!owner) return undefined;
  const cls = classOf(snapshot, owner);
  const own = (name: string) => {
    const found = constructorOf(snapshot, cls, name);
    return found?.owner.isProject ? found.fn : undefined;
  };
  const rebuilder = [
    "__reduce__",
    "__reduce_ex__",
    ...(fn.name.id === "__new__" ? ["__getnewargs__", "__getnewargs_ex__"] : []),
  ]
    .map(own)
    .find((each) => each && (!each.name.id.includes("reduce") || /(__class__|\btype\(\w+\))\s*,/.test(textOf(each))));
  if (rebuilder)
    return refuse(
      `\`copy\` and \`pickle\` would still pass the old arguments, which \`${rebuilder.name.id}\` gives them.`,
      rebuilder.name,
    );
  if (fn.name.id !== "__init__" || own("__new__")) return undefined;
  const base = cls.mro.find(({ isProject, name }) => !isProject && MADE_BY_NEW.test(name));
  if (base)
    return refuse(`The same arguments go to \`${base.name}.__new__\`, which makes the object from them.`, fn.name);
  const isException = cls.mro.some(({ isProject, name }) => !isProject && name === "BaseException");
  if (isException && !own("__str__") && !/\.__init__\(|\.args\s*=/.test(textOf(fn)))
    return refuse(
      "The arguments are also this exception's `args` and its message, since no base's `__init__` is called.",
      fn.name,
    );
  return undefined;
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
    const inherited = isBuilt ? refuseOtherReceivers(snapshot, fn) : undefined;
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
