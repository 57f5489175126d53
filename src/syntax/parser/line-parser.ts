/** Drives the automaton over the tokens of one logical line, and lowers each rule as soon as it is complete. */
import { Token } from "../generated/grammar.ts";
import { Action, automaton } from "./automaton.ts";
import { MAX_DEPTH } from "./limits.ts";
import type { Reduction } from "./reduction.ts";
import type { Tokens } from "./tokens.ts";

/** What `parseLine` gives, unless it is the index of the token that the grammar rejects. */
export enum Outcome {
  accepted = -1,
  tooDeep = -2,
}

/** No level of a tree keeps more than four states open, as `a if b else` does. */
export const MAX_STATES = 4 * MAX_DEPTH;

const states = new Int32Array(MAX_STATES + 2);
/** For each state, the first of the items that led to it. */
const bases = new Int32Array(MAX_STATES + 2);

/** Adds the line's records. `room` is how deep its nodes may be. */
export function parseLine(tokens: Tokens, rule: Reduction, room: number): Outcome | number {
  const tables = automaton();
  const { entries, width, lowerings } = tables;
  const { kinds, starts, ends } = tokens;
  let state = tables.start;
  let top = 0;
  states[0] = state;
  rule.top = rule.deepest = 0;
  for (let index = 0; ; ) {
    const token = kinds[index] as number;
    const action = (entries[state * width + token] as number) || tables.action(state, token);
    if (action >= Action.reduce) {
      const depth = action >> Action.depthShift;
      const term = action & Action.termMask;
      top -= depth - 1;
      if (depth === 0) bases[top] = rule.top;
      const lowering = lowerings[term];
      if (lowering) {
        rule.base = bases[top] as number;
        lowering(rule);
        if (rule.deepest > room) return Outcome.tooDeep;
      }
      const below = states[top - 1] as number;
      const row = entries[below * width + term] as number;
      state = (tables.landings[row + token] as number) || tables.landing(below, term, token);
    } else if (action === Action.error) {
      return index;
    } else if (token === Token.newline) {
      return Outcome.accepted;
    } else {
      if (++top >= MAX_STATES) return Outcome.tooDeep;
      bases[top] = rule.top;
      rule.shift(token, starts[index] as number, ends[index] as number);
      state = action;
      index++;
    }
    states[top] = state;
  }
}
