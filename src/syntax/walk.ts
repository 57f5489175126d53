import type {
  ClassDef,
  Comprehension,
  Expression,
  FunctionDef,
  Module,
  Node,
  NodeOf,
  Pattern,
  Span,
  Statement,
} from "./ast.ts";

const STATEMENTS: Record<Statement["kind"], true> = {
  FunctionDef: true,
  ClassDef: true,
  Return: true,
  Delete: true,
  Assign: true,
  AugAssign: true,
  AnnAssign: true,
  TypeAlias: true,
  For: true,
  While: true,
  If: true,
  With: true,
  Match: true,
  Raise: true,
  Try: true,
  Assert: true,
  Import: true,
  ImportFrom: true,
  Global: true,
  Nonlocal: true,
  Expr: true,
  Pass: true,
  Break: true,
  Continue: true,
};
const STATEMENT_KINDS: ReadonlySet<string> = new Set(Object.keys(STATEMENTS));

export function isStatement(node: Node): node is Statement {
  return STATEMENT_KINDS.has(node.kind);
}

export function isExpression(node: Node): node is Expression {
  return "parens" in node;
}

export function isPattern(node: Node): node is Pattern {
  const { kind } = node;
  return kind.startsWith("Match") && kind !== "Match" && kind !== "MatchCase" && kind !== "MatchKeyword";
}

export function isComprehension(node: Node): node is Comprehension {
  const { kind } = node;
  return kind === "ListComp" || kind === "SetComp" || kind === "DictComp" || kind === "GeneratorExp";
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

function present(...nodes: (Node | undefined)[]): Node[] {
  return nodes.filter((node) => node !== undefined);
}

function interleaved(first: readonly Node[], second: readonly Node[]): Node[] {
  const all = [...first, ...second];
  return first.length > 0 && second.length > 0 ? all.sort((a, b) => a.start - b.start) : all;
}

/** A definition's children but for its body, which this leaves unbuilt. */
export function headerChildren(node: FunctionDef | ClassDef): Node[] {
  const rest =
    node.kind === "FunctionDef" ? present(node.params, node.returns) : interleaved(node.bases, node.keywords);
  return [...node.decorators, node.name, ...node.typeParams, ...rest];
}

/** In source order, so decorators come first. */
export function children(node: Node): Node[] {
  switch (node.kind) {
    case "Name":
    case "Identifier":
    case "Constant":
    case "Pass":
    case "Break":
    case "Continue":
    case "MatchSingleton":
      return [];
    case "Attribute":
      return [node.value, node.attr];
    case "Call":
      return [node.func, ...(node.keywords.length > 0 ? interleaved(node.args, node.keywords) : node.args)];
    case "Expr":
    case "Decorator":
    case "Await":
    case "YieldFrom":
    case "Starred":
    case "MatchValue":
      return [node.value];
    case "Return":
    case "Yield":
      return present(node.value);
    case "Assign":
      return [...node.targets, node.value];
    case "BinOp":
      return [node.left, node.right];
    case "Tuple":
    case "List":
    case "Set":
      return [...node.elts];
    case "Subscript":
      return [node.value, node.slice];
    case "Compare":
      return [node.left, ...node.comparators];
    case "UnaryOp":
      return [node.operand];
    case "BoolOp":
      return [...node.values];
    case "Keyword":
      return present(node.name, node.value);
    case "If":
    case "While":
      return [node.test, ...node.body, ...node.orelse];
    case "Module":
      return [...node.body];
    case "FunctionDef":
    case "ClassDef":
      return [...headerChildren(node), ...node.body];
    case "Parameters":
      return [...node.items];
    case "Parameter":
      return present(node.name, node.annotation, node.default);
    case "TypeParam":
      return present(node.name, node.bound, node.default);
    case "Delete":
      return [...node.targets];
    case "AugAssign":
    case "NamedExpr":
      return [node.target, node.value];
    case "AnnAssign":
      return present(node.target, node.annotation, node.value);
    case "TypeAlias":
      return [node.name, ...node.typeParams, node.value];
    case "For":
      return [node.target, node.iter, ...node.body, ...node.orelse];
    case "With":
      return [...node.items, ...node.body];
    case "WithItem":
      return present(node.value, node.target);
    case "Match":
      return [node.subject, ...node.cases];
    case "MatchCase":
      return [...present(node.pattern, node.guard), ...node.body];
    case "Raise":
      return present(node.exception, node.cause);
    case "Try":
      return [...node.body, ...node.handlers, ...node.orelse, ...node.finalbody];
    case "ExceptHandler":
      return [...present(node.type, node.name), ...node.body];
    case "Assert":
      return present(node.test, node.message);
    case "Import":
    case "Global":
    case "Nonlocal":
      return [...node.names];
    case "ImportFrom":
      return [...node.module, ...node.names];
    case "Alias":
      return [...node.name, ...present(node.asname)];
    case "Lambda":
      return [node.params, node.body];
    case "IfExp":
      return [node.body, node.test, node.orelse];
    case "Dict":
      return [...node.entries];
    case "DictEntry":
      return present(node.key, node.value);
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return [node.elt, ...node.generators];
    case "DictComp":
      return [node.key, node.value, ...node.generators];
    case "ComprehensionFor":
      return [node.target, node.iter, ...node.ifs];
    case "JoinedStr":
    case "TemplateStr":
      return [...node.fields];
    case "FormattedValue":
      return [node.value, ...node.specFields];
    case "Slice":
      return present(node.lower, node.upper, node.step);
    case "MatchSequence":
    case "MatchOr":
      return [...node.patterns];
    case "MatchMapping":
      return interleaved([...node.keys, ...present(node.rest)], node.patterns);
    case "MatchClass":
      return [node.cls, ...interleaved(node.patterns, node.keywords)];
    case "MatchKeyword":
      return [node.name, node.pattern];
    case "MatchStar":
      return present(node.name);
    case "MatchAs":
      return present(node.pattern, node.name);
  }
}

/** Visits `root` and all below it, each node before its children. A `false` from `visit` skips the node's children. */
// biome-ignore lint/suspicious/noConfusingVoidType: a visitor that never skips need not return anything.
export function walk(root: Node, visit: (node: Node) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    const below = children(node);
    for (let child = below.pop(); child; child = below.pop()) pending.push(child);
  }
}

/** From the node's parent up to its module. */
export function* ancestors(node: Node): Iterable<Node> {
  for (let above = node.parent; above; above = above.parent) yield above;
}

/** The nearest ancestor of one of the kinds. */
export function enclosing<Kind extends Node["kind"]>(node: Node, ...kinds: Kind[]): NodeOf<Kind> | undefined {
  const wanted: readonly string[] = kinds;
  for (let above = node.parent; above; above = above.parent) {
    if (wanted.includes(above.kind)) return above as NodeOf<Kind>;
  }
  return undefined;
}

export function moduleOf(node: Node): Module {
  let top = node;
  while (top.kind !== "Module") top = top.parent;
  return top;
}

/** The innermost statement that holds the node, or is it. */
export function statementOf(node: Node): Statement | undefined {
  for (let at: Node | undefined = node; at; at = at.parent) if (isStatement(at)) return at;
  return undefined;
}

/** The statements of the block that this one is in, itself among them. */
export function blockOf(statement: Statement): readonly Statement[] {
  const { parent } = statement;
  const reaches = (block: readonly Statement[]) => block[0] !== undefined && block[0].start <= statement.start;
  if (parent.kind === "Try" && reaches(parent.finalbody)) return parent.finalbody;
  switch (parent.kind) {
    case "If":
    case "While":
    case "For":
    case "Try":
      return reaches(parent.orelse) ? parent.orelse : parent.body;
    case "Module":
    case "FunctionDef":
    case "ClassDef":
    case "With":
    case "MatchCase":
    case "ExceptHandler":
      return parent.body;
    default:
      throw new Error(`A ${parent.kind} holds no block.`);
  }
}
