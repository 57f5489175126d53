import { builtinNamed, globalsNamed } from "../semantics/modules/globals.ts";
import { scopeOf } from "../semantics/scopes/scope.ts";
import { frameOf, variableTokensIn } from "../semantics/scopes/variables.ts";
import type { Node } from "../syntax/ast.ts";
import { KEYWORDS } from "../syntax/names.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf } from "../workspace/source-file.ts";

/** `wanted`, then `wanted_2` and so on. For `_` that is `_2`, since a class would mangle `__2`. */
export function numbered(wanted: string, count: number): string {
  return count === 1 ? wanted : `${wanted.replace(/_+$/, "")}_${count}`;
}

/** Hands out names that can be bound at one place without meeting any name in use there, or one another. */
export class FreshNames {
  readonly #taken: Set<string>;

  constructor(
    readonly snapshot: Snapshot,
    readonly place: Node,
  ) {
    this.#taken = new Set(variableTokensIn(frameOf(scopeOf(place)).node).map(({ id }) => id));
  }

  isFree(name: string): boolean {
    if (this.#taken.has(name) || KEYWORDS.has(name)) return false;
    return (
      frameOf(scopeOf(this.place)).kind !== "module" ||
      globalsNamed(this.snapshot, fileOf(this.place), name).length === 0
    );
  }

  reserve(name: string): void {
    this.#taken.add(name);
  }

  /** `wanted` if it is free, else `wanted_2`, `wanted_3`… A made-up name should not hide a builtin; an old one may. */
  take(wanted: string, { mayHideBuiltin = false } = {}): string {
    const fits = (name: string) => this.isFree(name) && (mayHideBuiltin || !builtinNamed(this.snapshot, name));
    let name = wanted;
    for (let count = 2; !fits(name); count++) name = numbered(wanted, count);
    this.reserve(name);
    return name;
  }
}
