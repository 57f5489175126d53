/** Simple statements, and the headers of compound ones, whose own records blocks.ts adds. */
import { Token } from "../generated/grammar.ts";
import { BINARY_OPERATORS, BRACKETED, Kind, Role, Use } from "../records.ts";
import { checkArguments } from "./lower-arguments.ts";
import { operatorIndex } from "./lower-expressions.ts";
import type { Lowerings, Reduction } from "./reduction.ts";
import { describe, isSingleTarget, makeTarget } from "./targets.ts";

function assignment(rule: Reduction): void {
  for (let item = 0; item < rule.length - 1; item += 2) {
    makeTarget(rule, rule.record(item), Use.store);
    rule.records.setRole(rule.record(item), Role.target);
  }
  rule.node(Kind.Assign);
}

function update(rule: Reduction): void {
  if (isSingleTarget(rule.kind(0))) makeTarget(rule, rule.record(0), Use.store);
  else
    rule.report(rule.start(0), `'${describe(rule, rule.record(0))}' is an illegal expression for augmented assignment`);
  rule.node(Kind.AugAssign, operatorIndex(BINARY_OPERATORS, rule.source(1).slice(0, -1)));
}

function annotated(rule: Reduction): void {
  const kind = rule.kind(0);
  if (isSingleTarget(kind)) makeTarget(rule, rule.record(0), Use.store);
  else if (kind !== Kind.Tuple && kind !== Kind.List) rule.report(rule.start(0), "illegal target for annotation");
  else rule.report(rule.start(0), `only single target (not ${describe(rule, rule.record(0))}) can be annotated`);
  rule.node(Kind.AnnAssign);
}

function deletion(rule: Reduction): void {
  for (let item = 1; item < rule.length; item += 2) makeTarget(rule, rule.record(item), Use.del);
  rule.node(Kind.Delete);
}

function importStatement(rule: Reduction): void {
  if (rule.token(0) === Token.kwImport) {
    rule.node(Kind.Import);
    return;
  }
  const { records } = rule;
  let level = 0;
  for (let item = 1; rule.token(item) === Token.dot || rule.token(item) === Token.ellipsis; item++) {
    level += rule.token(item) === Token.dot ? 1 : 3;
  }
  for (let item = rule.find(Token.kwImport); item < rule.length; item++) {
    if (rule.kind(item) === Kind.Alias && records.variant(rule.record(item)) === 1) {
      rule.report(rule.start(item), "invalid syntax: a name imported with 'from' cannot have dots");
    }
  }
  rule.node(Kind.ImportFrom, Math.min(level, 0xffff));
}

function header(rule: Reduction): void {
  const { records } = rule;
  const keyword = rule.token(0) === Token.kwAsync ? 1 : 0;
  rule.headerEnd = rule.end(rule.length - 1);
  const token = rule.token(keyword);
  if (token === Token.kwFor) makeTarget(rule, rule.record(keyword + 1), Use.store);
  else if (token === Token.softCase) rule.assignAfter(Token.kwIf, Role.guard);
  else if (token === Token.kwExcept) exceptHeader(rule);
  else if (token === Token.kwDef) rule.assignAfter(Token.arrow, Role.annotation);
  else if (token === Token.kwClass && rule.find(Token.parenL) >= 0)
    checkArguments(rule, rule.find(Token.parenL), false);
  if (token === Token.kwDef || token === Token.kwClass) records.add(Kind.Body, 0, rule.headerEnd, rule.headerEnd, 0);
  rule.bodyFirst = records.count;
}

function exceptHeader(rule: Reduction): void {
  rule.assignAfter(Token.kwAs, Role.target);
  const type = rule.find(Token.kwAs) - 1;
  if (type > 0 && rule.kind(type) === Kind.Tuple && rule.records.variant(rule.record(type)) !== BRACKETED) {
    rule.report(rule.start(type), "multiple exception types must be parenthesized when using 'as'");
  }
}

export const statementLowerings: Lowerings = {
  ExpressionStatement: (rule) => rule.node(Kind.Expr),
  AssignStatement: assignment,
  UpdateStatement: update,
  AnnotatedStatement: annotated,
  DeleteStatement: deletion,
  PassStatement: (rule) => rule.node(Kind.Pass),
  BreakStatement: (rule) => rule.node(Kind.Break),
  ContinueStatement: (rule) => rule.node(Kind.Continue),
  ReturnStatement: (rule) => rule.node(Kind.Return),
  RaiseStatement: (rule) => rule.node(Kind.Raise),
  AssertStatement: (rule) => rule.node(Kind.Assert),
  ScopeStatement: (rule) => rule.node(rule.token(0) === Token.kwGlobal ? Kind.Global : Kind.Nonlocal),
  ImportStatement: importStatement,
  Alias: (rule) => {
    rule.assignAfter(Token.kwAs, Role.target);
    rule.node(Kind.Alias, Number(rule.find(Token.dot) >= 0));
  },
  StarAlias: (rule) => rule.node(Kind.Alias),
  TypeDefinition: (rule) => {
    makeTarget(rule, rule.record(1), Use.store);
    rule.node(Kind.TypeAlias);
  },
  Decorator: (rule) => rule.node(Kind.Decorator),
  WithItem: (rule) => {
    if (rule.length > 1) makeTarget(rule, rule.record(2), Use.store);
    rule.node(Kind.WithItem);
  },
  Header: header,
};
