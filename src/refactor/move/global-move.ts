import { packageOf, relativeName } from "../../edits/imports/spec.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { modulesNamedBy } from "../../semantics/modules/globals.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import type { References } from "../../semantics/references/search.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { ImportFrom, NameToken, Node } from "../../syntax/ast.ts";
import type { ImportStyle } from "../../workspace/preferences.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { fileOf } from "../../workspace/source-file.ts";
import type { Resources } from "../resources.ts";
import type { Lessons } from "./attempts.ts";
import type { Definition } from "./definition.ts";
import type { Lateness } from "./late-imports.ts";
import type { LateImport } from "./load-effects.ts";

export interface Way extends Lateness {
  /** Whose new imports go inside the functions that need them. */
  readonly defers?: "destination" | "others" | "all";
  readonly style?: ImportStyle;
  /** The definition goes at the end of the destination. */
  readonly landsLast?: boolean;
  /** The old module imports the name where the definition stood. */
  readonly importsInPlace?: boolean;
}

/** One attempt at moving a global: what its steps share. */
export interface GlobalMove {
  readonly imports: ImportWriter;
  readonly definition: Definition;
  readonly target: SourceFile;
  readonly way: Way;
  /** Something sets it again, so it must be read through its module. */
  readonly isLive: boolean;
  readonly references: References;
  /** The places in other files that take the name from its old module. */
  readonly takers: readonly Node[];
  readonly resources: Resources;
  readonly lessons: Lessons;
  readonly late: LateImport[];
}

export function isChanged({ imports, resources }: GlobalMove, file: SourceFile): boolean {
  return resources.includes(imports.edits.snapshot, file.path) && !file.problem;
}

/** How an importer should spell the destination after `from`, given how it spelled the old module. */
export function newSource({ imports: { edits }, target }: GlobalMove, statement: ImportFrom): string {
  const name = moduleName(edits.snapshot, target.path);
  return statement.level > 0 ? relativeName(packageOf(edits.snapshot, fileOf(statement).path), name) : name;
}

/** The `name` of `short.name`, in a function that has `short = old_module` and no other value for it. */
export function isThroughLocal({ imports, definition }: GlobalMove, { parent }: NameToken): boolean {
  const local = parent.kind === "Attribute" && parent.value.kind === "Name" ? variableOf(parent.value) : undefined;
  const [only, ...others] = local?.scope.kind === "function" ? local.bindings : [];
  if (only?.node.kind !== "Assign" || only.token.parent !== only.node || others.length > 0) return false;
  return modulesNamedBy(imports.edits.snapshot, only.node.value).some(({ file }) => file === definition.file);
}
