/** Statements and expressions that may stand only in some places. */
import { Kind, type Records, Role } from "../records.ts";
import { isComprehensionKind, type Path } from "./path.ts";

const IN_EXCEPT_STAR = "'break', 'continue' and 'return' cannot appear in an except* block";

/** Why the path's current record cannot stand where it does. */
export function placeFault(path: Path): string | undefined {
  switch (path.kind(0)) {
    case Kind.Return:
      return returnFault(path);
    case Kind.Break:
      return jumpFault(path, "'break' outside loop");
    case Kind.Continue:
      return jumpFault(path, "'continue' not properly in loop");
    case Kind.Yield:
    case Kind.YieldFrom:
      return typeScopeFault(path, "yield expression") ?? yieldFault(path);
    case Kind.Await:
      return typeScopeFault(path, "await expression") ?? asyncFault(path, "'await'");
    case Kind.NamedExpr:
      return typeScopeFault(path, "named expression");
    case Kind.For:
      return asyncFault(path, "'async for'");
    case Kind.With:
      return asyncFault(path, "'async with'");
    case Kind.ComprehensionFor:
      return asyncFault(path, "asynchronous comprehension");
    default: {
      const isStar = path.records.size(path.at(0) - 1) === 1;
      return isStar && path.scope(0) >= 0 ? "import * only allowed at module level" : undefined;
    }
  }
}

function isAsyncFunction(path: Path, up: number): boolean {
  return up >= 0 && path.kind(up) === Kind.FunctionDef && path.records.variant(path.at(up)) === 1;
}

function isExceptStar(path: Path, up: number): boolean {
  return path.kind(up) === Kind.ExceptHandler && path.records.variant(path.at(up + 1)) === 1;
}

function returnFault(path: Path): string | undefined {
  for (let up = 1; up < path.length && path.kind(up) !== Kind.ClassDef; up++) {
    if (path.kind(up) === Kind.FunctionDef) return undefined;
    if (isExceptStar(path, up)) return IN_EXCEPT_STAR;
  }
  return "'return' outside function";
}

/** The path is at a `return`. */
export function returnsFromAsyncGenerator(path: Path): boolean {
  const scope = path.scope(0);
  return isAsyncFunction(path, scope) && path.records.size(path.at(0)) > 1 && isGenerator(path.records, path.at(scope));
}

/** The last function asked about, since its `return`s are checked one after another. */
const lastAsked = new WeakMap<Records, { definition: number; answer: boolean }>();

function isGenerator(records: Records, definition: number): boolean {
  const last = lastAsked.get(records);
  if (last?.definition === definition) return last.answer;
  let answer = false;
  for (let record = definition - 1; !answer && records.kind(record) !== Kind.Body; record--) {
    const kind = records.kind(record);
    if (kind === Kind.FunctionDef || kind === Kind.ClassDef || kind === Kind.Lambda) record = records.first(record);
    else answer = kind === Kind.Yield;
  }
  lastAsked.set(records, { definition, answer });
  return answer;
}

function jumpFault(path: Path, outside: string): string | undefined {
  for (let up = 1; up < path.length; up++) {
    const kind = path.kind(up);
    if (kind === Kind.FunctionDef || kind === Kind.ClassDef) break;
    if ((kind === Kind.For || kind === Kind.While) && path.records.role(path.at(up - 1)) === Role.body)
      return undefined;
    if (isExceptStar(path, up)) return IN_EXCEPT_STAR;
  }
  return outside;
}

function yieldFault(path: Path): string | undefined {
  const scope = path.scope(0);
  const word = path.kind(0) === Kind.Yield ? "'yield'" : "'yield from'";
  if (scope < 0 || path.kind(scope) === Kind.ClassDef) return `${word} outside function`;
  if (path.kind(scope) === Kind.GeneratorExp) return "'yield' inside generator expression";
  if (isComprehensionKind(path.kind(scope))) return "'yield' inside comprehension";
  return path.kind(0) === Kind.YieldFrom && isAsyncFunction(path, scope) ? `${word} inside async function` : undefined;
}

function asyncFault(path: Path, what: string): string | undefined {
  let scope = path.scope(0);
  // A generator expression that awaits is an async generator, and may stand anywhere.
  for (; scope >= 0 && isComprehensionKind(path.kind(scope)); scope = path.scope(scope)) {
    if (path.kind(scope) === Kind.GeneratorExp) return undefined;
  }
  return isAsyncFunction(path, scope) ? undefined : `${what} outside async function`;
}

/** The scopes of PEP 695 are functions in disguise, which these expressions would give away. */
function typeScopeFault(path: Path, what: string): string | undefined {
  const { records } = path;
  let isAnnotation = false;
  for (let up = 1; up < path.length; up++) {
    const kind = path.kind(up);
    const child = path.at(up - 1);
    if (kind === Kind.Lambda && records.kind(child) !== Kind.Parameters) break;
    if (kind === Kind.GeneratorExp && path.kind(0) === Kind.Await) break;
    if (kind === Kind.TypeParam) return `${what} cannot be used within a type parameter`;
    if (kind === Kind.TypeAlias) return `${what} cannot be used within a type alias`;
    if (kind === Kind.Parameter || kind === Kind.FunctionDef) isAnnotation ||= records.role(child) === Role.annotation;
    if (kind < Kind.Expr) continue;
    const isInScope = kind === Kind.ClassDef ? records.kind(child) !== Kind.Decorator : isAnnotation;
    const isGeneric = isInScope && records.children(path.at(up)).some((each) => records.kind(each) === Kind.TypeParam);
    return isGeneric ? `${what} cannot be used within the definition of a generic` : undefined;
  }
  return undefined;
}
