/** Arguments, parameters and type parameters, with the rules on their order. */
import { Token } from "../generated/grammar.ts";
import { BRACKETED, Kind, Mode, Role } from "../records.ts";
import type { Lowerings, Reduction } from "./reduction.ts";

/** Checks the arguments after the parenthesis at item `open`. A lone generator takes the call's parentheses. */
export function checkArguments(rule: Reduction, open: number, isCall: boolean): void {
  const { records } = rule;
  let afterKeyword = false;
  let afterUnpacking = false;
  for (let item = open + 1; item < rule.length; item++) {
    const record = rule.record(item);
    if (record < 0) continue;
    const kind = records.kind(record);
    if (kind === Kind.Keyword) {
      afterKeyword = true;
      afterUnpacking ||= records.variant(record) === 1;
    } else if (kind === Kind.Starred) {
      if (afterUnpacking)
        rule.report(rule.start(item), "iterable argument unpacking follows keyword argument unpacking");
    } else if (kind === Kind.GeneratorExp && records.variant(record) !== BRACKETED) {
      if (isCall && rule.length === open + 3) records.setExtent(record, rule.start(open), rule.end(item + 1));
      else rule.report(rule.start(item), "generator expression must be parenthesized");
    } else if (afterKeyword) {
      rule.report(
        rule.start(item),
        `positional argument follows keyword argument${afterUnpacking ? " unpacking" : ""}`,
      );
    }
  }
}

/** Gives the annotation and the default their roles, and counts the stars. */
function starsOf(rule: Reduction): number {
  rule.assignAfter(Token.colon, Role.annotation);
  rule.assignAfter(Token.equals, Role.value);
  return rule.token(0) === Token.star ? 1 : rule.token(0) === Token.doubleStar ? 2 : 0;
}

function parameter(rule: Reduction): void {
  const stars = starsOf(rule);
  if (stars > 0 && rule.find(Token.equals) >= 0) {
    rule.report(rule.start(0), `var-${stars === 1 ? "positional" : "keyword"} argument cannot have default value`);
  }
  rule.node(Kind.Parameter, stars);
}

function typeParameter(rule: Reduction): void {
  const stars = starsOf(rule);
  if (stars > 0 && rule.find(Token.colon) >= 0) {
    rule.report(rule.start(0), `cannot use bound with ${stars === 1 ? "TypeVarTuple" : "ParamSpec"}`);
  }
  rule.node(Kind.TypeParam, stars);
}

function hasDefault({ records }: Reduction, record: number): boolean {
  let last = record - 1;
  while (records.kind(last) === Kind.Parens) last--;
  return records.role(last) === Role.value;
}

function parameters(rule: Reduction): void {
  const { records } = rule;
  const slash = rule.find(Token.slash);
  let count = 0;
  let afterDefault = false;
  let afterStar = false;
  let afterDoubleStar = false;
  let bareStar = -1;
  for (let item = 0; item < rule.length; item++) {
    const record = rule.record(item);
    const token = rule.token(item);
    if (record < 0 && token !== Token.star && token !== Token.slash) continue;
    const mode: Mode = record < 0 ? Mode.star : records.variant(record);
    let fault = afterDoubleStar ? "arguments cannot follow var-keyword argument" : "";
    if (token === Token.slash) {
      if (afterStar) fault ||= "/ must be ahead of *";
      if (item !== slash) fault ||= "/ may appear only once";
      if (count === 0) fault ||= "at least one argument must precede /";
    } else if (mode === Mode.doubleStar) {
      afterDoubleStar = true;
    } else if (mode === Mode.star) {
      if (afterStar) fault ||= "* argument may appear only once";
      afterStar = true;
      if (record < 0) bareStar = item;
    } else if (afterStar) {
      records.setVariant(record, Mode.keywordOnly);
      bareStar = -1;
    } else {
      if (item < slash) records.setVariant(record, Mode.positionalOnly);
      if (hasDefault(rule, record)) afterDefault = true;
      else if (afterDefault) fault ||= "parameter without a default follows parameter with a default";
    }
    if (fault) rule.report(rule.start(item), fault);
    count++;
  }
  if (bareStar >= 0) rule.report(rule.start(bareStar), "named arguments must follow bare *");
  rule.node(Kind.Parameters);
}

function typeParameters(rule: Reduction): void {
  let afterDefault = false;
  for (let item = 1; item < rule.length; item++) {
    if (rule.record(item) < 0) continue;
    if (hasDefault(rule, rule.record(item))) afterDefault = true;
    else if (afterDefault) rule.report(rule.start(item), "non-default type parameter follows default type parameter");
  }
}

export const argumentLowerings: Lowerings = {
  Keyword: (rule) => rule.node(Kind.Keyword, Number(rule.length === 2)),
  Parameter: parameter,
  ParamList: parameters,
  TypeParam: typeParameter,
  TypeParamList: typeParameters,
};
