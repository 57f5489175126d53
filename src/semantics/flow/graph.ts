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
  Expression,
  FunctionDef,
  GeneratorExp,
  Lambda,
  MatchCase,
  Module,
  Name,
  NameToken,
  Node,
  Statement,
} from "../../syntax/ast.ts";
import { perObject } from "../memo.ts";
import { scopeOf } from "../scopes/scope.ts";
import { frameOf } from "../scopes/variables.ts";
import { StatementSteps } from "./statement-steps.ts";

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
export interface Step {
  readonly event: Event;
  /** The innermost statement or expression that it is part of. */
  readonly place: Node;
  /** It is a join that only exceptions lead to. */
  readonly isCatch: boolean;
  readonly predecessors: Step[];
  readonly successors: Step[];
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

export const flowGraphOf = perObject((frame: FrameNode): FlowGraph => new StatementSteps(frame));

/** The module, class, function or lambda whose graph holds `node`. */
export function frameAround(node: Node): FrameNode {
  return frameOf(scopeOf(node)).node as FrameNode;
}
