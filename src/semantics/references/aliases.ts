import type { Snapshot } from "../../workspace/snapshot.ts";
import { findReferences, type Occurrence, type References } from "./search.ts";
import { symbolOf } from "./symbol.ts";

/** The places that reach a symbol under another name, through `import … as`, with the aliases' own bindings. */
export function usesThroughAliases(snapshot: Snapshot, references: References): Occurrence[] {
  const known = new Set(references.parts);
  const all = [...references.occurrences];
  for (const { token } of all) {
    const alias = token?.parent;
    if (alias?.kind !== "Alias" || !alias.asname || alias.name.at(-1) !== token) continue;
    const symbol = symbolOf(snapshot, alias.asname);
    if (symbol.parts.every((part) => known.has(part))) continue;
    const found = findReferences(snapshot, symbol, { inHierarchy: false });
    for (const part of found.parts) known.add(part);
    all.push(...found.occurrences.filter(({ certainty }) => certainty === "sure"));
  }
  return all.slice(references.occurrences.length);
}
