/** Where an expression needs parentheses. */
import type { BinaryOperator, Expression, Node } from "../syntax/ast.ts";

const Level = {
  yield: 0,
  tuple: 1,
  walrus: 2,
  lambda: 3,
  conditional: 4,
  or: 5,
  and: 6,
  not: 7,
  compare: 8,
  bitOr: 9,
  bitXor: 10,
  bitAnd: 11,
  shift: 12,
  sum: 13,
  product: 14,
  unary: 15,
  power: 16,
  await: 17,
  atom: 18,
} as const;

const OPERATORS: Record<BinaryOperator, number> = {
  "|": Level.bitOr,
  "^": Level.bitXor,
  "&": Level.bitAnd,
  "<<": Level.shift,
  ">>": Level.shift,
  "+": Level.sum,
  "-": Level.sum,
  "*": Level.product,
  "@": Level.product,
  "/": Level.product,
  "//": Level.product,
  "%": Level.product,
  "**": Level.power,
};

/** How tightly it holds together, without any grouping parentheses. */
function levelOf(value: Expression): number {
  switch (value.kind) {
    case "Yield":
    case "YieldFrom":
      return Level.yield;
    case "Tuple":
      return value.isParenthesized ? Level.atom : Level.tuple;
    case "NamedExpr":
      return Level.walrus;
    case "Lambda":
      return Level.lambda;
    case "IfExp":
      return Level.conditional;
    case "BoolOp":
      return Level[value.op];
    case "UnaryOp":
      return value.op === "not" ? Level.not : Level.unary;
    case "Compare":
      return Level.compare;
    case "BinOp":
      return OPERATORS[value.op];
    case "Await":
      return Level.await;
    default:
      return Level.atom;
  }
}

/** The loosest expression that can stand where `slot` does, with no parentheses. */
function levelNeededAt(slot: Expression): number {
  const { parent } = slot;
  switch (parent.kind) {
    case "Expr":
    case "Assign":
    case "AugAssign":
      return Level.yield;
    case "AnnAssign":
      return slot === parent.value ? Level.yield : Level.lambda;
    case "Return":
    case "For":
    case "Yield":
    case "Match":
      return Level.tuple;
    case "BoolOp":
      // `(a or b) or c` is `a or b or c`, in value and in what runs.
      return Level[parent.op];
    case "UnaryOp":
      return levelOf(parent);
    case "Compare":
      return Level.bitOr;
    case "BinOp":
      if (parent.op === "**") return slot === parent.left ? Level.await : Level.unary;
      return OPERATORS[parent.op] + (slot === parent.left ? 0 : 1);
    case "Await":
    case "Attribute":
      return Level.atom;
    case "Subscript":
      return slot === parent.value ? Level.atom : Level.tuple;
    case "Call":
      return slot === parent.func ? Level.atom : Level.walrus;
    case "IfExp":
      return slot === parent.orelse ? Level.lambda : Level.or;
    case "ComprehensionFor":
      return slot === parent.target ? Level.tuple : Level.or;
    case "Starred":
      return parent.parent.kind === "Call" ? Level.lambda : Level.bitOr;
    case "DictEntry":
      return parent.key ? Level.lambda : Level.bitOr;
    case "FormattedValue":
      // A colon would start the format spec.
      return Level.conditional;
    case "If":
    case "While":
    case "List":
    case "ListComp":
    case "GeneratorExp":
      return Level.walrus;
    default:
      return Level.lambda;
  }
}

/** Whether `value` must be put in parentheses to stand where `slot` does, inside any parentheses that `slot` has. */
export function needsParentheses(value: Expression, slot: Expression): boolean {
  if (value.parens || slot.parens) return false;
  const { parent } = slot;
  // `12.real` is read as a float, and `f"{{…"` as a plain brace.
  if (parent.kind === "Attribute" && value.kind === "Constant" && value.type === "int") return true;
  const level = levelOf(value);
  if (level === Level.walrus && levelNeededAt(slot) < Level.walrus) return true;
  if (level === Level.tuple && parent.kind === "Subscript" && value.kind === "Tuple") {
    return slot === parent.value || value.elts.some(({ kind }) => kind === "Starred");
  }
  if (level === Level.lambda && parent.kind === "FormattedValue") return true;
  return level < levelNeededAt(slot);
}

/** A line may break at `node` with no backslash, since brackets are open there. */
export function isInBrackets(node: Node): boolean {
  for (let child: Node = node; child.parent; child = child.parent) {
    if ("parens" in child && child.parens) return true;
    const parent: Node = child.parent;
    if (parent.kind === "Call" ? child !== parent.func : parent.kind === "Subscript" && child !== parent.value)
      return true;
    if (
      /^(List|Set|Dict|.*Comp|GeneratorExp)$/.test(parent.kind) ||
      (parent.kind === "Tuple" && parent.isParenthesized)
    )
      return true;
    if (parent.kind === "Parameters" && parent.parent.kind === "FunctionDef") return true;
  }
  return false;
}
