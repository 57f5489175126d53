/** Where code is evaluated: for all its callers at once, or for one call with its own arguments. */
import type { Call, Expression, FunctionDef, Lambda, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { getOrMake, perSnapshot } from "../memo.ts";
import type { Table } from "./solver.ts";
import { type FunctionValue, idOf, only, type Type, typeKey, type Value, valueKey } from "./values.ts";

/** Calls nested deeper than this are evaluated for all callers at once. */
const DEEPEST_CALL = 5;

/** An argument: code that is typed only if someone asks, or a type. */
export type Operand = { readonly node: Expression; readonly context: Context } | Type;

export interface Arguments {
  /** Equal for equal arguments. */
  readonly key: string;
  /** Those before the first `*value`. */
  readonly positional: readonly Operand[];
  readonly keywords: ReadonlyMap<string, Operand>;
  readonly hasStar: boolean;
  readonly hasDoubleStar: boolean;
  /** Where the call is made. */
  readonly context: Context;
  readonly call?: Call;
}

export interface Invocation {
  readonly node: FunctionDef | Lambda;
  readonly receiver: Value | undefined;
  readonly args: Arguments;
  readonly closure: Context | undefined;
}

/** How far the project is searched: wherever that may add values, only where there are none otherwise, or not at all. */
export type Reach = "thorough" | "quick" | "local";

export class Context {
  /** The types worked out here, by node or by a key of the asker's making. */
  readonly table: Table = new Map();
  readonly root: Context;
  readonly depth: number;
  #calls: Map<string, Context> | undefined;

  constructor(
    readonly snapshot: Snapshot,
    readonly reach: Reach,
    readonly invocation?: Invocation,
  ) {
    this.root = invocation?.args.context.root ?? this;
    this.depth = invocation ? depthOf(invocation) : 0;
  }

  /** The context of the body of `callee` when it is called from here. */
  enter({ node, receiver, closure }: FunctionValue, args: Arguments): Context {
    const invocation = { node, receiver, args, closure };
    for (let caller = this.invocation; caller; caller = caller.args.context.invocation) {
      if (caller.node === node) return this.root;
    }
    if (depthOf(invocation) > DEEPEST_CALL) return this.root;
    this.#calls ??= new Map();
    const key = `${idOf(node)} ${closure ? idOf(closure) : ""} ${receiver ? valueKey(receiver) : ""} ${args.key}`;
    return getOrMake(this.#calls, key, () => new Context(this.snapshot, this.reach, invocation));
  }

  /** The context that holds the variables of `frame` for code that runs in this one. */
  of(frame: Node): Context {
    for (let each: Context | undefined = this; each?.invocation; each = each.invocation.closure) {
      if (each.invocation.node === frame) return each;
    }
    return this.root;
  }
}

function depthOf({ receiver, args, closure }: Invocation): number {
  const made = receiver?.kind === "instance" ? receiver.origin?.context : undefined;
  return 1 + Math.max(args.context.depth, closure?.depth ?? 0, made?.depth ?? 0);
}

const makeRoots = () => perSnapshot(() => new Map<Reach, Context>());
let roots = makeRoots();

/** The context of code that runs for all its callers at once. */
export function rootContext(snapshot: Snapshot, reach: Reach = "thorough"): Context {
  return getOrMake(roots(snapshot), reach, () => new Context(snapshot, reach));
}

/** Drops every type that has been worked out. */
export function forgetTypes(): void {
  roots = makeRoots();
}

/** The arguments that the function's parameters take, a bound method's receiver first. */
export function allArguments({ receiver, args }: Pick<Invocation, "receiver" | "args">): Arguments {
  return receiver ? { ...args, positional: [only(receiver), ...args.positional] } : args;
}

export function argumentsOf(context: Context, call: Call): Arguments {
  const star = call.args.findIndex(({ kind }) => kind === "Starred");
  const keywords = new Map<string, Operand>();
  for (const { name, value } of call.keywords) if (name) keywords.set(name.id, { node: value, context });
  return {
    key: `${idOf(call)}.${idOf(context)}`,
    positional: (star < 0 ? call.args : call.args.slice(0, star)).map((node) => ({ node, context })),
    keywords,
    hasStar: star >= 0,
    hasDoubleStar: keywords.size < call.keywords.length,
    context,
    call,
  };
}

const NO_KEYWORDS: ReadonlyMap<string, Operand> = new Map();

/** The arguments of a call that Python makes itself, as for an operator. */
export function impliedArguments(context: Context, ...positional: Operand[]): Arguments {
  const keys = positional.map((each) => ("node" in each ? `${idOf(each.node)}.${idOf(each.context)}` : typeKey(each)));
  return { key: `(${keys.join()})`, positional, keywords: NO_KEYWORDS, hasStar: false, hasDoubleStar: false, context };
}

/** The arguments of a call of which nothing is known. */
export function unknownArguments(context: Context): Arguments {
  return { key: "*", positional: [], keywords: NO_KEYWORDS, hasStar: true, hasDoubleStar: true, context };
}

/** The arguments that a partial call gave, followed by those of the final one. */
export function joinArguments(first: Arguments, second: Arguments): Arguments {
  return {
    key: `${first.key}+${second.key}`,
    positional: first.hasStar ? first.positional : [...first.positional, ...second.positional],
    keywords: new Map([...first.keywords, ...second.keywords]),
    hasStar: first.hasStar || second.hasStar,
    hasDoubleStar: first.hasDoubleStar || second.hasDoubleStar,
    context: second.context,
  };
}
