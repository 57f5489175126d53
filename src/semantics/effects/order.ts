/** In what order, and how often, the parts of a statement run. */
import type { Expression, Node, Statement } from "../../syntax/ast.ts";
import { ancestors, blockOf, children, contains, isComprehension, isStatement } from "../../syntax/walk.ts";
import { isUsedUpAtOnce } from "../flow/closures.ts";
import { frameAround } from "../flow/graph.ts";
import { fallsThrough, jumpsOutOf, walkFrame } from "../flow/range.ts";
import { variableOf } from "../scopes/variables.ts";

/** Something around a piece of code that decides whether, how often or when it runs. */
export interface Barrier {
  /**
   * It runs only if `node` lets it; on each pass of `node`; whenever the function or generator `node` is run; inside a
   * statement that catches its exceptions; or inside one that cleans up after it.
   */
  readonly kind: "guarded" | "repeated" | "deferred" | "caught" | "managed";
  readonly node: Node;
  /** For one branch of a two-way choice, which. */
  readonly branch?: boolean;
}

/** What lies on the way to a piece of code. */
export interface Route {
  /** The code that may run first, outermost first. Of a loop, that is all of it. */
  readonly before: readonly Node[];
  /** Outermost first. With none, it runs exactly once. */
  readonly barriers: readonly Barrier[];
}

const DIRECT: Route = { before: [], barriers: [] };

/** The children of `node` in the order in which Python evaluates them. */
export function operandsOf(node: Node): Node[] {
  switch (node.kind) {
    case "Assign":
      return [node.value, ...node.targets];
    case "AnnAssign":
      return [...(node.value ? [node.value] : []), node.target, node.annotation];
    case "NamedExpr":
      return [node.value, node.target];
    case "Call":
      // Every positional argument, starred ones too, is evaluated before any keyword.
      return [node.func, ...node.args, ...node.keywords];
    case "IfExp":
      return [node.test, node.body, node.orelse];
    case "For":
    case "ComprehensionFor":
      return [node.iter, ...children(node).filter((part) => part !== node.iter)];
    case "FunctionDef":
    case "ClassDef":
      // Decorators are evaluated first, and applied last.
      return children(node).flatMap((part) =>
        part === node.name ? [] : part.kind === "Decorator" ? part.value : part,
      );
    default:
      return children(node).filter(({ kind }) => kind !== "Identifier");
  }
}

/** The guard that `statement` is for what follows it, if it may leave the block. */
function exitGuard(statement: Statement): Barrier[] {
  if (statement.kind === "If" && statement.orelse.length === 0 && !fallsThrough(statement.body))
    return [{ kind: "guarded", node: statement.test, branch: false }];
  let exit: Node | undefined = jumpsOutOf([statement])[0];
  walkFrame(statement, (node) => {
    if (node.kind === "Raise" || node.kind === "Assert") exit ??= node;
  });
  return exit ? [{ kind: "guarded", node: statement }] : [];
}

/** The way past statements that stand in a row. */
export function routeOver(statements: readonly Statement[]): Route {
  return { before: statements, barriers: statements.flatMap(exitGuard) };
}

export function joinRoutes(routes: readonly Route[]): Route {
  return { before: routes.flatMap(({ before }) => before), barriers: routes.flatMap(({ barriers }) => barriers) };
}

function loop(whole: Node, guard?: Node): Route {
  const repeated: Barrier = { kind: "repeated", node: whole };
  return { before: [whole], barriers: guard ? [repeated, { kind: "guarded", node: guard }] : [repeated] };
}

function guarded(before: readonly Node[], node: Node, branch?: boolean): Route {
  return { before, barriers: [{ kind: "guarded", node, branch }] };
}

/** What a `try` or a `with` is to the code that it holds. */
export function protectionBy(statement: Node): Barrier[] {
  if (statement.kind === "Try")
    return [{ kind: statement.handlers.length > 0 ? "caught" : "managed", node: statement }];
  if (statement.kind !== "With") return [];
  let swallows = false;
  for (const { value } of statement.items) {
    const func = value.kind === "Call" ? value.func : undefined;
    swallows ||= /suppress|raises|ignor/i.test(
      func?.kind === "Attribute" ? func.attr.id : func?.kind === "Name" ? func.id : "",
    );
  }
  return [{ kind: swallows ? "caught" : "managed", node: statement }];
}

/** The way from the start of `child`'s parent to `child`, or to the start of the block that `child` is in. */
export function routeInto(child: Node, target: Node): Route {
  const { parent } = child;
  if (!parent || parent.kind === "Module") return DIRECT;
  const first = isStatement(child) ? (blockOf(child)[0] ?? child) : child;
  const operands = operandsOf(parent);
  const before = operands.slice(0, Math.max(0, operands.indexOf(first.kind === "Decorator" ? first.value : first)));
  if (isComprehension(parent) || (parent.kind === "Lambda" && child === parent.body)) {
    const iter = parent.kind === "Lambda" ? undefined : parent.generators[0]?.iter;
    if (iter && contains(iter, target)) return DIRECT;
    if (parent.kind !== "Lambda" && parent.kind !== "GeneratorExp") return loop(parent, iter);
    if (!isUsedUpAtOnce(parent)) return { before: [], barriers: [{ kind: "deferred", node: parent }] };
    return loop(parent.kind === "Lambda" ? (parent.parent.parent ?? parent) : parent.parent, iter ?? parent);
  }
  switch (parent.kind) {
    case "BoolOp":
      return before.length > 0 ? { before, barriers: before.map((node) => ({ kind: "guarded", node })) } : DIRECT;
    case "Compare":
      return before.length > 1 ? guarded(before, parent) : { before, barriers: [] };
    case "IfExp":
      return child === parent.test ? DIRECT : guarded([parent.test], parent.test, child === parent.body);
    case "If":
      return child === parent.test ? DIRECT : guarded([parent.test], parent.test, first === parent.body[0]);
    case "Assert":
      return child === parent.test ? DIRECT : guarded(before, parent.test);
    case "While":
      if (child === parent.test) return loop(parent);
      return first === parent.orelse[0] ? guarded([parent], parent.test) : loop(parent, parent.test);
    case "For":
      if (child === parent.iter) return DIRECT;
      return first === parent.orelse[0] ? guarded([parent], parent) : loop(parent, parent.iter);
    case "Try":
      if (first === parent.body[0]) return { before, barriers: protectionBy(parent) };
      return first === parent.finalbody[0] ? { before, barriers: [] } : guarded(before, parent);
    case "With":
      return { before, barriers: before.length > 0 ? protectionBy(parent) : [] };
    case "Match":
      return child === parent.subject
        ? DIRECT
        : guarded(
            before.flatMap((each) =>
              each.kind === "MatchCase" ? [each.pattern, ...(each.guard ? [each.guard] : [])] : each,
            ),
            parent,
          );
    case "FunctionDef":
    case "TypeAlias":
      if (parent.kind === "TypeAlias" || isStatement(child))
        return { before: [], barriers: [{ kind: "deferred", node: parent }] };
      return { before, barriers: [] };
    default:
      return { before, barriers: [] };
  }
}

/** The way from the start of `outer` to `node`, which it holds. */
export function routeWithin(outer: Node, node: Node): Route {
  const legs: Route[] = [];
  for (let child = node; child !== outer && child.parent; child = child.parent) {
    if (isStatement(child)) legs.push(routeOver(blockOf(child).slice(0, blockOf(child).indexOf(child))));
    legs.push(routeInto(child, node));
  }
  return joinRoutes(legs.reverse());
}

/** How often `node` runs each time that `outer` does. */
export function frequencyWithin(outer: Node, node: Node): "always" | "sometimes" | "many" {
  const kinds = routeWithin(outer, node).barriers.map(({ kind }) => kind);
  if (kinds.includes("repeated") || kinds.includes("deferred")) return "many";
  return kinds.includes("guarded") ? "sometimes" : "always";
}

/** It has the same value for as long as a closure may last. */
export function isLasting(value: Expression): boolean {
  const variable = value.kind === "Name" ? variableOf(value) : undefined;
  if (!variable) return value.kind === "Name" || value.kind === "Constant";
  const [binding, ...others] = variable.bindings;
  return others.length === 0 && binding !== undefined && binding.kind !== "except" && !loopAround(binding.token);
}

/** What makes `node` run many times in one run of its frame. */
export function loopAround(node: Node): Node | undefined {
  const frame = frameAround(node);
  const top = [...ancestors(node)].find((each) => each.parent === frame);
  return top && routeWithin(top, node).barriers.find(({ kind }) => kind === "repeated" || kind === "deferred")?.node;
}
