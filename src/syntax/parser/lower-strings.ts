import { Token } from "../generated/grammar.ts";
import { Kind, Literal } from "../records.ts";
import type { Lowerings, Reduction } from "./reduction.ts";

function adjacentStrings(rule: Reduction): void {
  const { records } = rule;
  let bytes = 0;
  let formats = 0;
  let templates = 0;
  for (let item = 0; item < rule.length; item++) {
    const record = rule.record(item);
    if (records.kind(record) === Kind.JoinedStr) formats++;
    else if (records.kind(record) === Kind.TemplateStr) templates++;
    else if (records.variant(record) === Literal.bytes) bytes++;
    records.dissolve(record, Kind.Part);
  }
  if (templates % rule.length !== 0)
    rule.report(rule.start(0), "cannot mix t-string literals with string or bytes literals");
  else if (bytes % rule.length !== 0) rule.report(rule.start(0), "cannot mix bytes and nonbytes literals");
  if (templates > 0) rule.node(Kind.TemplateStr);
  else if (formats > 0) rule.node(Kind.JoinedStr);
  else rule.node(Kind.Constant, bytes > 0 ? Literal.bytes : Literal.str);
}

export const stringLowerings: Lowerings = {
  String: (rule) => rule.node(Kind.Constant, rule.token(0) === Token.bytes ? Literal.bytes : Literal.str),
  FormatString: (rule) => rule.node(/t/i.test(rule.source(0)) ? Kind.TemplateStr : Kind.JoinedStr),
  FormatReplacement: (rule) => rule.node(Kind.FormattedValue, Number(rule.token(2) === Token.equals)),
  ContinuedString: adjacentStrings,
};
