/** The part of build-node.ts for expressions, and for the nodes that lie only within them. */
import type { CompareOperator, Context, Expression, Keyword, Node } from "./ast.ts";
import type { Decoder } from "./decode.ts";
import { ConstantNode, NONE, ORPHAN as parent } from "./lazy-nodes.ts";
import { normalizeName } from "./names.ts";
import {
  BINARY_OPERATORS,
  BRACKETED,
  COMPARE_OPERATORS,
  CONSTANT_TYPES,
  CONTEXTS,
  Kind,
  Literal,
  Role,
  UNARY_OPERATORS,
} from "./records.ts";

export const pick = <Value>(values: readonly Value[], index: number) => values[index] as Value;
const contextOf = (variant: number): Context => pick(CONTEXTS, variant % BRACKETED);
export const isKeyword = (node: Node) => node.kind === "Keyword";
export const isPositional = (node: Node) => node.kind !== "Keyword";

/** The next opening parenthesis that is not in a comment. */
function openingAfter(text: string, offset: number): number {
  let inComment = false;
  for (let at = offset; at < text.length; at++) {
    const char = text[at];
    if (char === "(" && !inComment) return at;
    if (char === "#" || char === "\n") inComment = char === "#";
  }
  return offset;
}

export function buildExpression(from: Decoder, kind: Kind, variant: number, start: number, end: number): Node {
  const parens = undefined;
  switch (kind) {
    case Kind.Name:
      return {
        kind: "Name",
        start,
        end,
        parent,
        parens,
        id: normalizeName(from.text.slice(start, end)),
        context: contextOf(variant),
      };
    case Kind.Identifier:
      return { kind: "Identifier", start, end, parent, id: normalizeName(from.text.slice(start, end)) };
    case Kind.Constant: {
      const parts = variant <= Literal.bytes ? from.parts(start, end) : NONE;
      return new ConstantNode(start, end, pick(CONSTANT_TYPES, variant), parts, from.text);
    }
    case Kind.Attribute:
      return {
        kind: "Attribute",
        start,
        end,
        parent,
        parens,
        value: from.one(),
        attr: from.one(),
        context: contextOf(variant),
      };
    case Kind.Call: {
      const func = from.one<Expression>();
      const open = openingAfter(from.text, (func.parens ?? func).end);
      const args = from.where<Expression>(isPositional);
      const keywords = from.where<Keyword>(isKeyword);
      return { kind: "Call", start, end, parent, parens, func, open, args, keywords };
    }
    case Kind.Keyword:
      return { kind: "Keyword", start, end, parent, name: variant ? undefined : from.one(), value: from.one() };
    case Kind.BinOp:
      return {
        kind: "BinOp",
        start,
        end,
        parent,
        parens,
        left: from.one(),
        op: pick(BINARY_OPERATORS, variant),
        right: from.one(),
      };
    case Kind.BoolOp:
      return { kind: "BoolOp", start, end, parent, parens, op: variant ? "or" : "and", values: from.rest() };
    case Kind.UnaryOp:
      return { kind: "UnaryOp", start, end, parent, parens, op: pick(UNARY_OPERATORS, variant), operand: from.one() };
    case Kind.Compare: {
      const left = from.one<Expression>();
      const ops: CompareOperator[] = [];
      const comparators: Expression[] = [];
      for (let op = from.role(); op !== undefined; op = from.role()) {
        ops.push(pick(COMPARE_OPERATORS, op));
        comparators.push(from.one());
      }
      return { kind: "Compare", start, end, parent, parens, left, ops, comparators };
    }
    case Kind.Subscript:
      return {
        kind: "Subscript",
        start,
        end,
        parent,
        parens,
        value: from.one(),
        slice: from.one(),
        context: contextOf(variant),
      };
    case Kind.Slice: {
      const lower = from.maybeIn<Expression>(Role.none);
      const upper = from.maybeIn<Expression>(Role.upper);
      return { kind: "Slice", start, end, parent, parens, lower, upper, step: from.maybe() };
    }
    case Kind.Starred:
      return { kind: "Starred", start, end, parent, parens, value: from.one(), context: contextOf(variant) };
    case Kind.Tuple: {
      const isParenthesized = variant >= BRACKETED;
      return {
        kind: "Tuple",
        start,
        end,
        parent,
        parens,
        elts: from.rest(),
        context: contextOf(variant),
        isParenthesized,
      };
    }
    case Kind.List:
      return { kind: "List", start, end, parent, parens, elts: from.rest(), context: contextOf(variant) };
    case Kind.Set:
      return { kind: "Set", start, end, parent, parens, elts: from.rest() };
    case Kind.Dict:
      return { kind: "Dict", start, end, parent, parens, entries: from.rest() };
    case Kind.DictEntry:
      return { kind: "DictEntry", start, end, parent, key: variant ? undefined : from.one(), value: from.one() };
    case Kind.IfExp:
      return { kind: "IfExp", start, end, parent, parens, body: from.one(), test: from.one(), orelse: from.one() };
    case Kind.Lambda:
      return { kind: "Lambda", start, end, parent, parens, params: from.one(), body: from.one() };
    case Kind.NamedExpr:
      return { kind: "NamedExpr", start, end, parent, parens, target: from.one(), value: from.one() };
    case Kind.Await:
      return { kind: "Await", start, end, parent, parens, value: from.one() };
    case Kind.Yield:
      return { kind: "Yield", start, end, parent, parens, value: from.maybe() };
    case Kind.YieldFrom:
      return { kind: "YieldFrom", start, end, parent, parens, value: from.one() };
    case Kind.ListComp:
      return { kind: "ListComp", start, end, parent, parens, elt: from.one(), generators: from.rest() };
    case Kind.SetComp:
      return { kind: "SetComp", start, end, parent, parens, elt: from.one(), generators: from.rest() };
    case Kind.GeneratorExp:
      return { kind: "GeneratorExp", start, end, parent, parens, elt: from.one(), generators: from.rest() };
    case Kind.DictComp:
      return {
        kind: "DictComp",
        start,
        end,
        parent,
        parens,
        key: from.one(),
        value: from.one(),
        generators: from.rest(),
      };
    case Kind.ComprehensionFor: {
      const isAsync = variant === 1;
      return {
        kind: "ComprehensionFor",
        start,
        end,
        parent,
        isAsync,
        target: from.one(),
        iter: from.one(),
        ifs: from.rest(),
      };
    }
    case Kind.JoinedStr:
      return { kind: "JoinedStr", start, end, parent, parens, parts: from.parts(start, end), fields: from.rest() };
    case Kind.TemplateStr:
      return { kind: "TemplateStr", start, end, parent, parens, parts: from.parts(start, end), fields: from.rest() };
    default: {
      const isSelfDocumenting = variant === 1;
      return {
        kind: "FormattedValue",
        start,
        end,
        parent,
        value: from.one(),
        isSelfDocumenting,
        specFields: from.rest(),
      };
    }
  }
}
