/** Compares code as trees, so that spacing, comments, quotes and spare parentheses do not count. */
import type { Expression, NameToken, Node, Statement } from "../../syntax/ast.ts";
import { blockOf, children, isExpression, isStatement, walk } from "../../syntax/walk.ts";
import { shapeOf } from "./shape.ts";

export interface MatchOptions<Key> {
  /** The wildcard that a name of the pattern stands for, if it is one. Wherever it stands it needs equal code. */
  wildcard?(token: NameToken): Key | undefined;
  /** A further check on what a wildcard takes, made at each of its places. */
  accepts?(key: Key, node: Node): boolean;
  /** Whether two plain names are the same. By default they are when they are spelled alike. */
  sameName?(pattern: NameToken, found: NameToken): boolean;
}

export interface Match<Key, Found> {
  readonly found: Found;
  /** What each wildcard took at its first place: an expression, or the `Identifier` of a binding. */
  readonly bindings: ReadonlyMap<Key, Node>;
  /** For each node of the pattern, the node that stands in its place. */
  readonly counterparts: ReadonlyMap<Node, Node>;
}

function isToken(node: Node): node is NameToken {
  return node.kind === "Name" || node.kind === "Identifier";
}

/** It could be assigned to a name. `*rest` and `1:2` are expressions only to the grammar. */
export function isValue(node: Node): node is Expression {
  if (node.kind === "Tuple") return node.elts.every(({ kind }) => kind !== "Slice");
  return isExpression(node) && node.kind !== "Starred" && node.kind !== "Slice";
}

function matchAll<Key, Found>(
  patterns: readonly Node[],
  nodes: readonly Node[],
  found: Found,
  options: MatchOptions<Key>,
): Match<Key, Found> | undefined {
  const bindings = new Map<Key, Node>();
  const counterparts = new Map<Node, Node>();
  const pending: [Node, Node][] = [];
  const pair = (left: readonly Node[], right: readonly Node[]) => {
    if (left.length !== right.length) return false;
    for (let at = left.length - 1; at >= 0; at--) pending.push([left[at] as Node, right[at] as Node]);
    return true;
  };
  if (!pair(patterns, nodes)) return undefined;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [pattern, node] = next;
    counterparts.set(pattern, node);
    const key = isToken(pattern) ? options.wildcard?.(pattern) : undefined;
    if (key !== undefined) {
      const earlier = bindings.get(key);
      if (pattern.kind === "Name" ? !isValue(node) : node.kind !== "Identifier") return undefined;
      if ((earlier && !equalTrees(earlier, node)) || options.accepts?.(key, node) === false) return undefined;
      if (!earlier) bindings.set(key, node);
    } else if (pattern.kind !== node.kind) return undefined;
    else if (options.sameName && isToken(pattern) && isToken(node)) {
      if (!options.sameName(pattern, node)) return undefined;
    } else if (shapeOf(pattern) !== shapeOf(node) || !pair(children(pattern), children(node))) return undefined;
  }
  return { found, bindings, counterparts };
}

/** Two nodes of files are the same code. Whether either is read, assigned or deleted does not count. */
export function equalTrees(one: Node, other: Node, sameName?: MatchOptions<never>["sameName"]): boolean {
  if (!sameName && isToken(one) && isToken(other)) return one.id === other.id;
  return matchAll([one], [other], other, { sameName }) !== undefined;
}

export function matchNode<Key, Found extends Node>(
  pattern: Node,
  node: Found,
  options: MatchOptions<Key> = {},
): Match<Key, Found> | undefined {
  return pattern.kind === node.kind || isToken(pattern) ? matchAll([pattern], [node], node, options) : undefined;
}

function matchStatements<Key, Found extends readonly Statement[]>(
  pattern: readonly Statement[],
  statements: Found,
  options: MatchOptions<Key> = {},
): Match<Key, Found> | undefined {
  return matchAll(pattern, statements, statements, options);
}

/** Every expression under `root` that matches, outer ones first. Targets and matches inside matches are among them. */
export function findExpressions<Key>(
  pattern: Expression,
  root: Node,
  options: MatchOptions<Key> = {},
): Match<Key, Expression>[] {
  const matches: Match<Key, Expression>[] = [];
  walk(root, (node) => {
    const match = isExpression(node) ? matchNode(pattern, node, options) : undefined;
    if (match) matches.push(match);
  });
  return matches;
}

export type Run = readonly [Statement, ...Statement[]];

/**
 * The runs of statements under `root` that match, in order. They never overlap, and none lies in another. A run that
 * `keeps` turns down takes no statements from later ones. An `elif` is no `if` statement.
 */
export function findStatements<Key>(
  pattern: readonly Statement[],
  root: Node,
  options: MatchOptions<Key> = {},
  keeps: (match: Match<Key, Run>) => boolean = () => true,
): Match<Key, Run>[] {
  const matches: Match<Key, Run>[] = [];
  let done = -1;
  walk(root, (node) => {
    if (isExpression(node) || node.end <= done) return false;
    if (node === root || node.kind !== pattern[0]?.kind || !isStatement(node)) return true;
    if (node.kind === "If" && node.isElif) return true;
    const block = blockOf(node);
    const index = block.indexOf(node);
    const run: Run = [node, ...block.slice(index + 1, index + pattern.length)];
    const match = matchStatements(pattern, run, options);
    if (!match || !keeps(match)) return true;
    matches.push(match);
    done = (run.at(-1) ?? node).end;
    return false;
  });
  return matches;
}
