import { Token } from "../generated/grammar.ts";
import { Kind, Literal, Role } from "../records.ts";
import type { Lowerings, Reduction } from "./reduction.ts";

/** Makes a pattern that ends in a name. The wildcard binds nothing, and so has no node. */
function capture(rule: Reduction, kind: Kind): void {
  const name = rule.length - 1;
  if (rule.source(name) === "_") rule.records.dissolve(rule.record(name), Kind.Gap);
  rule.node(kind);
}

function checkNotWildcard(rule: Reduction, item: number): void {
  if (rule.source(item) === "_") rule.report(rule.start(item), "cannot use '_' as a target");
}

function valuePattern(rule: Reduction): void {
  const record = rule.record(0);
  const isSingleton = rule.kind(0) === Kind.Constant && rule.records.variant(record) >= Literal.bool;
  if (isSingleton) rule.records.dissolve(record, Kind.Gap);
  rule.node(isSingleton ? Kind.MatchSingleton : Kind.MatchValue);
}

function complexLiteral(rule: Reduction): void {
  if (/j$/i.test(rule.source(0))) rule.report(rule.start(0), "real number required in complex literal");
  if (!/j$/i.test(rule.source(2))) rule.report(rule.start(2), "imaginary number required in complex literal");
  rule.node(Kind.BinOp, Number(rule.token(1) === Token.minus));
}

function mappingPattern(rule: Reduction): void {
  const rest = rule.find(Token.doubleStar) + 1;
  if (rest > 0) {
    checkNotWildcard(rule, rest);
    if (rule.length > rest + 3)
      rule.report(rule.start(rest - 1), "invalid syntax: '**' must come last in a mapping pattern");
  }
  rule.node(Kind.MatchMapping);
}

function classPattern(rule: Reduction): void {
  let afterKeyword = false;
  for (let item = 2; item < rule.length - 1; item += 2) {
    if (rule.kind(item) === Kind.MatchKeyword) afterKeyword = true;
    else if (afterKeyword) rule.report(rule.start(item), "positional patterns follow keyword patterns");
  }
  rule.node(Kind.MatchClass);
}

export const patternLowerings: Lowerings = {
  CapturePattern: (rule) => capture(rule, Kind.MatchAs),
  StarPattern: (rule) => capture(rule, Kind.MatchStar),
  AsPattern: (rule) => {
    checkNotWildcard(rule, 2);
    rule.records.setRole(rule.record(0), Role.value);
    rule.node(Kind.MatchAs);
  },
  OrPattern: (rule) => rule.node(Kind.MatchOr),
  GroupPattern: (rule) => rule.group(),
  SequencePattern: (rule) => rule.node(Kind.MatchSequence),
  OpenSequencePattern: (rule) => rule.node(Kind.MatchSequence),
  MappingPattern: mappingPattern,
  ClassPattern: classPattern,
  KeywordPattern: (rule) => rule.node(Kind.MatchKeyword),
  AttributePattern: (rule) => rule.node(Kind.Attribute),
  ComplexLiteral: complexLiteral,
  ValuePattern: valuePattern,
};
