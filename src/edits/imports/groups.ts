/** The groups in which imports stand, in order. */
import { findModule } from "../../semantics/modules/resolution.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { type ImportSpec, type ImportStatement, specOf } from "./spec.ts";

export const GROUPS = ["future", "standard", "library", "project"] as const;
export type Group = (typeof GROUPS)[number];

export function groupOf(snapshot: Snapshot, file: SourceFile, { from, name }: ImportSpec): Group {
  if (from === "__future__") return "future";
  if (from?.startsWith(".")) return "project";
  return findModule(snapshot, (from ?? name).split(".").slice(0, 1), file.path)?.origin ?? "library";
}

export function groupOfStatement(snapshot: Snapshot, { names: [first] }: ImportStatement): Group {
  return first ? groupOf(snapshot, fileOf(first), specOf(first)) : "library";
}
