/** A range of code in one frame, and the ways in which control enters and leaves it. */
import type { Break, Continue, Expression, Node, Return, Span, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains, isStatement, walk } from "../../syntax/walk.ts";
import { type FrameNode, flowGraphOf, frameAround, type Step } from "./graph.ts";

/** One expression, or statements that stand in a row. */
export type Range = Expression | readonly [Statement, ...Statement[]];

export type Jump = Return | Break | Continue;

export function nodesOf(range: Range): readonly [Node, ...Node[]] {
  return "kind" in range ? [range] : range;
}

/** With the decorators of its first statement. */
export function spanOf(range: Range): Span {
  if ("kind" in range) return range;
  return { start: outerSpan(range[0]).start, end: (range.at(-1) ?? range[0]).end };
}

/** Visits the code that runs in the frame of `root`, leaving out the bodies of its functions, lambdas and classes. */
export function walkFrame(root: Node, visit: (node: Node) => void): void {
  walk(root, (node) => {
    const { parent } = node;
    const isBody =
      parent?.kind === "Lambda"
        ? node === parent.body
        : (parent?.kind === "FunctionDef" || parent?.kind === "ClassDef") && isStatement(node);
    if (isBody && node !== root) return false;
    visit(node);
    return true;
  });
}

/** The loop that a `break` or a `continue` acts on. In a loop's `else`, that is the loop around it. */
export function loopOf(jump: Break | Continue): Node | undefined {
  for (let child: Node = jump; child.parent; child = child.parent) {
    const loop: Node = child.parent;
    if ((loop.kind === "For" || loop.kind === "While") && child.end <= (loop.body.at(-1)?.end ?? 0)) return loop;
  }
  return undefined;
}

/** Each `return`, and each `break` and `continue` whose loop lies outside `nodes`. */
export function jumpsOutOf(nodes: readonly Node[]): Jump[] {
  const jumps: Jump[] = [];
  for (const root of nodes.filter(isStatement)) {
    walkFrame(root, (node) => {
      if (node.kind === "Return") jumps.push(node);
      else if (node.kind === "Break" || node.kind === "Continue") {
        const loop = loopOf(node);
        if (!loop || !contains(root, loop)) jumps.push(node);
      }
    });
  }
  return jumps;
}

/** Control can run off the end of these statements. In dead code it is judged by the last statement alone. */
export function fallsThrough(statements: readonly Statement[]): boolean {
  const [first, last] = [statements[0], statements.at(-1)];
  if (!first || !last) return true;
  const graph = flowGraphOf(frameAround(first));
  const isReached = graph.steps.get(first)?.some(({ predecessors }) => predecessors.length > 0);
  return isReached ? graph.after.has(last) : !/^(Return|Raise|Break|Continue)$/.test(last.kind);
}

/** Where the frame may be suspended within `nodes`: each `yield`, and each `await`, `async for` and `async with`. */
export function suspensionsIn(nodes: readonly Node[]): { readonly yields: Node[]; readonly awaits: Node[] } {
  const [yields, awaits]: [Node[], Node[]] = [[], []];
  for (const root of nodes) {
    const generators: Node[] = [];
    walkFrame(root, (node) => {
      if (node.kind === "GeneratorExp") generators.push(node);
      if (node.kind === "Yield" || node.kind === "YieldFrom") yields.push(node);
      if (node.kind !== "Await" && (node.kind === "FunctionDef" || !("isAsync" in node) || !node.isAsync)) return;
      // What a generator expression awaits, it awaits in a frame of its own. Only its first iterable is ours.
      const isLazy = generators.some(
        (each) =>
          each.kind === "GeneratorExp" && contains(each, node) && !contains(each.generators[0]?.iter ?? each, node),
      );
      if (!isLazy) awaits.push(node);
    });
  }
  return { yields, awaits };
}

/** The part of a flow graph that a range makes up. */
export class Region {
  readonly frame: FrameNode;
  readonly steps = new Set<Step>();
  /** The steps outside that lead in. */
  readonly approaches: Step[] = [];
  /** The first steps inside. */
  readonly entries: Step[] = [];
  readonly #span: Span;

  constructor(readonly range: Range) {
    this.frame = frameAround(nodesOf(range)[0]);
    this.#span = spanOf(range);
    const all = new Set([flowGraphOf(this.frame).entry]);
    for (const step of all) {
      for (const next of step.successors) all.add(next);
      if (this.#holds(step)) this.steps.add(step);
    }
    for (const step of this.steps) {
      const outside = step.predecessors.filter((each) => !this.steps.has(each));
      if (outside.length > 0) this.entries.push(step);
      this.approaches.push(...outside);
    }
  }

  /** The token or node lies in the range. */
  covers(node: Span): boolean {
    return contains(this.#span, node);
  }

  #holds({ place }: Step): boolean {
    return place !== this.frame && this.covers(place) && !("kind" in this.range && isStatement(place));
  }
}
