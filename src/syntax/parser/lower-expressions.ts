import { Token } from "../generated/grammar.ts";
import {
  BINARY_OPERATORS,
  BRACKETED,
  COMPARE_OPERATORS,
  Kind,
  Literal,
  Role,
  UNARY_OPERATORS,
  Use,
} from "../records.ts";
import { checkArguments } from "./lower-arguments.ts";
import type { Lowerings, Reduction } from "./reduction.ts";
import { describe, makeTarget } from "./targets.ts";

/** The index of an operator. One that a repair has put in has no text, and gets the first. */
export function operatorIndex(operators: readonly string[], text: string): number {
  return Math.max(0, operators.indexOf(text));
}

function comparison(rule: Reduction): void {
  let operator = "";
  for (let item = 1; item < rule.length; item++) {
    const record = rule.record(item);
    if (record < 0) {
      operator = operator === "" ? rule.source(item) : `${operator} ${rule.source(item)}`;
    } else {
      rule.records.setRole(record, operatorIndex(COMPARE_OPERATORS, operator));
      operator = "";
    }
  }
  rule.node(Kind.Compare);
}

function subscript(rule: Reduction): void {
  if (!rule.isBare(1, Kind.Starred)) return;
  // `x[*a]` is `x[(*a,)]`. The closing bracket is hidden while the tuple takes the starred item's place.
  const end = rule.end(2);
  rule.base++;
  rule.top--;
  rule.node(Kind.Tuple);
  rule.shift(Token.bracketR, end - 1, end);
}

function slice(rule: Reduction): void {
  let role = Role.none;
  for (let item = 0; item < rule.length; item++) {
    if (rule.record(item) < 0) role = role === Role.none ? Role.upper : Role.step;
    else rule.records.setRole(rule.record(item), role);
  }
  rule.node(Kind.Slice);
}

function namedExpression(rule: Reduction): void {
  if (rule.isBare(0, Kind.Name)) {
    rule.records.setVariant(rule.record(0), Use.store);
    rule.node(Kind.NamedExpr);
  } else {
    const target = rule.kind(0) === Kind.Name ? "a name in parentheses" : describe(rule, rule.record(0));
    rule.report(rule.start(0), `cannot use assignment expressions with ${target}`);
    // A NamedExpr's target must be a Name, and a tuple keeps both sides.
    rule.node(Kind.Tuple);
  }
}

function dictComprehension(rule: Reduction): void {
  const entry = rule.record(1);
  const isUnpacked = rule.records.variant(entry) === 1;
  if (isUnpacked) rule.report(rule.start(1), "dict unpacking cannot be used in dict comprehension");
  rule.records.dissolve(entry, Kind.Gap);
  rule.node(isUnpacked ? Kind.SetComp : Kind.DictComp);
}

const NUMBERS: Partial<Record<Token, Literal>> = { [Token.float]: Literal.float, [Token.imaginary]: Literal.complex };

export const expressionLowerings: Lowerings = {
  VariableName: (rule) => rule.node(Kind.Name),
  Identifier: (rule) => rule.node(Kind.Identifier),
  Number: (rule) => rule.node(Kind.Constant, NUMBERS[rule.token(0)] ?? Literal.int),
  Singleton: (rule) => rule.node(Kind.Constant, rule.token(0) === Token.kwNone ? Literal.None : Literal.bool),
  Ellipsis: (rule) => rule.node(Kind.Constant, Literal.Ellipsis),
  MemberExpression: (rule) => rule.node(rule.token(1) === Token.dot ? Kind.Attribute : Kind.Subscript),
  Subscript: subscript,
  Slice: slice,
  CallExpression: (rule) => {
    checkArguments(rule, 1, true);
    rule.node(Kind.Call);
  },
  BinaryExpression: (rule) => rule.node(Kind.BinOp, operatorIndex(BINARY_OPERATORS, rule.source(1))),
  UnaryExpression: (rule) => rule.node(Kind.UnaryOp, operatorIndex(UNARY_OPERATORS, rule.source(0))),
  BooleanExpression: (rule) => rule.node(Kind.BoolOp, Number(rule.token(1) === Token.kwOr)),
  Comparison: comparison,
  ConditionalExpression: (rule) => rule.node(Kind.IfExp),
  LambdaExpression: (rule) => rule.node(Kind.Lambda),
  NamedExpression: namedExpression,
  AwaitExpression: (rule) => {
    if (rule.isBare(1, Kind.UnaryOp) || rule.isBare(1, Kind.Await)) {
      rule.report(rule.start(1), "invalid syntax: what follows 'await' needs parentheses");
    }
    rule.node(Kind.Await);
  },
  YieldExpression: (rule) => rule.node(rule.length === 3 ? Kind.YieldFrom : Kind.Yield),
  Starred: (rule) => rule.node(Kind.Starred),
  ParenthesizedExpression: (rule) => rule.group(),
  BareTuple: (rule) => rule.node(Kind.Tuple),
  TupleExpression: (rule) => rule.node(Kind.Tuple, BRACKETED),
  ArrayExpression: (rule) => rule.node(Kind.List),
  SetExpression: (rule) => rule.node(Kind.Set),
  DictionaryExpression: (rule) => rule.node(Kind.Dict),
  DictEntry: (rule) => rule.node(Kind.DictEntry, Number(rule.length === 2)),
  ComprehensionExpression: (rule) => rule.node(Kind.GeneratorExp, BRACKETED),
  BareGenerator: (rule) => rule.node(Kind.GeneratorExp),
  ArrayComprehensionExpression: (rule) => rule.node(Kind.ListComp),
  SetComprehensionExpression: (rule) => rule.node(Kind.SetComp),
  DictionaryComprehensionExpression: dictComprehension,
  ComprehensionFor: (rule) => {
    const isAsync = Number(rule.token(0) === Token.kwAsync);
    makeTarget(rule, rule.record(isAsync + 1), Use.store);
    rule.node(Kind.ComprehensionFor, isAsync);
  },
};
