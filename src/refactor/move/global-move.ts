import type { ImportWriter } from "../../edits/imports/writer.ts";
import type { References } from "../../semantics/references/search.ts";
import type { ImportStyle } from "../../workspace/preferences.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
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
  readonly resources: Resources;
  readonly lessons: Lessons;
  readonly late: LateImport[];
}
