/** Clashes among attributes and keywords. Those among variables are the verifier's to find. */

import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { takesKeyword } from "../../semantics/calls/arguments.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { isEnumMember } from "../../semantics/classes/members.ts";
import { recordFields, recordKind } from "../../semantics/classes/records.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule, submodule } from "../../semantics/modules/module.ts";
import { type Candidate, candidatesIn, resolveCandidate } from "../../semantics/references/candidates.ts";
import { KeywordResolver } from "../../semantics/references/keywords.ts";
import { definingNode, isMember, isParameter, LooseAttribute, type Part } from "../../semantics/references/parts.ts";
import { receiverOfString } from "../../semantics/references/strings.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { normalizeName } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { withProgress } from "../../workspace/task.ts";
import { obstacleToNewMember } from "../new-members.ts";
import type { Renaming } from "./renaming.ts";

export function clashOf(renaming: Renaming): Refusal | undefined {
  if (renaming.newName.includes(".")) return undefined;
  return reservedName(renaming) ?? memberClash(renaming) ?? submoduleClash(renaming) ?? capturedUse(renaming);
}

function ownerOf(part: Part): PyClass | undefined {
  if (isMember(part)) return part.cls;
  return part instanceof LooseAttribute && "mro" in part.owner ? part.owner : undefined;
}

/** Named tuples and enums keep some spellings for themselves, and `super()` needs `__class__`. */
function reservedName({ edits: { snapshot }, references, newName, symbol }: Renaming): Refusal | undefined {
  if (newName === "__class__") return refuse("Python gives `__class__` a meaning of its own.", symbol.token);
  for (const member of newName.startsWith("_") ? [...references.parts].filter(isMember) : []) {
    const { cls } = member;
    if (recordKind(snapshot, cls) === "namedtuple" && recordFields(snapshot, cls).includes(member))
      return refuse("The name of a named tuple's field can't start with an underscore.", definingNode(member));
    if (isEnumMember(member) && /^__|^_.*_$/.test(newName))
      return refuse(`\`${newName}\` would not be a member of the enum \`${cls.name}\`.`, definingNode(member));
  }
  return undefined;
}

function memberClash({ edits: { snapshot }, references, newName }: Renaming): Refusal | undefined {
  for (const owner of [...references.parts].flatMap((part) => ownerOf(part) ?? [])) {
    const obstacle = obstacleToNewMember(snapshot, owner, newName);
    if (obstacle) return obstacle;
  }
  return undefined;
}

/** Importing a submodule sets that name in its package, over any global that is there. */
function submoduleClash({ edits: { snapshot }, references, newName }: Renaming): Refusal | undefined {
  for (const part of references.parts) {
    if (!(part instanceof Variable) || part.scope.kind !== "module") continue;
    const home = moduleAt(snapshot, fileOf(part.scope.node).path);
    const inner = submodule(snapshot, home, newName);
    // `from .slug import slug` is a common way to hide a submodule on purpose, once it has loaded.
    const hidesOnPurpose = part.bindings.every(
      ({ node }) => node.parent?.kind === "ImportFrom" && node.parent.module.at(-1)?.id === newName,
    );
    if (inner && !hidesOnPurpose && (inner.sourcePath || inner.stubPath)) {
      return refuse(
        `The package \`${home.name}\` has a submodule \`${newName}\`, which takes that name when it is imported.`,
        definingNode(part),
      );
    }
  }
  return undefined;
}

/** A keyword or an attribute that is spelled like the new name, and would begin to mean the symbol. */
function capturedUse({ edits: { snapshot }, references, newName, symbol }: Renaming): Refusal | undefined {
  const parts = [...references.parts];
  // A keyword may also collide with the receiver of a method.
  const functions = parts
    .filter(isParameter)
    .filter(({ bindings }) => bindings.some(({ node }) => node.kind === "Parameter" && takesKeyword(node)))
    .map(({ scope }) => scope.node);
  const catchAll = functions.filter(
    (fn) => "params" in fn && fn.params.items.some(({ mode }) => mode === "double_star"),
  );
  const owners = parts.flatMap((part) => ownerOf(part) ?? []);
  const holders = parts.flatMap((part): LooseAttribute["owner"] | [] => {
    if (part instanceof LooseAttribute) return part.owner;
    const isGlobal = part instanceof Variable && part.scope.kind === "module";
    return isGlobal ? moduleAt(snapshot, fileOf(part.scope.node).path) : [];
  });
  if (catchAll.length + owners.length + holders.length === 0) return undefined;
  const name = normalizeName(newName);
  for (const candidate of candidatesOf(snapshot, name)) {
    const call = candidate.token?.parent.parent;
    if (candidate.role === "keyword" && call?.kind === "Call" && catchAll.length > 0) {
      const resolver = new KeywordResolver(snapshot, name);
      resolver.inCall(call);
      if ([...resolver.reached].some((fn) => catchAll.includes(fn)))
        return refuse(`This \`${newName}\` goes to \`**\` now, and would fill the renamed parameter.`, candidate);
    } else if (owners.length + holders.length > 0 && (candidate.role === "attribute" || candidate.role === "string")) {
      // Whether an object is a module can be seen without inference, which keeps the rename of a global quick.
      if (owners.length === 0 && !isReachedByName(snapshot, candidate, holders)) continue;
      const loose = resolveCandidate(snapshot, candidate)?.parts.filter((part) => part instanceof LooseAttribute) ?? [];
      const cls = loose
        .map(ownerOf)
        .find((each) => each?.isProject && owners.some((owner) => each.mro.includes(owner)));
      if (cls) return refuse(`This \`${newName}\` of \`${cls.name}\` would become the renamed attribute.`, candidate);
      if (loose.some(({ owner }) => holders.includes(owner)))
        return refuse(`This \`${newName}\` would become the renamed \`${symbol.name}\`.`, candidate);
    }
  }
  return undefined;
}

function isReachedByName(
  snapshot: Snapshot,
  { token, string }: Candidate,
  holders: readonly LooseAttribute["owner"][],
): boolean {
  const receiver = token?.parent.kind === "Attribute" ? token.parent.value : string && receiverOfString(string);
  if (!receiver) return false;
  const modules = modulesNamedBy(snapshot, receiver);
  return holders.some((each) => !(each instanceof PyModule) || modules.includes(each));
}

function* candidatesOf(snapshot: Snapshot, name: string): Generator<Candidate> {
  for (const path of withProgress("Checking the new name", snapshot.filesMentioning(name))) {
    const file = snapshot.file(path);
    if (file && !file.problem) yield* candidatesIn(file, [name], name);
  }
}
