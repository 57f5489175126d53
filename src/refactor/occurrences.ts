/** What the commands that change every use of a symbol share: finding it at the cursor, and the unsure places. */
import { relative } from "node:path";
import type { EditBuilder } from "../edits/builder.ts";
import { type Place, quote, refuse } from "../edits/refusal.ts";
import { Refusal } from "../protocol/errors.ts";
import { moduleAt } from "../semantics/modules/module.ts";
import type { Mention } from "../semantics/references/mentions.ts";
import type { Occurrence, References } from "../semantics/references/search.ts";
import { type PySymbol, symbolAt, symbolOfModule } from "../semantics/references/symbol.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { choice, type Field } from "./fields.ts";
import { judgeBrokenFiles } from "./resources.ts";

export type UnsureMode = "likely" | "ignore" | "match";

export const unsure: Field<UnsureMode> = choice("Unsure occurrences to change", ["likely", "ignore", "match"]);

/** The symbol at the cursor, or why there is none. */
export function symbolAtCursor(snapshot: Snapshot, cursor: Place): PySymbol | Refusal {
  const symbol = symbolAt(snapshot, cursor.file, cursor.start);
  if (!symbol) return refuse("There is no name at the cursor.", cursor);
  if (symbol.parts.length > 0) return symbol;
  const holder = symbol.token?.parent;
  if (holder?.kind === "Attribute")
    return refuse(
      `The type of ${quote(holder.value)} can't be told, so neither can its \`${symbol.name}\`. Start from the definition.`,
      symbol.token,
    );
  if (holder?.kind === "Keyword")
    return refuse(
      `The parameter that \`${symbol.name}\` names can't be found. Start from the definition.`,
      symbol.token,
    );
  return refuse(`\`${symbol.name}\` is not defined anywhere that can be found.`, symbol.token);
}

/** The symbol of the module or package at `path`, or why there is none. */
export function moduleSymbolAt(snapshot: Snapshot, path: string): PySymbol | Refusal {
  const isModule = snapshot.kind(path) !== "file" || /\.pyi?$/.test(path);
  return isModule
    ? symbolOfModule(moduleAt(snapshot, path))
    : refuse(`${relative(snapshot.root, path)} is not a Python module.`);
}

/** The occurrences to change. It warns of each guess that it takes and of each unsure place that it leaves. */
export function occurrencesToChange(
  edits: EditBuilder,
  references: References,
  mode: UnsureMode,
): Occurrence[] | Refusal {
  const skipped = judgeBrokenFiles(edits.snapshot, references.brokenFiles);
  if (skipped instanceof Refusal) return skipped;
  edits.addWarnings(skipped);
  return references.occurrences.filter((occurrence) => {
    const { certainty, token } = occurrence;
    if (certainty === "sure") return true;
    const isChanged = mode === "match" || (mode === "likely" && certainty === "likely");
    const code = quote(token?.parent ?? occurrence);
    const why = token?.parent.kind === "Keyword" ? "What becomes of" : "The object in";
    edits.warn(
      `${why} ${code} can't be told. It is ${isChanged ? "changed as a likely use" : "left as it is"}.`,
      occurrence,
    );
    return isChanged;
  });
}

const MENTIONED: Record<Mention["kind"], string> = {
  name: "is also in this string",
  path: "is named by this dotted path",
  code: "is used by the code in this string",
};

export function warnOfMentions(edits: EditBuilder, mentions: readonly Mention[]): void {
  for (const mention of mentions)
    edits.warn(`${quote(mention)} ${MENTIONED[mention.kind]}, which is left as it is.`, mention);
}

/** A link to a file outside the project is read by Python, but is not ours to change. */
export function warnOfOutsideLinks(edits: EditBuilder, name: string): void {
  const { snapshot } = edits;
  for (const { path, target } of snapshot.links()) {
    if (snapshot.isProject(target) || !snapshot.isPython(path) || !snapshot.file(target)?.mentions(name)) continue;
    const message = `${relative(snapshot.root, path)} mentions \`${name}\`, but is a link that leaves the project. It is left as it is.`;
    edits.addWarnings([{ message, location: { path, line: 1, column: 1 } }]);
  }
}
