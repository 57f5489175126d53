/**
 * Lezer's LR automaton for the amended grammar, with each answer kept in a flat table.
 * This is the only code that knows @lezer/lr's encoding of actions, so its version is pinned.
 */
import { loadParser, type RuleName, type Token } from "../generated/grammar.ts";

/** The members of `LRParser` that its typings leave out. */
interface Tables {
  readonly states: Uint32Array;
  readonly maxTerm: number;
  readonly top: readonly [state: number, term: number];
  stateSlot(state: number, slot: number): number;
  hasAction(state: number, token: number): number;
  getGoto(state: number, term: number, loose: boolean): number;
}

const SLOTS_PER_STATE = 6;
const DEFAULT_REDUCE_SLOT = 4;

export enum Action {
  error = -1,
  /** Set in a reduction. Without it, an action is the state to shift to. */
  reduce = 1 << 16,
  termMask = 0xffff,
  /** Shift a reduction by this much for the number of states that it pops. */
  depthShift = 19,
}

export class Automaton {
  readonly start: number;
  /** The name of each term that has one. */
  readonly names: readonly RuleName[];
  readonly #tables: Tables;
  readonly #width: number;
  /** By state and term: the action for a token, or the state to go to after a rule. 0 until it is asked for. */
  readonly #known: Int32Array;

  constructor() {
    const parser = loadParser();
    this.#tables = parser as unknown as Tables;
    this.start = this.#tables.top[0];
    this.names = parser.nodeSet.types.map((type) => type.name as RuleName);
    this.#width = this.#tables.maxTerm + 1;
    this.#known = new Int32Array((this.#tables.states.length / SLOTS_PER_STATE) * this.#width);
  }

  action(state: number, token: Token): number {
    return (this.#known[state * this.#width + token] as number) || this.#findAction(state, token);
  }

  goto(state: number, term: number): number {
    return (this.#known[state * this.#width + term] as number) || this.#findGoto(state, term);
  }

  #findAction(state: number, token: Token): number {
    const tables = this.#tables;
    const action = tables.stateSlot(state, DEFAULT_REDUCE_SLOT) || tables.hasAction(state, token) || Action.error;
    this.#known[state * this.#width + token] = action;
    return action;
  }

  #findGoto(state: number, term: number): number {
    const next = this.#tables.getGoto(state, term, true);
    this.#known[state * this.#width + term] = next;
    return next;
  }
}

let loaded: Automaton | undefined;

/** The tables are unpacked at the first parse, so that a run which finds every tree in the cache never pays. */
export function automaton(): Automaton {
  loaded ??= new Automaton();
  return loaded;
}
