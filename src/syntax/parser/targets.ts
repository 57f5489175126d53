/** What may be assigned to or deleted. */
import { BRACKETED, Kind, Literal, Use } from "../records.ts";
import type { Reduction } from "./reduction.ts";

const DESCRIPTIONS: Partial<Record<Kind, string>> = {
  [Kind.Name]: "name",
  [Kind.Attribute]: "attribute",
  [Kind.Subscript]: "subscript",
  [Kind.Starred]: "starred",
  [Kind.Tuple]: "tuple",
  [Kind.List]: "list",
  [Kind.Call]: "function call",
  [Kind.Lambda]: "lambda",
  [Kind.Compare]: "comparison",
  [Kind.IfExp]: "conditional expression",
  [Kind.NamedExpr]: "named expression",
  [Kind.Await]: "await expression",
  [Kind.Yield]: "yield expression",
  [Kind.YieldFrom]: "yield expression",
  [Kind.Dict]: "dict literal",
  [Kind.Set]: "set display",
  [Kind.GeneratorExp]: "generator expression",
  [Kind.ListComp]: "list comprehension",
  [Kind.SetComp]: "set comprehension",
  [Kind.DictComp]: "dict comprehension",
  [Kind.JoinedStr]: "f-string expression",
  [Kind.TemplateStr]: "t-string expression",
  [Kind.Constant]: "literal",
};

/** What CPython's messages call an expression. */
export function describe({ records, text }: Reduction, record: number): string {
  const kind = records.kind(record);
  const isSingleton = kind === Kind.Constant && records.variant(record) >= Literal.bool;
  return isSingleton ? text.slice(records.start(record), records.end(record)) : (DESCRIPTIONS[kind] ?? "expression");
}

export function isSingleTarget(kind: Kind | undefined): boolean {
  return kind === Kind.Name || kind === Kind.Attribute || kind === Kind.Subscript;
}

/** Gives a target and its elements their context, and reports those that cannot be targets. */
export function makeTarget(rule: Reduction, record: number, use: Use): void {
  const { records } = rule;
  const kind = records.kind(record);
  if (isSingleTarget(kind)) {
    records.setVariant(record, use);
  } else if (kind === Kind.Tuple || kind === Kind.List || (kind === Kind.Starred && use === Use.store)) {
    records.setVariant(record, (records.variant(record) & BRACKETED) | use);
    let stars = 0;
    for (const element of records.children(record)) {
      makeTarget(rule, element, use);
      if (records.kind(element) === Kind.Starred && ++stars === 2) {
        rule.report(records.start(element), "multiple starred expressions in assignment");
      }
    }
  } else {
    rule.report(records.start(record), `cannot ${use === Use.del ? "delete" : "assign to"} ${describe(rule, record)}`);
  }
}
