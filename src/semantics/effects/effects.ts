/**
 * What running a piece of code may read, write and raise. For `total = self.rate * len(rows)` it is: a read of the
 * variables `self` and `rows`, of an attribute `rate`, and of the contents of `rows`; and a write of `total`.
 */
import type { Node } from "../../syntax/ast.ts";
import type { Variable } from "../scopes/scope.ts";

/** What a list, a dict, an iterator or any other object holds. */
export interface Contents {
  readonly kind: "contents";
  /** The variables that the code reaches it through. */
  readonly roots: readonly Variable[];
  /** It may be reached under other names too. False where nothing shows that it can change at all, as for `a + b`. */
  readonly isShared: boolean;
  /** It is a local container that was made in its function and is handed to nobody. */
  readonly isPrivate: boolean;
  /** Its attributes count too, as when an object is printed, copied or compared. */
  readonly holdsAttributes?: boolean;
  /** How the code spells it. An attribute that is set below this path is part of it. */
  readonly path: string;
}

export type State =
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "attribute"; readonly name: string; readonly isCalled: boolean; readonly isMethod: boolean }
  | Contents
  /** The terminal, files, the clock, the random generator. */
  | { readonly kind: "outside" }
  /** All that unknown code can reach. While a frame is suspended, the frames around it run too. */
  | { readonly kind: "anything"; readonly roots: readonly Variable[]; readonly suspends?: boolean };

export type Access = State & {
  readonly node: Node;
  /** Nothing shows this write. The code asks for a condition, loops over a value, or lies too deep to be followed. */
  readonly isPresumed?: boolean;
};

/** How likely code is to raise. */
export const Risk = {
  none: 0,
  /** Not with the types that it has where it stands, which a test around it may have narrowed. */
  typed: 1,
  /** Only by a fault in the program, as with `a.b` or `a + b`. */
  possible: 2,
  /** On some values of the right type, as with `a[b]`, `a / b` or `int(a)`. */
  likely: 3,
  /** By a `raise` or an `assert`, which may be there to protect what follows. */
  deliberate: 4,
} as const;

export type Risk = (typeof Risk)[keyof typeof Risk];

export interface Effects {
  readonly reads: readonly Access[];
  /** A write of `anything` or of `outside` reads it too. */
  readonly writes: readonly Access[];
  readonly risk: Risk;
}

/** Gathers effects. */
export class Tally implements Effects {
  readonly reads: Access[] = [];
  readonly writes: Access[] = [];
  risk: Risk = Risk.none;

  read(node: Node, state: State): void {
    this.reads.push({ ...state, node });
  }

  write(node: Node, state: State, isPresumed = false): void {
    this.writes.push({ ...state, node, isPresumed });
  }

  raise(risk: Risk): void {
    if (risk > this.risk) this.risk = risk;
  }
}
