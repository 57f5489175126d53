/**
 * Lezer's LR automaton for the amended grammar, with each answer kept in a flat table.
 * This is the only code that knows @lezer/lr's encoding of actions, so its version is pinned.
 */
import { loadParser, type RuleName, Token } from "../generated/grammar.ts";
import { argumentLowerings } from "./lower-arguments.ts";
import { expressionLowerings } from "./lower-expressions.ts";
import { patternLowerings } from "./lower-patterns.ts";
import { statementLowerings } from "./lower-statements.ts";
import { stringLowerings } from "./lower-strings.ts";
import type { Lowering, Lowerings } from "./reduction.ts";
import { doubled } from "./tokens.ts";

/** The members of `LRParser` that its typings leave out. */
interface Tables {
  readonly states: Uint32Array;
  readonly maxTerm: number;
  readonly top: readonly [state: number, term: number];
  stateSlot(state: number, slot: number): number;
  hasAction(state: number, token: number): number;
  getGoto(state: number, term: number, loose: boolean): number;
}

const LOWERINGS: Lowerings = {
  ...expressionLowerings,
  ...argumentLowerings,
  ...stringLowerings,
  ...statementLowerings,
  ...patternLowerings,
};
/** The ids of the tokens are consecutive. */
const TOKEN_COUNT = Token.updateOp - Token.newline + 1;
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

/** Each table is filled as it is asked. The parser's loop reads them itself, and calls a method only on a 0. */
export class Automaton {
  readonly start: number;
  /** By term. */
  readonly lowerings: readonly (Lowering | undefined)[];
  readonly width: number;
  /** By state and term: the action for a token, or where a rule's row starts in `landings`. */
  readonly entries: Int32Array;
  /** By row and next token: the state that a complete rule leads to. */
  landings: Int32Array = new Int32Array(1 << 15);
  #rowsEnd = 0;
  readonly #tables: Tables;

  constructor() {
    const parser = loadParser();
    const names = parser.nodeSet.types.map((type) => type.name as RuleName);
    this.#tables = parser as unknown as Tables;
    this.start = this.#tables.top[0];
    this.width = this.#tables.maxTerm + 1;
    this.lowerings = Array.from({ length: this.width }, (_, term) => LOWERINGS[names[term] ?? "Line"]);
    this.entries = new Int32Array((this.#tables.states.length / SLOTS_PER_STATE) * this.width);
  }

  action(state: number, token: Token): number {
    const tables = this.#tables;
    const at = state * this.width + token;
    this.entries[at] ||= tables.stateSlot(state, DEFAULT_REDUCE_SLOT) || tables.hasAction(state, token) || Action.error;
    return this.entries[at] as number;
  }

  /**
   * The state after a rule that began in `state`, and after any further reductions that only give it another name.
   * A lone operand climbs through six of those.
   */
  landing(state: number, term: number, next: Token): number {
    const row = this.#row(state, term);
    if (this.landings[row + next] === 0) {
      const reached = this.#tables.getGoto(state, term, true);
      const action = this.action(reached, next);
      const outer = action & Action.termMask;
      const isRenamed = action >= Action.reduce && action >> Action.depthShift === 1 && !this.lowerings[outer];
      const landing = isRenamed ? this.landing(state, outer, next) : reached;
      this.landings[row + next] = landing;
    }
    return this.landings[row + next] as number;
  }

  /** Row 0 stays empty. Rows overlap by the ids below the first token's, which they never use. */
  #row(state: number, term: number): number {
    const at = state * this.width + term;
    if (this.entries[at] === 0) {
      this.#rowsEnd += TOKEN_COUNT;
      if (this.#rowsEnd + this.width > this.landings.length) this.landings = doubled(this.landings, Int32Array);
      this.entries[at] = this.#rowsEnd;
    }
    return this.entries[at] as number;
  }
}

let loaded: Automaton | undefined;

/** The tables are unpacked at the first parse, so that a run which finds every tree in the cache never pays. */
export function automaton(): Automaton {
  loaded ??= new Automaton();
  return loaded;
}
