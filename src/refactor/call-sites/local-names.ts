/** Names for the variables that a refactoring adds beside a statement. */

import { perObject } from "../../semantics/memo.ts";
import { builtinNamed, globalsNamed } from "../../semantics/modules/globals.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { type Scope, scopeOf } from "../../semantics/scopes/scope.ts";
import { frameOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, Node } from "../../syntax/ast.ts";
import { isIdentifier, KEYWORDS } from "../../syntax/names.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";

/** The names that a new variable of this frame would meet. Those that inner scopes keep to themselves don't count. */
const namesInUse = perObject((frame: Scope): ReadonlySet<string> => {
  const isInner = (scope: Scope | undefined) =>
    scope !== undefined && scope !== frame && scope.kind !== "module" && contains(frame.node, scope.node);
  const tokens = variableTokensIn(frame.node).filter((token) => !isInner(variableOf(token)?.scope));
  return new Set(tokens.map(({ id }) => id));
});

export class LocalNames {
  readonly #taken = new Set<string>();

  constructor(
    readonly snapshot: Snapshot,
    readonly place: Node,
    /** Names that other new code of the same frame needs for longer than its own statement. */
    readonly shared = new Set<string>(),
  ) {}

  isFree(name: string): boolean {
    const scope = scopeOf(this.place);
    const frame = frameOf(scope);
    if (this.#taken.has(name) || this.shared.has(name) || KEYWORDS.has(name) || namesInUse(frame).has(name))
      return false;
    if (scope.lookup(name)?.scope.kind === "comprehension") return false;
    return frame.kind !== "module" || globalsNamed(this.snapshot, fileOf(this.place), name).length === 0;
  }

  /** `wanted` if it is free, else `wanted_2`, `wanted_3`… None of `avoided` is given. */
  take(wanted: string, avoided: ReadonlySet<string> = new Set(), { isLasting = false } = {}): string {
    let name = wanted;
    for (let count = 2; !this.isFree(name) || avoided.has(name); count++)
      name = `${wanted.replace(/_+$/, "")}_${count}`;
    (isLasting ? this.shared : this.#taken).add(name);
    return name;
  }

  /** A name that says what `value` is, and hides no builtin. */
  takeFor(value: Expression, avoided?: ReadonlySet<string>): string {
    const word = lastName(value.kind === "Call" ? value.func : value)?.replace(/^_+|^get_|_+$/g, "");
    const isFit = word && isIdentifier(word) && !builtinNamed(this.snapshot, word) && this.isFree(word);
    return this.take(isFit && word === word.toLowerCase() ? word : "value", avoided);
  }
}
