/** Names for the variables that a refactoring adds beside a statement. */

import type { EditBuilder } from "../../edits/builder.ts";
import { type Code, NewBinding, nameFor } from "../../edits/code.ts";
import { numbered } from "../../edits/fresh-names.ts";
import { getOrMake, perObject } from "../../semantics/memo.ts";
import { builtinNamed, globalsNamed } from "../../semantics/modules/globals.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { type Scope, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { frameOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, Node } from "../../syntax/ast.ts";
import { isIdentifier, KEYWORDS } from "../../syntax/names.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";

/** The names that a new variable of this frame would meet. Those that inner scopes keep to themselves don't count. */
const namesInUse = perObject((frame: Scope): ReadonlySet<string> => {
  const isInner = (scope: Scope | undefined) =>
    scope !== undefined && scope !== frame && scope.kind !== "module" && contains(frame.node, scope.node);
  const tokens = variableTokensIn(frame.node).filter((token) => !isInner(variableOf(token)?.scope));
  return new Set(tokens.map(({ id }) => id));
});

/** Who has been given each name so far, by one set of edits in one frame. Null marks a name that is never shared. */
const holdersIn = perObject((_edits: EditBuilder) => new Map<Scope, Map<string, Variable | NewBinding | null>>());

/**
 * Hands out names for the code around one statement. Another statement may use a name again for the same purpose, since
 * by then the first is done with it.
 */
export class LocalNames {
  readonly #taken = new Set<string>();
  readonly #frame: Scope;
  readonly #holders: Map<string, Variable | NewBinding | null>;

  constructor(
    readonly edits: EditBuilder,
    readonly place: Node,
    /** The globals that code which is on its way here will read. */
    readonly reserved: ReadonlySet<string> = new Set(),
  ) {
    this.#frame = frameOf(scopeOf(place));
    this.#holders = getOrMake(holdersIn(edits), this.#frame, () => new Map());
  }

  /** A name for the copy of a variable. A lasting one is needed after the statement, as by a closure. */
  forCopy(variable: Variable, wanted: string, avoided: ReadonlySet<string>, { isLasting = false } = {}): Code {
    const name = this.#first(wanted, avoided, (holder) => holder === variable && !isLasting);
    this.#holders.set(name, isLasting ? null : variable);
    return nameFor(variable, name);
  }

  /** A new variable, called `wanted` if that is free, else `wanted_2`, `wanted_3`… */
  temporary(wanted: string, avoided: ReadonlySet<string> = new Set()): NewBinding {
    const name = this.#first(wanted, avoided, (holder) => holder instanceof NewBinding);
    const holder = this.#holders.get(name);
    const binding = holder instanceof NewBinding ? holder : new NewBinding(name);
    this.#holders.set(name, binding);
    return binding;
  }

  /** A new variable whose name says what `value` is, and hides no builtin. */
  temporaryFor(value: Expression, avoided?: ReadonlySet<string>): NewBinding {
    const word = lastName(value.kind === "Call" ? value.func : value)?.replace(/^_+|^get_|_+$/g, "");
    const isFit = word && isIdentifier(word) && !builtinNamed(this.edits.snapshot, word) && this.#isFree(word);
    return this.temporary(isFit && word === word.toLowerCase() ? word : "value", avoided);
  }

  #first(
    wanted: string,
    avoided: ReadonlySet<string>,
    mayShare: (holder: Variable | NewBinding | null) => boolean,
  ): string {
    for (let count = 1; ; count++) {
      const name = numbered(wanted, count);
      const holder = this.#holders.get(name);
      if (avoided.has(name) || !this.#isFree(name) || (holder !== undefined && !mayShare(holder))) continue;
      this.#taken.add(name);
      return name;
    }
  }

  #isFree(name: string): boolean {
    if (this.#taken.has(name) || this.reserved.has(name) || KEYWORDS.has(name) || namesInUse(this.#frame).has(name))
      return false;
    if (scopeOf(this.place).lookup(name)?.scope.kind === "comprehension") return false;
    return this.#frame.kind !== "module" || globalsNamed(this.edits.snapshot, fileOf(this.place), name).length === 0;
  }
}
