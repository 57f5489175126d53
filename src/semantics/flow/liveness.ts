/** What a range does with one variable: whether it needs the old value, sets a new one, and who then reads that. */
import type { Name, NameToken, Node, Statement } from "../../syntax/ast.ts";
import type { Variable } from "../scopes/scope.ts";
import { tokensOf } from "../scopes/variables.ts";
import { closureUses } from "./closures.ts";
import { flowGraphOf, type Step } from "./graph.ts";
import type { Region } from "./range.ts";
import { reachingFrom } from "./reaching.ts";

export type Boundness = "always" | "maybe" | "never";

/** Reads that happen in other frames are no part of this: `closureUses` lists them. */
export class VariableFlow {
  readonly #tokens: ReadonlySet<Node>;

  constructor(
    readonly region: Region,
    readonly variable: Variable,
  ) {
    this.#tokens = new Set(tokensOf(variable));
  }

  /** A read or a `del` in the range that may meet the value from before it. Making a closure counts as its reads. */
  get readOfEarlierValue(): NameToken | undefined {
    return this.#firstRead(this.region.entries, (step) => this.region.steps.has(step));
  }

  /** Every path through the range that raises nothing sets it. */
  get isAlwaysAssigned(): boolean {
    return this.#waysOut(this.region.entries).every(({ isCatch }) => isCatch);
  }

  /** Whether the range itself has set it by the time that it reaches a jump, or else runs off its end. */
  assignedAt(jump?: Statement): Boundness {
    const { range, steps, entries, frame } = this.region;
    const graph = flowGraphOf(frame);
    const last = "kind" in range ? undefined : range.at(-1);
    const ends = (jump ? graph.steps.get(jump) : last && graph.after.get(last)) ?? [];
    let [isSet, isSkipped] = [false, false];
    const pending = new Set(ends.filter((step) => steps.has(step)));
    for (const step of pending) {
      if (this.#changes(step)) {
        if (step.event.kind === "write") isSet = true;
        else isSkipped = true;
        continue;
      }
      isSkipped ||= entries.includes(step);
      for (const earlier of step.predecessors) if (steps.has(earlier)) pending.add(earlier);
    }
    return !isSet ? "never" : isSkipped ? "maybe" : "always";
  }

  /** A read after the range that may meet the value from before it. */
  get readAfterSkipping(): NameToken | undefined {
    return this.#firstRead(this.#waysOut(this.region.entries).filter(({ isCatch }) => !isCatch));
  }

  /** A read, after the range has been left with no exception, that may meet a value which the range set. */
  get readAfter(): NameToken | undefined {
    return this.#firstRead(this.#waysOutAfterChange().filter(({ isCatch }) => !isCatch));
  }

  /** A read that may meet a value which the range set before an exception left it. */
  get readAfterRaise(): NameToken | undefined {
    return this.#firstRead(this.#waysOutAfterChange().filter(({ isCatch }) => isCatch));
  }

  get boundBefore(): Boundness {
    return this.#boundAt(this.region.approaches);
  }

  /** On the ways out that raise nothing. */
  get boundAfter(): Boundness {
    const { steps } = this.region;
    const isLast = ({ successors }: Step) => successors.some((next) => !steps.has(next) && !next.isCatch);
    return this.#boundAt([...steps].filter(isLast));
  }

  #boundAt(steps: readonly Step[]): Boundness {
    const { bindings, mayBeUnbound } = reachingFrom(this.variable, this.region.frame, steps);
    if (!mayBeUnbound) return "always";
    return bindings.length > 0 ? "maybe" : "never";
  }

  #changes({ event }: Step): boolean {
    return (event.kind === "write" || event.kind === "delete") && this.#tokens.has(event.node);
  }

  #readAt({ event }: Step): NameToken | undefined {
    if (event.kind === "closure") {
      const { start, end } = event.node;
      return closureUses(this.variable).find((token) => start <= token.start && token.end <= end);
    }
    const isRead = event.kind === "read" || (event.kind === "delete" && event.node.kind === "Name");
    return isRead && this.#tokens.has(event.node) ? (event.node as Name) : undefined;
  }

  #firstRead(from: readonly Step[], mayVisit: (step: Step) => boolean = () => true): NameToken | undefined {
    let first: NameToken | undefined;
    const pending = new Set(from);
    for (const step of pending) {
      if (!mayVisit(step)) continue;
      const read = this.#readAt(step);
      if (read && (!first || read.start < first.start)) first = read;
      if (!this.#changes(step)) for (const next of step.successors) pending.add(next);
    }
    return first;
  }

  /** The first steps outside the range that are reached from `from` with no change to the variable. */
  #waysOut(from: readonly Step[]): Step[] {
    const pending = new Set(from);
    for (const step of pending) {
      if (this.region.steps.has(step) && !this.#changes(step)) for (const next of step.successors) pending.add(next);
    }
    return [...pending].filter((step) => !this.region.steps.has(step));
  }

  #waysOutAfterChange(): Step[] {
    return this.#waysOut([...this.region.steps].flatMap((step) => (this.#changes(step) ? step.successors : [])));
  }
}
