/** The types that the project's functions were seen with: one row for each file. docs/runtime.md gives the format. */
import * as z from "zod";
import type { Database } from "./database.ts";
import type { State } from "./state.ts";

export interface StoredValue {
  readonly kind: "instance" | "class" | "function" | "method" | "module";
  /** The dotted name of its module, or for one of the project's its path from the root. */
  readonly module?: string;
  readonly path?: string;
  /** Dotted, within the module. Empty for the module itself. */
  readonly name: string;
  /** The items of a collection, the keys and values of a mapping, or each place of a tuple. */
  readonly contents?: readonly StoredType[];
}

export type StoredType = readonly StoredValue[];

const storedType: z.ZodType<StoredType> = z.array(
  z.looseObject({
    kind: z.enum(["instance", "class", "function", "method", "module"]),
    module: z.string().optional(),
    path: z.string().optional(),
    name: z.string(),
    contents: z.array(z.lazy(() => storedType)).optional(),
  }),
);

const storedCall = z.looseObject({
  arguments: z.array(z.tuple([z.string(), storedType])),
  result: storedType.optional(),
  yields: storedType.optional(),
  /** The file whose static analysis found the call, and its hash then. A call that really ran has none. */
  caller: z.object({ path: z.string(), hash: z.string() }).optional(),
});

/** `name` is dotted, within the module. `hash` is that of the function's own text. */
const storedFunction = z.looseObject({ name: z.string(), hash: z.string(), calls: z.array(storedCall) });

const info = z.looseObject({ functions: z.array(storedFunction) });

export type StoredCall = z.output<typeof storedCall>;
export type StoredFunction = z.output<typeof storedFunction>;

/** Paths are relative to the root. */
export function pathsWithObjectInfo(state: State): string[] {
  return state.read((database) => database.prepare("SELECT path FROM object_info").pluck().all() as string[]) ?? [];
}

export function readObjectInfo(state: State, path: string): StoredFunction[] {
  return state.read((database) => functionsAt(database, path)) ?? [];
}

export interface Revision {
  readonly path: string;
  /** That of the file now. */
  readonly hash: string;
  /** From what is stored to what shall be. */
  revise(functions: StoredFunction[]): StoredFunction[];
}

/** One transaction, so that what another process has stored meanwhile is kept. */
export function reviseObjectInfo(state: State, revisions: readonly Revision[]): void {
  if (revisions.length === 0) return;
  state.write((database) => {
    for (const { path, hash, revise } of revisions) {
      const functions = revise(functionsAt(database, path));
      if (functions.length === 0) database.prepare("DELETE FROM object_info WHERE path = ?").run(path);
      else
        database
          .prepare("INSERT OR REPLACE INTO object_info VALUES (?, ?, ?)")
          .run(path, hash, JSON.stringify({ functions }));
    }
  });
}

/** A row that can't be read counts as empty: it can be learned again. */
function functionsAt(database: Database, path: string): StoredFunction[] {
  const text = database.prepare("SELECT info FROM object_info WHERE path = ?").pluck().get(path);
  try {
    return typeof text === "string" ? (info.safeParse(JSON.parse(text)).data?.functions ?? []) : [];
  } catch {
    return [];
  }
}
