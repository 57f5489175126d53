/** Warnings of what may depend on a name, where that can't be proved or ruled out. */
import { PyClass } from "../../semantics/classes/class.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { isProjectClass, LooseAttribute } from "../../semantics/references/parts.ts";
import { warnOfBuiltNames } from "./built-names.ts";
import { warnOfHiddenKeywords } from "./hidden-keywords.ts";
import { warnOfReflection } from "./reflection.ts";
import type { Renaming } from "./renaming.ts";
import { warnOfFakes, warnOfTestRunners } from "./tests.ts";

export function warnOfHazards(renaming: Renaming): void {
  warnOfHiddenKeywords(renaming);
  warnOfReflection(renaming);
  warnOfTestRunners(renaming);
  warnOfOpenObjects(renaming);
  warnOfFakes(renaming);
  warnOfBuiltNames(renaming);
}

/** An attribute that is put on a library's object, such as a log record, or on one with a `__getattr__`. */
function warnOfOpenObjects({ edits, references, symbol }: Renaming): void {
  for (const part of references.parts) {
    const owner = part instanceof LooseAttribute ? part.owner : undefined;
    if (!(owner instanceof PyModule || owner instanceof PyClass)) continue;
    const isOwn = owner instanceof PyModule ? owner.origin === "project" : isProjectClass(edits.snapshot, owner);
    if (isOwn && (owner instanceof PyModule || !findMember(edits.snapshot, owner, "__getattr__"))) continue;
    edits.warn(`\`${owner.name}\` may set or read \`${symbol.name}\` by that name.`, symbol.token);
    return;
  }
}
