/** How the new function tells its caller which way the code left, and with which values. */
import { block, Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import type { Substitution } from "../../edits/copy.ts";
import type { FreshNames } from "../../edits/fresh-names.ts";
import { python } from "../../edits/template.ts";
import { fallsThrough, type Jump } from "../../semantics/flow/range.ts";
import type { Expression, Node, Statement } from "../../syntax/ast.ts";
import { blockOf } from "../../syntax/walk.ts";
import { copyValue } from "../call-sites/values.ts";
import type { Piece } from "./piece.ts";
import type { Traffic } from "./traffic.ts";

type Outcome = "end" | "break" | "continue" | "return";

/** What ends when `statement` does, with nothing run in between. */
function endedBy(statement: Statement): Node | undefined {
  const { parent } = statement;
  if (blockOf(statement).at(-1) !== statement) return undefined;
  if (parent.kind === "If" || parent.kind === "With") return endedBy(parent);
  return (parent.kind === "For" || parent.kind === "While") && blockOf(statement) !== parent.body ? undefined : parent;
}

function isNone(value: Expression | undefined): boolean {
  return !value || (value.kind === "Constant" && value.type === "None");
}

function isNeverNone(value: Expression | undefined): boolean {
  return (
    !isNone(value) && /^(Constant|JoinedStr|Tuple|Compare|UnaryOp|(List|Set|Dict)(Comp)?)$/.test(value?.kind ?? "")
  );
}

/** `code`, with the parentheses that an item of a tuple needs. */
function item(code: Code): Code {
  return new Code(python`_, ${code}`.pieces.slice(1));
}

export class Exits {
  /** The caller returns the call's value, so the returns stay as they are. */
  readonly isTailCall: boolean;
  readonly falls: boolean;
  /** Every way out, with the one that needs no test last. */
  readonly #outcomes: readonly Outcome[];
  readonly #endsLoopBody: boolean;
  readonly #endsFunction: boolean;
  readonly hasValue: boolean;
  /** None says that the code ran to its end, and anything else is to be returned. */
  readonly #isOptional: boolean;

  constructor(
    readonly piece: Piece,
    readonly traffic: Traffic,
  ) {
    const { jumps, statements = [] } = piece;
    const last = statements.at(-1);
    const ended = last && endedBy(last);
    this.falls = fallsThrough(statements);
    this.#endsFunction = ended?.kind === "FunctionDef";
    this.#endsLoopBody = ended?.kind === "For" || ended?.kind === "While";
    const returns = jumps.filter((jump) => jump.kind === "Return");
    this.hasValue = returns.some(({ value }) => !isNone(value));
    this.isTailCall =
      jumps.length > 0 &&
      returns.length === jumps.length &&
      (!this.falls || this.#endsFunction) &&
      traffic.outputs.length === 0;
    const found = new Set([...jumps.map((jump) => this.#outcomeOf(jump)), ...(this.falls ? ["end"] : [])]);
    this.#outcomes = (["return", "break", "continue", "end"] as const).filter((outcome) => found.has(outcome));
    this.#isOptional =
      this.#outcomes.join() === "return,end" &&
      traffic.outputs.length === 0 &&
      returns.every(({ value }) => isNeverNone(value));
  }

  /** Two equal pieces can call one function only if these are equal. */
  get protocol(): string {
    return this.isTailCall ? "tail" : this.#outcomes.join();
  }

  /** It returns its outputs and nothing else. */
  get isPlain(): boolean {
    return !this.isTailCall && this.#outcomes.length < 2 && !this.hasValue;
  }

  #outcomeOf({ kind }: Jump): Outcome {
    return kind === "Return" ? "return" : kind === "Break" ? "break" : this.#endsLoopBody ? "end" : "continue";
  }

  #leaving(jump: Jump | undefined, substitutions: readonly Substitution[]): Code {
    const outcome = jump ? this.#outcomeOf(jump) : "end";
    const isLast = outcome === this.#outcomes.at(-1);
    const value = jump?.kind === "Return" && jump.value ? copyValue(jump.value, substitutions) : plain("None");
    if (this.#isOptional) return python`return ${value}`;
    const flag = this.#outcomes.length === 2 ? (isLast ? "False" : "True") : isLast ? "None" : `"${outcome}"`;
    const { inputs, outputs, primed } = this.traffic;
    const values = outputs.map((flow) => {
      const isSet =
        inputs.includes(flow.variable) || primed.includes(flow.variable) || flow.assignedAt(jump) !== "never";
      return outcome !== "return" && isSet ? nameFor(flow.variable) : "None";
    });
    const parts = [...(this.#outcomes.length > 1 ? [flag] : []), ...(this.hasValue ? [item(value)] : []), ...values];
    return parts.length > 0 ? concat("return ", joined(parts, ", ")) : plain("return");
  }

  /** The jumps, as returns. `substitutions` are made in the values that are returned. */
  jumpsAsReturns(substitutions: readonly Substitution[]): Substitution[] {
    if (this.isTailCall) return [];
    const changed = this.piece.jumps.filter((jump) => jump.kind !== "Return" || !this.#isOptional);
    return changed.map((jump) => [jump, this.#leaving(jump, substitutions)]);
  }

  /** The `return` that ends the new function, if it needs one. */
  get ending(): Code | undefined {
    const code = this.falls && !this.isTailCall ? this.#leaving(undefined, []) : undefined;
    return code?.text === "return" ? undefined : code;
  }

  /** The statements that take the place of a piece with this protocol. `targets` are its own names for the outputs. */
  statementsFor(call: Code, targets: readonly Code[], names: FreshNames): Code {
    if (this.isTailCall) {
      const isSilent = !this.hasValue && this.#endsFunction && this.piece.nodes.at(-1)?.kind !== "Return";
      return isSilent ? call : python`return ${call}`;
    }
    const fresh = (name: string) => nameFor(new NewBinding(names.take(name)));
    const result = this.hasValue ? fresh("result") : undefined;
    if (this.#isOptional && result) return python`${result} = ${call}\nif ${result} is not None:\n\treturn ${result}`;
    const jump = (outcome: Outcome) => (outcome === "return" && result ? python`return ${result}` : plain(outcome));
    const tested = this.#outcomes.slice(0, -1);
    const last = this.#outcomes
      .slice(-1)
      .filter((outcome) => outcome !== "end")
      .map(jump);
    const [only] = tested.length === 1 ? tested : [];
    if (only && !result && targets.length === 0) return joined([block(python`if ${call}:`, jump(only)), ...last], "\n");
    const flag = tested.length > 0 ? fresh(only ? `should_${only}` : "outcome") : undefined;
    const assigned = [flag, result, ...targets].filter((each) => each !== undefined);
    const tests = tested.map((outcome) =>
      block(concat("if ", flag ?? "", only ? ":" : ` == "${outcome}":`), jump(outcome)),
    );
    return joined([assigned.length > 0 ? concat(joined(assigned, ", "), " = ", call) : call, ...tests, ...last], "\n");
  }
}
