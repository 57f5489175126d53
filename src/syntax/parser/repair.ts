/**
 * Mends a line that the grammar rejects, by adding tokens of no width and dropping others, until it is accepted.
 * So a broken line is lowered by the same code as a sound one, and its nodes have the same shapes.
 */
import { Token } from "../generated/grammar.ts";
import { Action, automaton } from "./automaton.ts";
import { MAX_BRACKETS } from "./limits.ts";
import { MAX_STATES } from "./line-parser.ts";
import { HEADER_KEYWORDS, isCloser, Tokens } from "./tokens.ts";

/** The automaton's stack. It is never changed, so trying a token costs nothing. */
interface Stack {
  readonly state: number;
  readonly below: Stack | undefined;
  readonly height: number;
}

/** Adding the first of these that fits, again and again, brings any line to its end. */
const FINISHERS = [
  Token.parenR,
  Token.bracketR,
  Token.braceR,
  Token.formatEnd,
  Token.identifier,
  Token.colon,
  Token.kwElse,
  Token.kwImport,
  Token.kwDef,
  Token.kwIn,
  Token.parenL,
  Token.equals,
  Token.imaginary,
  Token.dot,
  Token.comma,
  Token.kwFor,
];
const FILLERS = [Token.identifier, Token.comma];
/** After this many mended places, the rest of the line is dropped. */
const MAX_REPAIRS = 20;

function shifted(from: Stack, token: Token): Stack | undefined {
  const tables = automaton();
  for (let stack = from; stack.height < MAX_STATES; ) {
    const action = tables.action(stack.state, token);
    if (action === Action.error) break;
    if (action < Action.reduce) return { state: action, below: stack, height: stack.height + 1 };
    for (let depth = action >> Action.depthShift; depth > 0; depth--) stack = stack.below as Stack;
    stack = {
      state: tables.landing(stack.state, action & Action.termMask, token),
      below: stack,
      height: stack.height + 1,
    };
  }
  return undefined;
}

function emptyStack(): Stack {
  return { state: automaton().start, below: undefined, height: 0 };
}

/** At most `limit` tokens after which `token` fits. */
function bridgeTo(from: Stack, token: Token, limit: number): Token[] | undefined {
  for (const filler of FILLERS) {
    const after = shifted(from, filler);
    if (after && shifted(after, token) && (filler === Token.identifier || limit === 1)) return [filler];
  }
  const added: Token[] = [];
  for (let stack: Stack | undefined = from; stack && added.length < limit; ) {
    const before: Stack = stack;
    const finisher = FINISHERS.find((each) => shifted(before, each));
    if (finisher === undefined) break;
    added.push(finisher);
    stack = shifted(before, finisher);
    if (stack && shifted(stack, token)) return added;
  }
  return undefined;
}

/** The grammar accepts the tokens before `index`, and then those of `next`. */
export function accepts(tokens: Tokens, index: number, ...next: Token[]): boolean {
  let stack: Stack | undefined = emptyStack();
  for (let at = 0; stack && at < index; at++) stack = shifted(stack, tokens.kind(at));
  for (const token of next) stack &&= shifted(stack, token);
  return stack !== undefined;
}

/** The mended line, or undefined if nothing of it can be kept. */
export function repair(tokens: Tokens): Tokens | undefined {
  const mended = new Tokens();
  let stack = emptyStack();
  let repairs = 0;
  for (let index = 0; index < tokens.count; index++) {
    const token = tokens.kind(index);
    const isLast = index === tokens.count - 1;
    if (repairs > MAX_REPAIRS && !isLast) continue;
    // What is left of a simple statement must not turn into a header or a decorator.
    if (index > 0 && mended.count === 0 && (HEADER_KEYWORDS.has(token) || token === Token.at)) continue;
    if (!shifted(stack, token)) {
      repairs++;
      if (mended.count === 0) continue;
      const closes = isCloser(token) || token === Token.formatEnd || token === Token.colon;
      const bridge = bridgeTo(stack, token, isLast ? 4 * MAX_BRACKETS : closes ? 6 : 1);
      if (!bridge) continue;
      for (const added of bridge) {
        // A missing name touches the token before it. The rest stand where the fault is, past any blanks.
        const offset = added === Token.identifier ? mended.end(mended.count - 1) : tokens.start(index);
        mended.push(added, offset, offset);
        stack = shifted(stack, added) as Stack;
      }
    }
    mended.push(token, tokens.start(index), tokens.end(index));
    stack = shifted(stack, token) as Stack;
    if (isLast) return mended;
  }
  return undefined;
}
