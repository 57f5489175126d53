import type { Location, Warning } from "../protocol/places.ts";
import type { TextEdit } from "../syntax/ast.ts";

/** One step of a change set. Paths are absolute, and each step sees the project as the steps before it left it. */
export type Change =
  /** The edits are sorted, don't overlap, and are in terms of `SourceFile.text`. */
  | { readonly kind: "edit"; readonly path: string; readonly edits: readonly TextEdit[] }
  /** Missing folders above a created or moved path are made too. */
  | { readonly kind: "createFile"; readonly path: string; readonly text: string }
  | { readonly kind: "createFolder"; readonly path: string }
  | { readonly kind: "move"; readonly path: string; readonly to: string }
  | { readonly kind: "remove"; readonly path: string };

/** What a refactoring gives: a value that can be previewed, performed and undone. */
export interface ChangeSet {
  readonly description: string;
  readonly changes: readonly Change[];
  readonly warnings: readonly Warning[];
  /** Where the cursor should go afterwards. */
  readonly location?: Location;
}
