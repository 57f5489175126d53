/**
 * The flow graph of one module, class body, function or lambda. A step is one thing that happens to a name, or one
 * outcome of a test, and an edge says "may happen next". For
 *
 *     if ready:
 *         n = n + 1
 *     show(n)
 *
 * it is: read `ready`; then either test true, read `n`, write `n`, or test false; then a join, read `show`, read `n`.
 * Comprehensions are loops in the graph of the code around them. Inside a `try`, every step may lead to the handlers.
 */
import type {
  Attribute,
  ClassDef,
  ComprehensionFor,
  Expression,
  For,
  FunctionDef,
  GeneratorExp,
  Lambda,
  Match,
  MatchCase,
  Module,
  Name,
  NameToken,
  Node,
  Statement,
  Try,
  While,
  With,
} from "../../syntax/ast.ts";
import { children, isComprehension, walk } from "../../syntax/walk.ts";
import { getOrMake, perObject } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { bindingAt, boundToken } from "../scopes/bindings.ts";
import { scopeOf } from "../scopes/scope.ts";
import { frameOf } from "../scopes/variables.ts";

export type FrameNode = Module | ClassDef | FunctionDef | Lambda;

export type Event =
  | { readonly kind: "entry" | "exit" | "join" }
  | { readonly kind: "statement"; readonly node: Statement }
  | { readonly kind: "read"; readonly node: Name }
  | { readonly kind: "write" | "delete"; readonly node: NameToken | Attribute }
  | { readonly kind: "test"; readonly node: Expression; readonly outcome: boolean }
  | { readonly kind: "case"; readonly node: MatchCase; readonly outcome: boolean }
  /** Code is made that reads this frame's variables from elsewhere, and perhaps later. */
  | { readonly kind: "closure"; readonly node: FunctionDef | Lambda | ClassDef | GeneratorExp };

/** One that no path from the entry reaches is dead code. */
export class Step {
  readonly predecessors: Step[] = [];
  readonly successors: Step[] = [];

  constructor(
    readonly event: Event,
    /** The innermost statement or expression that it is part of. */
    readonly place: Node,
    /** It is a join that only exceptions lead to. */
    readonly isCatch = false,
  ) {}
}

export interface FlowGraph {
  readonly entry: Step;
  /** Where `return`, and running off the end, lead. An exception that leaves the frame leads nowhere. */
  readonly exit: Step;
  /** The step that runs off the end of the body, if any does. */
  readonly end: Step | undefined;
  /** The step of each statement, and of each name that is read or written. Code in a `finally` has two. */
  readonly steps: ReadonlyMap<Node, readonly Step[]>;
  /** The last step of each statement that can finish in the ordinary way. */
  readonly after: ReadonlyMap<Statement, readonly Step[]>;
}

type Jump = "break" | "continue" | "return";

/** Where jumps and exceptions go from the code being built. */
interface Targets {
  readonly raise: Step | undefined;
  readonly jump: (jump: Jump) => Step | undefined;
}

function link(from: Step | undefined, to: Step | undefined): void {
  if (!from || !to) return;
  from.successors.push(to);
  to.predecessors.push(from);
}

function reached(step: Step): Step | undefined {
  return step.predecessors.length > 0 ? step : undefined;
}

function constantTruth(test: Expression): boolean | undefined {
  // An `if 0:` is a switch that a person may flip, so both of its branches count.
  if (test.kind !== "Constant" || test.parent.kind === "If") return undefined;
  if (test.type === "bool") return test.value === "True";
  return test.type === "int" && /^[01]$/.test(test.value) ? test.value === "1" : undefined;
}

class Builder implements FlowGraph {
  readonly entry: Step;
  readonly exit: Step;
  readonly end: Step | undefined;
  readonly steps = new Map<Node, Step[]>();
  readonly after = new Map<Statement, Step[]>();
  /** Undefined in dead code. */
  #current: Step | undefined;
  #place: Node;
  #targets: Targets = { raise: undefined, jump: (jump) => (jump === "return" ? this.exit : undefined) };

  constructor(frame: FrameNode) {
    this.#place = frame;
    this.entry = new Step({ kind: "entry" }, frame);
    this.exit = new Step({ kind: "exit" }, frame);
    this.#current = this.entry;
    if ("params" in frame) for (const { name } of frame.params.items) this.#add({ kind: "write", node: name });
    if (frame.kind === "Lambda") this.#evaluate(frame.body);
    else this.#block(frame.body);
    this.end = this.#current;
    link(this.end, this.exit);
  }

  #add(event: Extract<Event, { node: Node }>): Step | undefined {
    const step = new Step(event, this.#place);
    if (!("outcome" in event) && event.kind !== "closure") getOrMake(this.steps, event.node, () => []).push(step);
    if (!this.#current) return undefined;
    link(this.#current, step);
    if (event.kind === "statement" || event.kind === "read") link(step, this.#targets.raise);
    this.#current = step;
    return step;
  }

  #join(...from: (Step | undefined)[]): Step {
    const step = new Step({ kind: "join" }, this.#place);
    for (const each of from) link(each, step);
    return step;
  }

  #catch(): Step {
    return new Step({ kind: "join" }, this.#place, true);
  }

  #merge(...from: (Step | undefined)[]): Step | undefined {
    const live = from.filter((each) => each !== undefined);
    return live.length > 1 ? this.#join(...live) : live[0];
  }

  #within(targets: Partial<Targets>, build: () => void): void {
    const outer = this.#targets;
    this.#targets = { ...outer, ...targets };
    build();
    this.#targets = outer;
  }

  /** Builds `body`, and gives its last step. */
  #block(body: readonly Statement[]): Step | undefined {
    const outer = this.#place;
    for (const statement of body) {
      this.#place = statement;
      this.#add({ kind: "statement", node: statement });
      this.#statement(statement);
      if (this.#current) getOrMake(this.after, statement, () => []).push(this.#current);
    }
    this.#place = outer;
    return this.#current;
  }

  #from(start: Step | undefined, body: readonly Statement[]): Step | undefined {
    this.#current = start;
    return this.#block(body);
  }

  #leave(to: Step | undefined): void {
    link(this.#current, to);
    this.#current = undefined;
  }

  #statement(node: Statement): void {
    switch (node.kind) {
      case "Assign":
        this.#evaluate(node.value);
        for (const target of node.targets) this.#evaluate(target);
        break;
      case "AnnAssign":
        this.#evaluate(node.value);
        if (node.value || node.target.kind !== "Name") this.#evaluate(node.target);
        this.#evaluate(node.annotation);
        break;
      case "AugAssign":
        if (node.target.kind === "Name") this.#add({ kind: "read", node: node.target });
        else for (const part of children(node.target)) this.#evaluate(part);
        this.#evaluate(node.value);
        if (node.target.kind === "Name" || node.target.kind === "Attribute")
          this.#add({ kind: "write", node: node.target });
        break;
      case "If": {
        const [yes, no] = this.#test(node.test);
        this.#current = this.#merge(this.#from(yes, node.body), this.#from(no, node.orelse));
        break;
      }
      case "For":
      case "While":
        this.#loop(node);
        break;
      case "Try":
        this.#try(node);
        break;
      case "With":
        this.#with(node);
        break;
      case "Match":
        this.#match(node);
        break;
      case "Assert": {
        const [yes, no] = this.#test(node.test);
        this.#current = no;
        this.#evaluate(node.message);
        this.#leave(this.#targets.raise);
        this.#current = yes;
        break;
      }
      case "Return":
      case "Break":
      case "Continue":
        if (node.kind === "Return") this.#evaluate(node.value);
        this.#leave(
          this.#targets.jump(node.kind === "Return" ? "return" : node.kind === "Break" ? "break" : "continue"),
        );
        break;
      case "Raise":
        for (const part of children(node)) this.#evaluate(part);
        this.#leave(this.#targets.raise);
        break;
      case "FunctionDef":
      case "ClassDef": {
        const header = node.kind === "ClassDef" ? [...node.bases, ...node.keywords] : [node.params, node.returns];
        for (const part of [...node.decorators, ...header]) this.#evaluate(part);
        this.#add({ kind: "closure", node });
        this.#add({ kind: "write", node: node.name });
        break;
      }
      case "Import":
      case "ImportFrom":
        for (const token of node.names.flatMap((alias) => boundToken(alias) ?? []))
          this.#add({ kind: "write", node: token });
        break;
      default:
        for (const part of children(node)) this.#evaluate(part);
    }
  }

  #loop(node: For | While): void {
    if (node.kind === "For") this.#evaluate(node.iter);
    const top = this.#current && this.#join(this.#current);
    const done = this.#join();
    this.#current = top;
    const [again, exhausted] = node.kind === "While" ? this.#test(node.test) : [top, top];
    // The next item may raise, after the body has run.
    link(top, this.#targets.raise);
    const { jump: outer } = this.#targets;
    this.#within({ jump: (jump) => (jump === "break" ? done : jump === "continue" ? top : outer(jump)) }, () => {
      this.#current = again;
      if (node.kind === "For") this.#evaluate(node.target);
      link(this.#block(node.body), top);
    });
    link(this.#from(exhausted, node.orelse), done);
    this.#current = reached(done);
  }

  #try(node: Try): void {
    if (node.finalbody.length === 0) {
      this.#handlers(node);
      return;
    }
    // The `finally` is built twice, so that what follows the statement sees only the paths that finished it.
    const abrupt = this.#join();
    const jumps = new Set<Jump>();
    const divert = (jump: Jump) => jumps.add(jump) && abrupt;
    const raised = this.#catch();
    this.#within({ raise: raised, jump: divert }, () => this.#handlers(node));
    link(reached(raised), abrupt);
    const finished = this.#current;
    const cleaned = this.#from(reached(abrupt), node.finalbody);
    for (const target of [this.#targets.raise, ...[...jumps].map(this.#targets.jump)]) link(cleaned, target);
    this.#from(finished, node.finalbody);
  }

  #handlers(node: Try): void {
    const caught = this.#catch();
    this.#within(node.handlers.length > 0 ? { raise: caught } : {}, () => this.#block(node.body));
    const ends = [this.#block(node.orelse)];
    if (node.handlers.length > 0) link(reached(caught), this.#targets.raise);
    for (const handler of node.handlers) {
      // Several handlers of an `except*` may run, one after another.
      this.#current = this.#merge(reached(caught), ...(node.isStar ? ends.slice(1) : []));
      this.#evaluate(handler.type);
      if (handler.name) this.#add({ kind: "write", node: handler.name });
      this.#block(handler.body);
      if (handler.name) this.#add({ kind: "delete", node: handler.name });
      ends.push(this.#current);
    }
    this.#current = this.#merge(...ends);
  }

  #with(node: With): void {
    for (const part of node.items.flatMap(children)) this.#evaluate(part);
    // Any manager may swallow an exception, but few do. Assuming that all do would leave most names possibly unbound.
    const swallows = node.items.some(
      ({ value }) => value.kind === "Call" && /suppress|raises/i.test(lastName(value.func) ?? ""),
    );
    const caught = this.#catch();
    this.#within(swallows ? { raise: caught } : {}, () => this.#block(node.body));
    link(reached(caught), this.#targets.raise);
    link(this.#current, this.#targets.raise);
    this.#current = this.#merge(this.#current, reached(caught));
  }

  #match(node: Match): void {
    this.#evaluate(node.subject);
    const ends: (Step | undefined)[] = [];
    for (const each of node.cases) {
      const captures: NameToken[] = [];
      walk(each.pattern, (part) => {
        if (part.kind === "Name") this.#add({ kind: "read", node: part });
        else if (part.kind === "Identifier" && bindingAt(part)) captures.push(part);
      });
      const tried = this.#current;
      const alwaysMatches = each.pattern.kind === "MatchAs" && !each.pattern.pattern;
      const missed = alwaysMatches ? undefined : this.#add({ kind: "case", node: each, outcome: false });
      this.#current = tried;
      this.#add({ kind: "case", node: each, outcome: true });
      for (const capture of captures) this.#add({ kind: "write", node: capture });
      const [yes, no] = each.guard ? this.#test(each.guard) : [this.#current, undefined];
      ends.push(this.#from(yes, each.body));
      this.#current = this.#merge(missed, no);
    }
    this.#current = this.#merge(...ends, this.#current);
  }

  /** Evaluates a condition, and gives the steps where it was true and where it was false. */
  #test(node: Expression): [Step | undefined, Step | undefined] {
    const outer = this.#place;
    this.#place = node;
    const outcomes = this.#branch(node);
    this.#place = outer;
    return outcomes;
  }

  #branch(node: Expression): [Step | undefined, Step | undefined] {
    if (node.kind === "UnaryOp" && node.op === "not") {
      const [yes, no] = this.#test(node.operand);
      return [no, yes];
    }
    if (node.kind === "BoolOp") {
      const decided = node.values.map((value) => {
        const [yes, no] = this.#test(value);
        this.#current = node.op === "and" ? yes : no;
        return node.op === "and" ? no : yes;
      });
      const early = this.#merge(...decided);
      return node.op === "and" ? [this.#current, early] : [early, this.#current];
    }
    this.#evaluate(node);
    const start = this.#current;
    const branch = (outcome: boolean) => {
      this.#current = constantTruth(node) === !outcome ? undefined : start;
      return this.#add({ kind: "test", node, outcome });
    };
    return [branch(true), branch(false)];
  }

  #evaluate(node: Node | undefined): void {
    if (!node) return;
    const outer = this.#place;
    this.#place = node;
    switch (node.kind) {
      case "Name":
        if (node.context === "load") this.#add({ kind: "read", node });
        else this.#add({ kind: node.context === "del" ? "delete" : "write", node });
        break;
      case "Attribute":
        this.#evaluate(node.value);
        if (node.context !== "load") this.#add({ kind: node.context === "del" ? "delete" : "write", node });
        break;
      case "NamedExpr":
        this.#evaluate(node.value);
        this.#evaluate(node.target);
        link(this.#current, this.#targets.raise);
        break;
      case "BoolOp":
        this.#current = this.#merge(...this.#test(node));
        break;
      case "IfExp": {
        const [yes, no] = this.#test(node.test);
        this.#current = yes;
        this.#evaluate(node.body);
        const chosen = this.#current;
        this.#current = no;
        this.#evaluate(node.orelse);
        this.#current = this.#merge(chosen, this.#current);
        break;
      }
      case "Lambda":
        this.#evaluate(node.params);
        this.#add({ kind: "closure", node });
        break;
      case "Call":
        // Every positional argument, starred ones too, is evaluated before any keyword.
        for (const part of [node.func, ...node.args, ...node.keywords]) this.#evaluate(part);
        break;
      default:
        if (node.kind === "GeneratorExp") this.#add({ kind: "closure", node });
        if (!isComprehension(node)) for (const part of children(node)) this.#evaluate(part);
        else this.#comprehension(node.generators, node.kind === "DictComp" ? [node.key, node.value] : [node.elt]);
    }
    this.#place = outer;
  }

  #comprehension([first, ...rest]: readonly ComprehensionFor[], results: readonly Expression[]): void {
    if (!first) {
      for (const result of results) this.#evaluate(result);
      return;
    }
    this.#evaluate(first.iter);
    const top = this.#current && this.#join(this.#current);
    this.#current = top;
    this.#evaluate(first.target);
    for (const condition of first.ifs) {
      const [yes, no] = this.#test(condition);
      link(no, top);
      this.#current = yes;
    }
    this.#comprehension(rest, results);
    link(this.#current, top);
    this.#current = top;
  }
}

export const flowGraphOf = perObject((frame: FrameNode): FlowGraph => new Builder(frame));

/** The module, class, function or lambda whose graph holds `node`. */
export function frameAround(node: Node): FrameNode {
  return frameOf(scopeOf(node)).node as FrameNode;
}
