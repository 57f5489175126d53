/** Names that can't be renamed, because something that the project can't change depends on them. */

import { relative } from "node:path";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { ownMember } from "../../semantics/classes/members.ts";
import { hasUndeclaredMember } from "../../semantics/classes/undeclared.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { qualifiedName } from "../../semantics/modules/qualified-names.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { isImportOnly } from "../../semantics/references/closure.ts";
import {
  definingNode,
  isMember,
  isParameter,
  isProjectClass,
  isProjectPart,
  LooseAttribute,
  type Part,
  variableIn,
} from "../../semantics/references/parts.ts";
import { definesFixture, isInjected } from "../../semantics/references/pytest.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import { warnOfHazards } from "./hazards.ts";
import type { Renaming } from "./renaming.ts";

/** Globals with a special name that Python itself reads. Others, such as `__version__`, are ordinary. */
const SPECIAL_GLOBALS = /^__(all|getattr|dir|path|doc|name|file|package|spec|loader|builtins|annotations|main|init)__$/;
const ENUM_HOOKS = /^_(missing|generate_next_value|ignore|order|value|name)_$/;

function isSpecial(name: string, part: Part): boolean {
  if (isMember(part) || part instanceof LooseAttribute) return isDunder(name) || ENUM_HOOKS.test(name);
  return (part instanceof PyModule || part.scope.kind === "module") && SPECIAL_GLOBALS.test(name);
}

function describe(snapshot: Snapshot, part: Part): string {
  if (part instanceof PyModule) return `the module \`${moduleName(snapshot, part)}\``;
  if (isMember(part)) return `\`${qualifiedName(snapshot, part.cls.node)}.${part.name}\``;
  const owner = part instanceof Variable ? part.scope.node : undefined;
  if (owner?.kind === "FunctionDef") return `the parameter \`${part.name}\` of \`${qualifiedName(snapshot, owner)}\``;
  return `\`${owner ? `${moduleName(snapshot, fileOf(owner).path)}.` : ""}${part.name}\``;
}

/** What can be seen without a search. With `onlyIn`, an imported name is fine, since it gets an `as`. */
export function obstacleAtStart(
  snapshot: Snapshot,
  { name, token, parts }: PySymbol,
  onlyIn?: SourceFile,
): Refusal | undefined {
  if (parts.some((part) => isSpecial(name, part))) return refuse(`Python looks up \`${name}\` by that name.`, token);
  if (onlyIn && parts.some((part) => part instanceof Variable && fileOf(part.scope.node) === onlyIn)) return undefined;
  const ends = parts.flatMap((part): Part[] =>
    part instanceof Variable && isImportOnly(part) ? definitionsOf(snapshot, [part]) : [part],
  );
  const [first] = ends;
  if (!first)
    return refuse(
      `\`${name}\` is imported from a module that can't be found. \`rename_in_file\` gives it an alias.`,
      token,
    );
  if (first instanceof PyModule && first.stem === snapshot.root)
    return refuse(`\`${name}\` is the project's own folder. Open the folder above it as the project.`, token);
  if (!ends.some((part) => isProjectPart(snapshot, part)))
    return refuse(`This is ${describe(snapshot, first)}, which is not part of the project.`, token);
  if (onlyIn && ends.some((part) => part instanceof PyModule))
    return refuse(
      `\`${name}\` is a module, so it can't be renamed in ${relative(snapshot.root, onlyIn.path)} alone.`,
      token,
    );
  return undefined;
}

/** What the search has shown. Where nothing surely stands in the way, it warns of what may. */
export function obstacleInSymbol(renaming: Renaming): Refusal | undefined {
  const { references, symbol, newName } = renaming;
  if ([...references.parts].some((part) => isSpecial(newName, part)))
    return refuse(`Python gives \`${newName}\` a meaning of its own, and would start to use this one.`, symbol.token);
  const obstacle =
    libraryPart(renaming) ?? libraryBase(renaming) ?? foreignFixture(renaming) ?? missingDefinition(renaming);
  if (!obstacle) warnOfHazards(renaming);
  return obstacle;
}

function libraryPart({ edits: { snapshot }, symbol, references, occurrences }: Renaming): Refusal | undefined {
  const [foreign] = references.libraryParts;
  if (!foreign) return undefined;
  const what = `${describe(snapshot, foreign)}, which is not part of the project.`;
  const heir = [...references.parts].find(
    (part) => isMember(part) && part.cls.isProject && isMember(foreign) && part.cls.mro.includes(foreign.cls),
  );
  if (heir) return refuse(`\`${symbol.name}\` overrides ${what}`, definingNode(heir));
  const use = occurrences.find((occurrence) => occurrence.parts.includes(foreign));
  const subject = use ? quote(use.token?.parent ?? use) : `\`${symbol.name}\``;
  return refuse(`${subject} may also be ${what}`, use ?? symbol.token);
}

/** A library's member is no part of the symbol under `in_hierarchy: no`, or where its stub leaves it out. */
function libraryBase({ edits: { snapshot }, symbol, references, newName }: Renaming): Refusal | undefined {
  for (const member of [...references.parts].filter(isMember)) {
    for (const base of member.cls.mro.filter((cls) => !isProjectClass(snapshot, cls))) {
      const at = definingNode(member);
      const title = () => qualifiedName(snapshot, base.node);
      if (ownMember(snapshot, base, member.name) || hasUndeclaredMember(snapshot, base, member.name))
        return refuse(
          `\`${symbol.name}\` overrides \`${title()}.${member.name}\`, which is not part of the project.`,
          at,
        );
      if (hasUndeclaredMember(snapshot, base, newName))
        return refuse(`\`${member.cls.name}\` inherits \`${newName}\` from \`${title()}\`.`, at);
    }
  }
  return undefined;
}

function foreignFixture({ symbol, references, occurrences }: Renaming): Refusal | undefined {
  const parts = [...references.parts];
  const injected = parts.filter(isParameter).find(isInjected);
  const isFilled =
    occurrences.some(({ token }) => !token || token.parent.kind === "Keyword") ||
    parts.flatMap((part) => variableIn(part) ?? []).some(definesFixture);
  if (!injected || isFilled) return undefined;
  return refuse(
    `pytest fills \`${symbol.name}\` by its name, from a fixture that is not part of the project.`,
    definingNode(injected),
  );
}

/** An attribute that is only read gets its name elsewhere: from an option of `argparse`, say, or from `__getattr__`. */
function missingDefinition({ symbol, references }: Renaming): Refusal | undefined {
  if (![...references.parts].every((part) => part instanceof LooseAttribute)) return undefined;
  const isSet = references.occurrences.some(({ file, start, token }) =>
    token
      ? token.parent.kind === "Attribute" && token.parent.context === "store"
      : /setattr|__dict__/.test(textOf(statementOf(nodeAt(file.module, start)) ?? file.module)),
  );
  if (isSet) return undefined;
  return refuse(
    `No assignment to \`${symbol.name}\` can be found, so what sets it would keep the old name.`,
    symbol.token,
  );
}
