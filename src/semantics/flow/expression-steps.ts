/** Adds the steps of expressions to a flow graph. */
import type { ComprehensionFor, Expression, Node } from "../../syntax/ast.ts";
import { children, isComprehension } from "../../syntax/walk.ts";
import { getOrMake } from "../memo.ts";
import type { Event, Step } from "./graph.ts";

export function newStep(event: Event, place: Node, isCatch = false): Step {
  return { event, place, isCatch, predecessors: [], successors: [] };
}

export function link(from: Step | undefined, to: Step | undefined): void {
  if (!from || !to) return;
  from.successors.push(to);
  to.predecessors.push(from);
}

function constantTruth(test: Expression): boolean | undefined {
  // An `if 0:` is a switch that a person may flip, so both of its branches count.
  if (test.kind !== "Constant" || test.parent.kind === "If") return undefined;
  if (test.type === "bool") return test.value === "True";
  return test.type === "int" && /^[01]$/.test(test.value) ? test.value === "1" : undefined;
}

export class ExpressionSteps {
  readonly steps = new Map<Node, Step[]>();
  /** Undefined in dead code. */
  protected current: Step | undefined;
  /** Where an exception goes from the code being built. */
  protected onRaise: Step | undefined;

  constructor(protected place: Node) {}

  protected add(event: Extract<Event, { node: Node }>): Step | undefined {
    const step = newStep(event, this.place);
    if (!("outcome" in event) && event.kind !== "closure") getOrMake(this.steps, event.node, () => []).push(step);
    if (!this.current) return undefined;
    link(this.current, step);
    if (event.kind === "statement" || event.kind === "read") link(step, this.onRaise);
    this.current = step;
    return step;
  }

  protected join(...from: (Step | undefined)[]): Step {
    const step = newStep({ kind: "join" }, this.place);
    for (const each of from) link(each, step);
    return step;
  }

  protected merge(...from: (Step | undefined)[]): Step | undefined {
    const live = from.filter((each) => each !== undefined);
    return live.length > 1 ? this.join(...live) : live[0];
  }

  /** Evaluates a condition, and gives the steps where it was true and where it was false. */
  protected test(node: Expression): [Step | undefined, Step | undefined] {
    const outer = this.place;
    this.place = node;
    const outcomes = this.#branch(node);
    this.place = outer;
    return outcomes;
  }

  #branch(node: Expression): [Step | undefined, Step | undefined] {
    if (node.kind === "UnaryOp" && node.op === "not") {
      const [yes, no] = this.test(node.operand);
      return [no, yes];
    }
    if (node.kind === "BoolOp") {
      const decided = node.values.map((value) => {
        const [yes, no] = this.test(value);
        this.current = node.op === "and" ? yes : no;
        return node.op === "and" ? no : yes;
      });
      const early = this.merge(...decided);
      return node.op === "and" ? [this.current, early] : [early, this.current];
    }
    this.evaluate(node);
    const start = this.current;
    const branch = (outcome: boolean) => {
      this.current = constantTruth(node) === !outcome ? undefined : start;
      return this.add({ kind: "test", node, outcome });
    };
    return [branch(true), branch(false)];
  }

  protected evaluate(node: Node | undefined): void {
    if (!node) return;
    const outer = this.place;
    this.place = node;
    switch (node.kind) {
      case "Name":
        if (node.context === "load") this.add({ kind: "read", node });
        else this.add({ kind: node.context === "del" ? "delete" : "write", node });
        break;
      case "Attribute":
        this.evaluate(node.value);
        if (node.context !== "load") this.add({ kind: node.context === "del" ? "delete" : "write", node });
        break;
      case "NamedExpr":
        this.evaluate(node.value);
        this.evaluate(node.target);
        link(this.current, this.onRaise);
        break;
      case "BoolOp":
        this.current = this.merge(...this.test(node));
        break;
      case "IfExp": {
        const [yes, no] = this.test(node.test);
        this.current = yes;
        this.evaluate(node.body);
        const chosen = this.current;
        this.current = no;
        this.evaluate(node.orelse);
        this.current = this.merge(chosen, this.current);
        break;
      }
      case "Lambda":
        this.evaluate(node.params);
        this.add({ kind: "closure", node });
        break;
      case "Call":
        // Every positional argument, starred ones too, is evaluated before any keyword.
        for (const part of [node.func, ...node.args, ...node.keywords]) this.evaluate(part);
        break;
      default:
        if (node.kind === "GeneratorExp") this.add({ kind: "closure", node });
        if (!isComprehension(node)) for (const part of children(node)) this.evaluate(part);
        else this.#comprehension(node.generators, node.kind === "DictComp" ? [node.key, node.value] : [node.elt]);
    }
    this.place = outer;
  }

  #comprehension([first, ...rest]: readonly ComprehensionFor[], results: readonly Expression[]): void {
    if (!first) {
      for (const result of results) this.evaluate(result);
      return;
    }
    this.evaluate(first.iter);
    const top = this.current && this.join(this.current);
    this.current = top;
    this.evaluate(first.target);
    for (const condition of first.ifs) {
      const [yes, no] = this.test(condition);
      link(no, top);
      this.current = yes;
    }
    this.#comprehension(rest, results);
    link(this.current, top);
    this.current = top;
  }
}
