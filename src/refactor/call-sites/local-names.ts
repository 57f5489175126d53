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
import { KEYWORDS } from "../../syntax/names.ts";
import { uncalled } from "../../syntax/uses.ts";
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

function nameSuitedTo(node: Expression): string {
  if (node.parent.kind === "Keyword" && node.parent.name) return node.parent.name.id;
  if (node.kind === "Await") return nameSuitedTo(node.value);
  if (node.kind === "Name") return `old_${node.id.replace(/^_+/, "")}`;
  const name = lastName(uncalled(node))?.replace(/^_+|_+$/g, "");
  if (!name || !/^[A-Za-z]/.test(name)) return node.kind === "Subscript" ? "item" : "value";
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1_$2").toLowerCase();
  if (node.kind !== "Call" || /^[A-Z][a-z]/.test(name)) return words;
  return /^(?:get|make|build|create|compute|read|load|find)_([a-z].*)/.exec(words)?.[1] ?? `${words}_result`;
}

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
    const wanted = nameSuitedTo(value);
    const isReserved = KEYWORDS.has(wanted) || builtinNamed(this.edits.snapshot, wanted);
    return this.temporary(isReserved ? `${wanted}_value` : wanted, avoided);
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
