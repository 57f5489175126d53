import type { Module, NameToken, Node, Parsed, Span } from "./ast.ts";
import { children, headerChildren, isExpression } from "./walk.ts";

function startWithDecorators(node: Node): number {
  return node.kind === "FunctionDef" || node.kind === "ClassDef" ? (node.decorators[0] ?? node).start : node.start;
}

/** The first of some ordered, disjoint spans that ends after the offset. */
function firstEndingAfter<Item extends Span>(items: readonly Item[], offset: number): Item | undefined {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((items[middle] as Item).end > offset) high = middle;
    else low = middle + 1;
  }
  return items[low];
}

/** Some of a node's children, among them any that holds the offset. A long block is neither copied nor built in vain. */
function childrenAround(node: Node, offset: number): readonly Node[] {
  if (node.kind === "FunctionDef" || node.kind === "ClassDef") {
    return offset < node.headerEnd ? headerChildren(node) : node.body;
  }
  if ("elts" in node) return node.elts;
  if ("body" in node && node.kind !== "Lambda" && node.kind !== "IfExp") {
    const [first] = node.body;
    if (node.kind === "Module" || (first && first.start <= offset && offset < (node.body.at(-1) as Node).end))
      return node.body;
  }
  return children(node);
}

function childAt(node: Node, offset: number): Node | undefined {
  const child = firstEndingAfter(childrenAround(node, offset), offset);
  return child && startWithDecorators(child) <= offset ? child : undefined;
}

/** The innermost node that holds the character at the offset. A definition holds its decorators. */
export function nodeAt(module: Module, offset: number): Node {
  let node: Node = module;
  for (let child = childAt(node, offset); child; child = childAt(node, offset)) node = child;
  return node;
}

/** The name at the offset, or the one that ends there. */
export function nameAt(module: Module, offset: number): NameToken | undefined {
  const here = nodeAt(module, offset);
  if (here.kind === "Name" || here.kind === "Identifier") return here;
  const before = nodeAt(module, offset - 1);
  return before.kind === "Name" || before.kind === "Identifier" ? before : undefined;
}

/** The innermost node that holds the whole span. A definition holds its decorators. */
export function nodeCovering(module: Module, span: Span): Node {
  let node: Node = module;
  for (let child = childAt(node, span.start); child && span.end <= child.end; child = childAt(node, span.start)) {
    node = child;
  }
  return node;
}

/** An expression with its grouping parentheses, or a definition with its decorators. */
export function outerSpan(node: Node): Span {
  return (isExpression(node) ? node.parens : undefined) ?? { start: startWithDecorators(node), end: node.end };
}

/** The comment that holds the character at the offset. */
export function commentAt(parsed: Parsed, offset: number): Span | undefined {
  const comment = firstEndingAfter(parsed.comments, offset);
  return comment && comment.start <= offset ? comment : undefined;
}
