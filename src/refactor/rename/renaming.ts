import type { EditBuilder } from "../../edits/builder.ts";
import type { Occurrence, References } from "../../semantics/references/search.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";

/** One attempt at a rename: what its steps share. */
export interface Renaming {
  readonly edits: EditBuilder;
  readonly symbol: PySymbol;
  readonly references: References;
  /** Those that change. */
  readonly occurrences: readonly Occurrence[];
  readonly newName: string;
}
