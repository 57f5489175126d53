/** Completion after a dot. */
import type { PyClass } from "../../semantics/classes/class.ts";
import { type Member, ownMember, ownMemberNames } from "../../semantics/classes/members.ts";
import { standardClass } from "../../semantics/inference/standard.ts";
import { likelyTypeOf } from "../../semantics/inference/type-of.ts";
import { isNone, type Value } from "../../semantics/inference/values.ts";
import { scopeInside, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import type { Attribute, Expression, NameToken } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { lookupOrder } from "../meanings.ts";
import { accessesOnNamesakes, attributesSetOn } from "../receivers.ts";
import { proposeModuleNames } from "./modules.ts";
import { type Proposals, VARIABLE } from "./proposals.ts";

/** What an unknown receiver is taken for, if it has all the attributes that are used on it. */
const COMMON_CLASSES = ["str", "list", "dict", "set"];

export function proposeAttributes(proposals: Proposals, { value: receiver, attr }: Attribute): void {
  const { snapshot } = proposals;
  const { values } = likelyTypeOf(snapshot, receiver);
  for (const value of values) {
    if (value.kind === "module") proposeModuleNames(proposals, value.module, "attribute");
  }
  const classes = new Set(values.flatMap((value) => lookupOrder(snapshot, value)));
  for (const cls of classes) proposeMembers(proposals, cls, attr);
  for (const { id } of attributesSetOn(receiver)) proposals.add({ name: id, scope: "attribute", ...VARIABLE });
  if (values.every(isNone) || values.some(hasHiddenAttributes))
    guessAttributes(proposals, receiver, attr, values.every(isNone));
}

function hasHiddenAttributes(value: Value): boolean {
  if (value.kind === "module") return !value.module.file && !value.module.isPackage;
  return "cls" in value && (value.cls.hasUnknownBase || value.cls.standardName === "builtins.object");
}

/** `token` is the name that is being typed. It does not count as a definition of itself. */
export function proposeMembers(proposals: Proposals, cls: PyClass, token: NameToken, unsure?: true): void {
  const { snapshot } = proposals;
  const { className } = scopeOf(token);
  const privatePrefix = mangle("__x", className).slice(0, -3);
  for (const stored of ownMemberNames(snapshot, cls)) {
    const name = privatePrefix && stored.startsWith(`${privatePrefix}__`) ? stored.slice(privatePrefix.length) : stored;
    if (!proposals.wants(name)) continue;
    const meaning = scopeInside(cls.node).variables.get(stored) ?? ownMember(snapshot, cls, stored);
    if (meaning && !isSetOnlyAt(meaning, token)) proposals.addMeaning(name, "attribute", meaning, unsure);
  }
}

function isSetOnlyAt(meaning: Variable | Member, token: NameToken): boolean {
  return "slots" in meaning && meaning.slots.length === 0 && meaning.assignments.every(({ attr }) => attr === token);
}

/** What the file uses on receivers of the same name, and the rest of a built-in class that has all of that. */
function guessAttributes(proposals: Proposals, receiver: Expression, token: NameToken, mayBeBuiltin: boolean): void {
  const { snapshot } = proposals;
  const accesses = accessesOnNamesakes(receiver);
  for (const name of mayBeBuiltin && accesses.length > 0 ? COMMON_CLASSES : []) {
    const mro = standardClass(snapshot, name)?.mro ?? [];
    if (!accesses.every(({ attr }) => mro.some((cls) => ownMember(snapshot, cls, attr.id)))) continue;
    for (const cls of mro) proposeMembers(proposals, cls, token, true);
  }
  for (const access of accesses) {
    const isCalled = access.parent.kind === "Call" && access.parent.func === access;
    const traits = isCalled ? ({ kind: "function", detail: "method" } as const) : VARIABLE;
    proposals.add({ name: access.attr.id, scope: "attribute", ...traits, unsure: true });
  }
}
