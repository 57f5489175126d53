/** Finds where a name can be imported from. */
import { type ImportSpec, importText } from "../../edits/imports/spec.ts";
import type { Candidate } from "../../protocol/assist-autoimport.ts";
import { getOrMake } from "../../semantics/memo.ts";
import type { AutoimportStore, Match, NameRow } from "../../store/autoimport.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { bestFirst, type Found, withoutBackDoors } from "./ranking.ts";
import { standardNames } from "./standard-names.ts";
import { topOf } from "./summary.ts";

export interface Query {
  readonly text: string;
  readonly match: Match;
  readonly limit: number;
  /** The file that would import it. Its own names are left out. */
  readonly importer?: string;
  /** Only what the project defines, each where it is defined. */
  readonly projectOnly?: boolean;
  /** One way into each package for each name, and nothing that a library keeps to itself. */
  readonly bestOnly?: boolean;
}

/** Several modules may have one name, so more rows are read than candidates are wanted. */
const ROWS_PER_CANDIDATE = 4;

/** Best first. */
export function findCandidates(snapshot: Snapshot, store: AutoimportStore, query: Query): Candidate[] {
  const { text, match, limit, projectOnly } = query;
  const rowsOf = (origin: "project" | "library") => store.names(origin, text, match, limit * ROWS_PER_CANDIDATE);
  const found = projectOnly
    ? rowsOf("project")
        .filter(({ kind }) => kind !== "reexport")
        .map((row) => foundIn(row, row.module, row))
    : withUses(store, query, [
        ...expanded(store, [...rowsOf("project"), ...rowsOf("library")], query.importer),
        ...standard(snapshot, store, query),
        ...aliases(snapshot, query),
      ]);
  const ranked = bestFirst(snapshot, found, text, query.importer);
  return (projectOnly ? ranked : withoutBackDoors(ranked, query.bestOnly ?? false)).slice(0, limit).map(asCandidate);
}

export function importSpec(name: string, module: string, isModule: boolean): ImportSpec {
  return isModule ? { name: module, as: name === module ? undefined : name } : { from: module, name };
}

function asCandidate({ name, module, kind, origin, location, isAlias }: Found): Candidate {
  const statement = importText(importSpec(name, module, isAlias || (kind === "module" && name === module)));
  return { name, module, kind, origin, statement, ...(location && { location }) };
}

/** A submodule is taken from its package, and a top-level module stands for itself. */
function holderOf(module: string): string {
  return module.includes(".") ? module.slice(0, module.lastIndexOf(".")) : module;
}

function foundIn(row: NameRow, module: string, definition: NameRow | undefined): Found {
  const { path, line, column, kind } = definition ?? row;
  return {
    name: row.name,
    module: row.kind === "module" ? holderOf(module) : module,
    kind: kind === "reexport" ? "variable" : kind,
    origin: row.origin,
    location: { path, line, column },
    exposure: row.exposure,
    uses: 0,
  };
}

/** Each row, and the packages that pass its name on by star imports. A re-export takes the kind of its definition. */
function expanded(store: AutoimportStore, rows: readonly NameRow[], importer: string | undefined): Found[] {
  const definitions = new Map<string, NameRow[]>();
  for (const row of rows) if (row.kind !== "reexport") getOrMake(definitions, row.name, () => []).push(row);
  const importers = new Map<string, string[]>();
  return rows.flatMap((row) => {
    const kin = row.kind === "reexport" ? (definitions.get(row.name) ?? []) : [row];
    const near = kin
      .filter(({ module }) => topOf(module) === topOf(row.module))
      .sort((a, b) => distance(row, a) - distance(row, b));
    const [definition] = near;
    if (importer !== undefined && (row.path === importer || definition?.path === importer)) return [];
    const modules = new Set([row.module]);
    const isPassedOn = row.kind !== "module" && (row.exposure === 2 || (row.exposure === 1 && row.name[0] !== "_"));
    for (const module of isPassedOn ? modules : []) {
      for (const each of getOrMake(importers, module, () => store.starImporters(module))) modules.add(each);
    }
    return [...modules].map((module) => foundIn(row, module, definition));
  });
}

/** A package most likely passes on what is defined below it, and a function rather than the module of its name. */
function distance(reexport: NameRow, definition: NameRow): number {
  const isBelow = definition.module.startsWith(`${reexport.module}.`);
  return (definition.kind === "module" ? 4 : 0) + (isBelow ? 0 : 2) + (definition.exposure === 0 ? 1 : 0);
}

function standard(snapshot: Snapshot, store: AutoimportStore, { text, match }: Query): Found[] {
  const { underlineds } = store;
  return standardNames(text, match !== "exact", snapshot.environment.version[1])
    .filter(({ name }) => underlineds || !name.startsWith("_"))
    .map(({ name, module, kind }) => {
      return {
        name,
        module: kind === "module" ? holderOf(module) : module,
        kind,
        origin: "standard",
        exposure: 1,
        uses: 0,
      };
    });
}

function aliases(snapshot: Snapshot, { text, match }: Query): Found[] {
  return snapshot.prefs["autoimport.aliases"]
    .filter(([name]) => (match === "exact" ? name === text : name.startsWith(text)))
    .map(([name, module]) => ({
      name,
      module,
      kind: "module",
      origin: "library",
      exposure: 2,
      isAlias: true,
      uses: 0.5,
    }));
}

/** Merges repeats, and counts the project's imports of each. */
function withUses(store: AutoimportStore, { text, match }: Query, found: readonly Found[]): Found[] {
  const keyOf = (name: string, module: string) => `${name} ${module}`;
  const unique = new Map<string, Found>();
  for (const each of found) {
    const key = keyOf(each.name, each.kind === "module" && each.name === each.module ? "" : each.module);
    // A function hides the submodule of its name.
    if ((unique.get(key)?.kind ?? "module") === "module") unique.set(key, each);
  }
  for (const { name, module, count } of store.uses(text, match)) {
    const known = unique.get(keyOf(name, module));
    if (known) known.uses += count;
  }
  return [...unique.values()];
}
