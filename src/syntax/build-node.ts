/** Makes the node of one record. The order of fields matters, since each takes the next children. */
import type {
  Decorator,
  ExceptHandler,
  Expression,
  Identifier,
  MatchKeyword,
  MatchSingleton,
  Name,
  Node,
  Pattern,
  Statement,
  TypeParam,
} from "./ast.ts";
import { buildExpression, isKeyword, isPositional, pick } from "./build-expression.ts";
import type { Decoder } from "./decode.ts";
import { ClassNode, FunctionNode, ORPHAN as parent } from "./lazy-nodes.ts";
import { BINARY_OPERATORS, Kind, PARAMETER_MODES, Role } from "./records.ts";
import { isExpression, isPattern } from "./walk.ts";

export function buildNode(from: Decoder, kind: Kind, record: number): Node {
  const { records } = from;
  const build = kind < Kind.Parameters ? buildExpression : kind < Kind.Expr ? clauseOrPattern : statement;
  return build(from, kind, records.variant(record), records.start(record), records.end(record));
}

function clauseOrPattern(from: Decoder, kind: Kind, variant: number, start: number, end: number): Node {
  switch (kind) {
    case Kind.Parameters:
      return { kind: "Parameters", start, end, parent, items: from.rest() };
    case Kind.Parameter: {
      const mode = pick(PARAMETER_MODES, variant);
      const name = from.one<Identifier>();
      const annotation = from.maybeIn<Expression>(Role.annotation);
      return { kind: "Parameter", start, end, parent, mode, name, annotation, default: from.maybe() };
    }
    case Kind.TypeParam: {
      const name = from.one<Identifier>();
      const bound = from.maybeIn<Expression>(Role.annotation);
      return { kind: "TypeParam", start, end, parent, stars: variant as 0 | 1 | 2, name, bound, default: from.maybe() };
    }
    case Kind.Decorator:
      return { kind: "Decorator", start, end, parent, value: from.one() };
    case Kind.Alias:
      return { kind: "Alias", start, end, parent, name: from.allIn(Role.none), asname: from.maybe() };
    case Kind.WithItem:
      return { kind: "WithItem", start, end, parent, value: from.one(), target: from.maybe() };
    case Kind.ExceptHandler: {
      const type = from.maybeIn<Expression>(Role.none);
      return { kind: "ExceptHandler", start, end, parent, type, name: from.maybeIn(Role.target), body: from.rest() };
    }
    case Kind.MatchCase: {
      const pattern = from.one<Pattern>();
      return { kind: "MatchCase", start, end, parent, pattern, guard: from.maybeIn(Role.guard), body: from.rest() };
    }
    case Kind.MatchValue:
      return { kind: "MatchValue", start, end, parent, value: from.one() };
    case Kind.MatchSingleton:
      return {
        kind: "MatchSingleton",
        start,
        end,
        parent,
        value: from.text.slice(start, end) as MatchSingleton["value"],
      };
    case Kind.MatchSequence:
      return { kind: "MatchSequence", start, end, parent, patterns: from.rest() };
    case Kind.MatchMapping: {
      const keys = from.where<Expression>(isExpression);
      const patterns = from.where<Pattern>(isPattern);
      const [rest] = from.where<Identifier>((node) => node.kind === "Identifier");
      return { kind: "MatchMapping", start, end, parent, keys, patterns, rest };
    }
    case Kind.MatchClass: {
      const cls = from.one<Expression>();
      const keywords = from.where<MatchKeyword>((node) => node.kind === "MatchKeyword");
      return { kind: "MatchClass", start, end, parent, cls, patterns: from.where(isPattern), keywords };
    }
    case Kind.MatchKeyword:
      return { kind: "MatchKeyword", start, end, parent, name: from.one(), pattern: from.one() };
    case Kind.MatchStar:
      return { kind: "MatchStar", start, end, parent, name: from.maybe() };
    case Kind.MatchAs:
      return { kind: "MatchAs", start, end, parent, pattern: from.maybeIn(Role.value), name: from.maybe() };
    default:
      return { kind: "MatchOr", start, end, parent, patterns: from.rest() };
  }
}

function statement(from: Decoder, kind: Kind, variant: number, start: number, end: number): Node {
  const isAsync = variant === 1;
  switch (kind) {
    case Kind.Expr:
      return { kind: "Expr", start, end, parent, value: from.one() };
    case Kind.Assign:
      return { kind: "Assign", start, end, parent, targets: from.allIn(Role.target), value: from.one() };
    case Kind.AugAssign: {
      const op = pick(BINARY_OPERATORS, variant);
      return { kind: "AugAssign", start, end, parent, target: from.one(), op, value: from.one() };
    }
    case Kind.AnnAssign:
      return { kind: "AnnAssign", start, end, parent, target: from.one(), annotation: from.one(), value: from.maybe() };
    case Kind.Return:
      return { kind: "Return", start, end, parent, value: from.maybe() };
    case Kind.Delete:
      return { kind: "Delete", start, end, parent, targets: from.rest() };
    case Kind.Raise:
      return { kind: "Raise", start, end, parent, exception: from.maybe(), cause: from.maybe() };
    case Kind.Assert:
      return { kind: "Assert", start, end, parent, test: from.one(), message: from.maybe() };
    case Kind.Import:
      return { kind: "Import", start, end, parent, names: from.rest() };
    case Kind.ImportFrom: {
      const module = from.allOf<Identifier>("Identifier");
      return { kind: "ImportFrom", start, end, parent, level: variant, module, names: from.rest() };
    }
    case Kind.Global:
      return { kind: "Global", start, end, parent, names: from.rest() };
    case Kind.Nonlocal:
      return { kind: "Nonlocal", start, end, parent, names: from.rest() };
    case Kind.TypeAlias: {
      const name = from.one<Name>();
      return { kind: "TypeAlias", start, end, parent, name, typeParams: from.allOf("TypeParam"), value: from.one() };
    }
    case Kind.Pass:
      return { kind: "Pass", start, end, parent };
    case Kind.Break:
      return { kind: "Break", start, end, parent };
    case Kind.Continue:
      return { kind: "Continue", start, end, parent };
    case Kind.If: {
      const test = from.one<Expression>();
      return {
        kind: "If",
        start,
        end,
        parent,
        isElif: variant === 1,
        test,
        body: from.allIn(Role.body),
        orelse: from.rest(),
      };
    }
    case Kind.For: {
      const target = from.one<Expression>();
      const iter = from.one<Expression>();
      return {
        kind: "For",
        start,
        end,
        parent,
        isAsync,
        target,
        iter,
        body: from.allIn(Role.body),
        orelse: from.rest(),
      };
    }
    case Kind.While:
      return { kind: "While", start, end, parent, test: from.one(), body: from.allIn(Role.body), orelse: from.rest() };
    case Kind.With:
      return { kind: "With", start, end, parent, isAsync, items: from.allOf("WithItem"), body: from.rest() };
    case Kind.Try: {
      const body = from.allIn<Statement>(Role.body);
      const handlers = from.allOf<ExceptHandler>("ExceptHandler");
      const orelse = from.allIn<Statement>(Role.orelse);
      return { kind: "Try", start, end, parent, isStar: variant === 1, body, handlers, orelse, finalbody: from.rest() };
    }
    case Kind.Match:
      return { kind: "Match", start, end, parent, subject: from.one(), cases: from.rest() };
    default: {
      const decorators = from.allOf<Decorator>("Decorator");
      const name = from.one<Identifier>();
      const typeParams = from.allOf<TypeParam>("TypeParam");
      const body = from.body();
      return kind === Kind.FunctionDef
        ? new FunctionNode(start, end, body, isAsync, decorators, name, typeParams, from.one(), from.maybe())
        : new ClassNode(
            start,
            end,
            body,
            decorators,
            name,
            typeParams,
            from.where(isPositional),
            from.where(isKeyword),
          );
    }
  }
}
