/** Chooses the entries that an undo or a redo takes. */
import type { Database } from "../store/database.ts";
import { type EntryRow, entriesOf, stepsOfEntry } from "../store/state-tables.ts";
import { lineageOf } from "./paths.ts";
import { parseSteps, pathsOf, type Step } from "./steps.ts";

export interface Chosen extends EntryRow {
  readonly steps: readonly Step[];
}

/**
 * The entry, which is the top one if there is no `id`, and those above it that touch its files or each other's.
 * The topmost comes first. The list is empty if there is no such entry.
 */
export function chooseEntries(database: Database, isUndone: boolean, id: number | undefined): Chosen[] {
  const rows = entriesOf(database, isUndone);
  const depth = id === undefined ? 0 : rows.findIndex((row) => row.id === id);
  const chosen: Chosen[] = [];
  const [touched, holding] = [new Set<string>(), new Set<string>()];
  const overlaps = (path: string): boolean => holding.has(path) || lineageOf(path).some((each) => touched.has(each));
  for (const row of rows.slice(0, depth + 1).reverse()) {
    const steps = parseSteps(stepsOfEntry(database, row.id));
    const paths = steps.flatMap(pathsOf);
    if (chosen.length > 0 && !paths.some(overlaps)) continue;
    chosen.unshift({ ...row, steps });
    for (const path of paths) touched.add(path);
    for (const path of paths.flatMap(lineageOf)) holding.add(path);
  }
  return chosen;
}
