/** Builds a frame's flow graph, statement by statement. */
import type { For, Match, NameToken, Statement, Try, While, With } from "../../syntax/ast.ts";
import { children, walk } from "../../syntax/walk.ts";
import { getOrMake } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { bindingAt, boundToken } from "../scopes/bindings.ts";
import { ExpressionSteps, link, newStep } from "./expression-steps.ts";
import type { FlowGraph, FrameNode, Step } from "./graph.ts";

type Jump = "break" | "continue" | "return";

/** Where jumps and exceptions go from the code being built. */
interface Targets {
  readonly raise: Step | undefined;
  readonly jump: (jump: Jump) => Step | undefined;
}

function reached(step: Step): Step | undefined {
  return step.predecessors.length > 0 ? step : undefined;
}

export class StatementSteps extends ExpressionSteps implements FlowGraph {
  readonly entry: Step;
  readonly exit: Step;
  readonly end: Step | undefined;
  readonly after = new Map<Statement, Step[]>();
  #onJump: Targets["jump"] = (jump) => (jump === "return" ? this.exit : undefined);

  constructor(frame: FrameNode) {
    super(frame);
    this.entry = newStep({ kind: "entry" }, frame);
    this.exit = newStep({ kind: "exit" }, frame);
    this.current = this.entry;
    if ("params" in frame) for (const { name } of frame.params.items) this.add({ kind: "write", node: name });
    if (frame.kind === "Lambda") this.evaluate(frame.body);
    else this.#block(frame.body);
    this.end = this.current;
    link(this.end, this.exit);
  }

  #catch(): Step {
    return newStep({ kind: "join" }, this.place, true);
  }

  #within({ raise = this.onRaise, jump = this.#onJump }: Partial<Targets>, build: () => void): void {
    const outer = [this.onRaise, this.#onJump] as const;
    [this.onRaise, this.#onJump] = [raise, jump];
    build();
    [this.onRaise, this.#onJump] = outer;
  }

  /** Builds `body`, and gives its last step. */
  #block(body: readonly Statement[]): Step | undefined {
    const outer = this.place;
    for (const statement of body) {
      this.place = statement;
      this.add({ kind: "statement", node: statement });
      this.#statement(statement);
      if (this.current) getOrMake(this.after, statement, () => []).push(this.current);
    }
    this.place = outer;
    return this.current;
  }

  #from(start: Step | undefined, body: readonly Statement[]): Step | undefined {
    this.current = start;
    return this.#block(body);
  }

  #leave(to: Step | undefined): void {
    link(this.current, to);
    this.current = undefined;
  }

  #statement(node: Statement): void {
    switch (node.kind) {
      case "Assign":
        this.evaluate(node.value);
        for (const target of node.targets) this.evaluate(target);
        break;
      case "AnnAssign":
        this.evaluate(node.value);
        if (node.value || node.target.kind !== "Name") this.evaluate(node.target);
        this.evaluate(node.annotation);
        break;
      case "AugAssign":
        if (node.target.kind === "Name") this.add({ kind: "read", node: node.target });
        else for (const part of children(node.target)) this.evaluate(part);
        this.evaluate(node.value);
        if (node.target.kind === "Name" || node.target.kind === "Attribute")
          this.add({ kind: "write", node: node.target });
        break;
      case "If": {
        const [yes, no] = this.test(node.test);
        this.current = this.merge(this.#from(yes, node.body), this.#from(no, node.orelse));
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
        const [yes, no] = this.test(node.test);
        this.current = no;
        this.evaluate(node.message);
        this.#leave(this.onRaise);
        this.current = yes;
        break;
      }
      case "Return":
      case "Break":
      case "Continue":
        if (node.kind === "Return") this.evaluate(node.value);
        this.#leave(this.#onJump(node.kind === "Return" ? "return" : node.kind === "Break" ? "break" : "continue"));
        break;
      case "Raise":
        for (const part of children(node)) this.evaluate(part);
        this.#leave(this.onRaise);
        break;
      case "FunctionDef":
      case "ClassDef": {
        const header = node.kind === "ClassDef" ? [...node.bases, ...node.keywords] : [node.params, node.returns];
        for (const part of [...node.decorators, ...header]) this.evaluate(part);
        this.add({ kind: "closure", node });
        this.add({ kind: "write", node: node.name });
        break;
      }
      case "Import":
      case "ImportFrom":
        for (const token of node.names.flatMap((alias) => boundToken(alias) ?? []))
          this.add({ kind: "write", node: token });
        break;
      default:
        for (const part of children(node)) this.evaluate(part);
    }
  }

  #loop(node: For | While): void {
    if (node.kind === "For") this.evaluate(node.iter);
    const top = this.current && this.join(this.current);
    const done = this.join();
    this.current = top;
    const [again, exhausted] = node.kind === "While" ? this.test(node.test) : [top, top];
    // The next item may raise, after the body has run.
    link(top, this.onRaise);
    const outer = this.#onJump;
    this.#within({ jump: (jump) => (jump === "break" ? done : jump === "continue" ? top : outer(jump)) }, () => {
      this.current = again;
      if (node.kind === "For") this.evaluate(node.target);
      link(this.#block(node.body), top);
    });
    link(this.#from(exhausted, node.orelse), done);
    this.current = reached(done);
  }

  #try(node: Try): void {
    if (node.finalbody.length === 0) {
      this.#handlers(node);
      return;
    }
    // The `finally` is built twice, so that what follows the statement sees only the paths that finished it.
    const abrupt = this.join();
    const jumps = new Set<Jump>();
    const divert = (jump: Jump) => jumps.add(jump) && abrupt;
    const raised = this.#catch();
    this.#within({ raise: raised, jump: divert }, () => this.#handlers(node));
    link(reached(raised), abrupt);
    const finished = this.current;
    const cleaned = this.#from(reached(abrupt), node.finalbody);
    for (const target of [this.onRaise, ...[...jumps].map(this.#onJump)]) link(cleaned, target);
    this.#from(finished, node.finalbody);
  }

  #handlers(node: Try): void {
    const caught = this.#catch();
    this.#within(node.handlers.length > 0 ? { raise: caught } : {}, () => this.#block(node.body));
    const ends = [this.#block(node.orelse)];
    if (node.handlers.length > 0) link(reached(caught), this.onRaise);
    for (const handler of node.handlers) {
      // Several handlers of an `except*` may run, one after another.
      this.current = this.merge(reached(caught), ...(node.isStar ? ends.slice(1) : []));
      this.evaluate(handler.type);
      if (handler.name) this.add({ kind: "write", node: handler.name });
      this.#block(handler.body);
      if (handler.name) this.add({ kind: "delete", node: handler.name });
      ends.push(this.current);
    }
    this.current = this.merge(...ends);
  }

  #with(node: With): void {
    for (const part of node.items.flatMap(children)) this.evaluate(part);
    // Any manager may swallow an exception, but few do. Assuming that all do would leave most names possibly unbound.
    const swallows = node.items.some(
      ({ value }) => value.kind === "Call" && /suppress|raises/i.test(lastName(value.func) ?? ""),
    );
    const caught = this.#catch();
    this.#within(swallows ? { raise: caught } : {}, () => this.#block(node.body));
    link(reached(caught), this.onRaise);
    link(this.current, this.onRaise);
    this.current = this.merge(this.current, reached(caught));
  }

  #match(node: Match): void {
    this.evaluate(node.subject);
    const ends: (Step | undefined)[] = [];
    for (const each of node.cases) {
      const captures: NameToken[] = [];
      walk(each.pattern, (part) => {
        if (part.kind === "Name") this.add({ kind: "read", node: part });
        else if (part.kind === "Identifier" && bindingAt(part)) captures.push(part);
      });
      const tried = this.current;
      const alwaysMatches = each.pattern.kind === "MatchAs" && !each.pattern.pattern;
      const missed = alwaysMatches ? undefined : this.add({ kind: "case", node: each, outcome: false });
      this.current = tried;
      this.add({ kind: "case", node: each, outcome: true });
      for (const capture of captures) this.add({ kind: "write", node: capture });
      const [yes, no] = each.guard ? this.test(each.guard) : [this.current, undefined];
      ends.push(this.#from(yes, each.body));
      this.current = this.merge(missed, no);
    }
    this.current = this.merge(...ends, this.current);
  }
}
