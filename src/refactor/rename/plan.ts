import { EditBuilder } from "../../edits/builder.ts";
import { refuse } from "../../edits/refusal.ts";
import type { Conflict } from "../../edits/verify/verify.ts";
import { Refusal } from "../../protocol/errors.ts";
import { PyModule } from "../../semantics/modules/module.ts";
import { isImportOnly, plainImportsOf } from "../../semantics/references/closure.ts";
import { definingNode, isMember, type Part } from "../../semantics/references/parts.ts";
import { findReferences, type References } from "../../semantics/references/search.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { normalizeName } from "../../syntax/names.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { warnOfCallsByName } from "../by-name.ts";
import { occurrencesToChange, type UnsureMode, warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { wordsInProse } from "../prose.ts";
import type { Resources } from "../resources.ts";
import { clashOf } from "./clashes.ts";
import { moveModule } from "./modules.ts";
import { obstacleInSymbol } from "./obstacles.ts";
import { followMangledNames, respell } from "./respell.ts";
import { keepStarImports } from "./star-imports.ts";

export interface RenameValues {
  readonly new_name: string;
  readonly docs: boolean;
  readonly in_hierarchy: boolean;
  readonly unsure: UnsureMode;
  readonly resources: Resources;
  /** Nothing outside this file changes, and what it imports keeps its name. */
  readonly onlyIn?: SourceFile;
}

const MOST_REPAIRS = 4;

export function planRename(snapshot: Snapshot, symbol: PySymbol, values: RenameValues): ChangeSet | Refusal {
  if (normalizeName(values.new_name) === symbol.name)
    return refuse(`It is called \`${symbol.name}\` already.`, symbol.token);
  const missing = values.resources.check(snapshot);
  if (missing) return missing;
  // Where the new name clashes in a file that only imports the symbol, that file keeps the old name through an `as`.
  const pinned = new Set<Variable>();
  let first: Refusal | undefined;
  for (let round = 0; round <= MOST_REPAIRS; round++) {
    const includes = (path: string) => values.resources.includes(snapshot, path);
    const found = findReferences(snapshot, symbol, { inHierarchy: values.in_hierarchy, includes, pinned });
    const references = values.onlyIn ? confined(found, values.onlyIn) : found;
    const result = attempt(snapshot, symbol, references, values);
    if (!Array.isArray(result)) return result;
    first ??= result[0].refusal;
    const importers = importersInConflict(references, result).filter((variable) => !pinned.has(variable));
    if (importers.length === 0 || values.onlyIn) break;
    for (const importer of importers) pinned.add(importer);
  }
  return first ?? refuse("The new name clashes with too many others.", symbol.token);
}

function attempt(
  snapshot: Snapshot,
  symbol: PySymbol,
  references: References,
  values: RenameValues,
): ChangeSet | Refusal | [Conflict, ...Conflict[]] {
  const { new_name: newName } = values;
  const edits = new EditBuilder(snapshot);
  const occurrences = occurrencesToChange(edits, references, values.unsure);
  if (occurrences instanceof Refusal) return occurrences;
  const renaming = { edits, symbol, references, occurrences, newName };
  const modules = [...references.parts].filter((part) => part instanceof PyModule);
  const obstacle =
    obstacleInSymbol(renaming) ??
    clashOf(renaming) ??
    respell(renaming) ??
    modules.map((module) => moveModule(edits, module, newName)).find((refusal) => refusal !== undefined);
  if (obstacle) return obstacle;
  followMangledNames(renaming);
  keepStarImports(renaming);
  if (values.docs)
    for (const word of wordsInProse(snapshot, symbol, references, occurrences)) edits.replace(word, newName);
  else warnOfMentions(edits, references.mentions);
  warnOfCallsByName(edits, references, symbol.name);
  warnOfOutsideLinks(edits, symbol.name);
  if (values.resources.isNarrowed) warnOfFilesLeftOut(edits, symbol, references, values);
  const description = `Rename ${modules.length > 0 ? "module " : ""}${symbol.name} to ${newName}`;
  const result = edits.attempt(description);
  if (!Array.isArray(result) || result.some(({ kind }) => kind !== "dangling") || !values.resources.isNarrowed)
    return result;
  return edits.attempt(description, { mayChangeBehaviour: true });
}

/** The references with only the parts that `file` itself holds. */
function confined(references: References, file: SourceFile): References {
  const isHere = (part: Part) => {
    const node = definingNode(part);
    return !(part instanceof PyModule) && (isMember(part) || !node || fileOf(node) === file);
  };
  const parts = new Set([...references.parts].filter(isHere));
  const occurrences = references.occurrences.filter(
    (each) => each.certainty !== "sure" || each.parts.some((part) => parts.has(part)),
  );
  return { ...references, parts, occurrences, libraryParts: references.libraryParts.filter(isHere) };
}

function importersInConflict({ parts }: References, conflicts: readonly Conflict[]): Variable[] {
  const paths = new Set(
    conflicts.filter(({ kind }) => kind !== "syntax").map(({ token }) => token && fileOf(token).path),
  );
  return [...parts].filter(
    (part): part is Variable =>
      part instanceof Variable &&
      isImportOnly(part) &&
      paths.has(fileOf(part.scope.node).path) &&
      // `import a.b` binds `a`, which no `as` can do.
      plainImportsOf(part).every(({ name }) => name.length === 1),
  );
}

/** The verifier finds the globals that are left dangling. Attributes and keywords are found here. */
function warnOfFilesLeftOut(edits: EditBuilder, symbol: PySymbol, references: References, values: RenameValues): void {
  const { snapshot } = edits;
  if (
    [...references.parts].every(
      (part) => part instanceof PyModule || (part instanceof Variable && part.scope.kind === "module"),
    )
  )
    return;
  const includes = (path: string) => !values.resources.includes(snapshot, path);
  for (const occurrence of findReferences(snapshot, symbol, { inHierarchy: values.in_hierarchy, includes })
    .occurrences) {
    if (occurrence.certainty !== "unsure")
      edits.warn(`\`${symbol.name}\` keeps its old name here, outside the files to change.`, occurrence);
  }
}
