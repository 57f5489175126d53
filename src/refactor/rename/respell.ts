/** Writes the new name at each occurrence. */
import { concat, nameFor } from "../../edits/code.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { ownMemberNames } from "../../semantics/classes/members.ts";
import { importedBy } from "../../semantics/modules/globals.ts";
import { candidatesIn } from "../../semantics/references/candidates.ts";
import { isMember, LooseAttribute, type Part, partOf, variableIn } from "../../semantics/references/parts.ts";
import type { Occurrence } from "../../semantics/references/search.ts";
import { scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { boundAt, variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, NameToken } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Renaming } from "./renaming.ts";

export function respell(renaming: Renaming): Refusal | undefined {
  const { edits, newName, occurrences, references, symbol } = renaming;
  if (newName.includes(".")) return moveField(renaming);
  const member = [...references.parts].find(isMember);
  for (const occurrence of occurrences) {
    const { token } = occurrence;
    // From outside its class, a private name is spelled with the class's name in front.
    const isSpelledOut =
      member &&
      symbol.stored.startsWith(`_${member.cls.name.replace(/^_+/, "")}__`) &&
      (token?.id ?? occurrence.file.text.slice(occurrence.start, occurrence.end)) === symbol.stored;
    const spelling = isSpelledOut ? mangle(newName, member.cls.name) : newName;
    const obstacle = isSpelledOut ? undefined : obstacleAt(renaming, occurrence);
    if (obstacle) return obstacle;
    if (!token) edits.replace(occurrence, spelling);
    else if (token.parent.kind === "Alias") respellImport(renaming, token.parent, token);
    else edits.rename(token, spelling);
  }
  return undefined;
}

function obstacleAt({ newName, references }: Renaming, occurrence: Occurrence): Refusal | undefined {
  const { token } = occurrence;
  const variable = token && variableOf(token);
  if (token?.kind === "Name" && variable?.scope.kind === "class" && scopeOf(token) === variable.scope) {
    const readsFirst = token.context === "load" || token.parent.kind === "AugAssign";
    if (readsFirst && boundAt(variable, token) !== "always" && variable.scope.module.variables.has(variable.name)) {
      return refuse(`${quote(token)} reads the global of that name whenever the class has not set its own.`, token);
    }
  }
  if (!newName.startsWith("__")) return undefined;
  const owner = [...references.parts].map(manglingClassOf).find((name) => name !== undefined);
  const isCode = token !== undefined && (token.kind === "Name" || token.parent.kind !== "Keyword");
  const isSlot = [...references.parts].some(
    (part) => isMember(part) && part.slots.some(({ start, end }) => start <= occurrence.start && occurrence.end <= end),
  );
  const here = mangle(newName, isCode ? scopeOf(token).className : isSlot ? owner : undefined);
  if (here === mangle(newName, owner)) return undefined;
  return refuse(
    `Python would store \`${newName}\` as \`${mangle(newName, owner)}\`, and look it up here as \`${here}\`.`,
    occurrence,
  );
}

function manglingClassOf(part: Part): string | undefined {
  return isMember(part) ? part.cls.name : part instanceof Variable ? part.scope.className : undefined;
}

/** An import names two things, what it takes and what it binds. Where only one of them is renamed, it gets an `as`. */
function respellImport({ edits, references, newName }: Renaming, alias: Alias, token: NameToken): void {
  const { snapshot } = edits;
  const { asname, name } = alias;
  const variable = variableOf(token);
  if (!variable || asname) {
    edits.rename(token, newName);
    const other = token === asname ? name.at(-1) : asname;
    // `x as x` is needless, but where it marks a re-export.
    const becomesSame =
      asname && name.length === 1 && other?.id === newName && !/(\.pyi|__init__\.py)$/.test(fileOf(alias).path);
    if (becomesSame && name[0])
      edits.replace(
        {
          file: fileOf(alias),
          ...(token === asname ? { start: name[0].start, end: asname.start } : { start: token.end, end: asname.end }),
        },
        "",
      );
    return;
  }
  const takes = importedBy(snapshot, alias).some((entity) => references.parts.has(partOf(snapshot, entity)));
  const binds = references.parts.has(partOf(snapshot, variable));
  if (takes === binds || name.length > 1) edits.rename(token, newName);
  else
    edits.replace(
      token,
      concat(nameFor(token, takes ? newName : token.id), " as ", nameFor(variable, binds ? newName : token.id)),
    );
}

/** A dotted name moves an attribute onto another attribute's object, which the user answers for. */
function moveField({ edits, occurrences, references, newName, symbol }: Renaming): Refusal | undefined {
  if (![...references.parts].every((part) => isMember(part) || part instanceof LooseAttribute)) {
    return refuse(`Only an attribute can take a dotted name, and \`${symbol.name}\` is not one.`, symbol.token);
  }
  const bare = occurrences.find(({ token }) => (token && token.parent.kind !== "Attribute") || token?.kind === "Name");
  if (bare) return refuse(`\`${newName}\` can't stand here, where \`${symbol.name}\` does not follow a dot.`, bare);
  for (const occurrence of occurrences) {
    if (occurrence.token) edits.replace(occurrence, newName);
    else edits.warn(`This string can't name \`${newName}\`. It is left as it is.`, occurrence);
  }
  return undefined;
}

/** A class's name is part of its private names, which code outside it may spell in full. */
export function followMangledNames({ edits, references, newName }: Renaming): void {
  const { snapshot } = edits;
  for (const { node, kind } of [...references.parts].flatMap((part) => variableIn(part)?.bindings ?? [])) {
    if (
      kind !== "class" ||
      node.kind !== "ClassDef" ||
      !/__\w*[^\W_]\b/.test(fileOf(node).text.slice(node.start, node.end))
    )
      continue;
    const prefix = `_${node.name.id.replace(/^_+/, "")}`;
    for (const stored of [...ownMemberNames(snapshot, classOf(snapshot, node))].filter((name) =>
      name.startsWith(`${prefix}__`),
    )) {
      for (const file of snapshot.filesMentioning(stored).flatMap((path) => snapshot.file(path) ?? [])) {
        for (const use of candidatesIn(file, [stored], stored)) {
          if (use.token || use.string?.value === stored)
            edits.replace(use, mangle(stored.slice(prefix.length), newName));
        }
      }
    }
  }
}
