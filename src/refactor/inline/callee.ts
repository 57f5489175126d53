/** The function that is inlined: its body, and what keeps a body from standing anywhere else. */

import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { swallowsExceptions } from "../../semantics/effects/callees.ts";
import type { Point } from "../../semantics/effects/routes.ts";
import { frameReadersIn } from "../../semantics/flow/frame-readers.ts";
import { fallsThrough, jumpsOutOf, suspensionsIn } from "../../semantics/flow/range.ts";
import { reachingBindings } from "../../semantics/flow/reaching.ts";
import { isInAnnotation, lastName, tokensIn } from "../../semantics/scopes/annotations.ts";
import { type Scope, scopeInside, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { isRead, isVariableToken, tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, Expression, FunctionDef, NameToken, NodeOf, Return, Statement } from "../../syntax/ast.ts";
import { ancestors, contains, enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";

/** A body that is one expression, or a choice between such. */
export type Result =
  | { readonly kind: "value"; readonly value: Expression | undefined }
  | { readonly kind: "choice"; readonly test: Expression; readonly yes: Result; readonly no: Result };

/** A local that is assigned once, at the top of the body. */
export interface Shorthand {
  readonly variable: Variable;
  readonly value: Expression;
}

const PLAIN_DECORATORS = /^(staticmethod|classmethod|property|override|final|no_type_check)$/;

export class Callee {
  /** Without the docstring, `pass`, `global` and `nonlocal`. */
  readonly body: readonly Statement[];
  readonly declarations: readonly NodeOf<"Global" | "Nonlocal">[];
  readonly scope: Scope;
  readonly tokens: readonly NameToken[];
  readonly returns: readonly Return[];
  readonly isGenerator: boolean;
  /** The moment at which the arguments have been worked out. */
  readonly start: Point;

  constructor(readonly fn: FunctionDef) {
    const [first] = fn.body;
    if (!first) throw new Error("A function that parses has a body.");
    const isFiller = (each: Statement) =>
      each.kind === "Pass" || (each.kind === "Expr" && each.value.kind === "Constant");
    this.declarations = fn.body.filter((each) => each.kind === "Global" || each.kind === "Nonlocal");
    this.body = fn.body.filter((each) => !isFiller(each) && each.kind !== "Global" && each.kind !== "Nonlocal");
    this.scope = scopeInside(fn);
    this.tokens = this.body.flatMap(tokensIn);
    this.returns = jumpsOutOf(fn.body).filter((jump) => jump.kind === "Return");
    this.isGenerator = suspensionsIn(fn.body).yields.length > 0;
    this.start = { side: "before", statement: first };
  }

  /** The body as one expression, after any shorthands. */
  get asExpression(): { shorthands: Shorthand[]; result: Result } | undefined {
    const shorthands: Shorthand[] = [];
    for (const statement of this.body) {
      const targets =
        statement.kind === "Assign" ? statement.targets : statement.kind === "AnnAssign" ? [statement.target] : [];
      const variable = targets.length === 1 && targets[0]?.kind === "Name" ? variableOf(targets[0]) : undefined;
      const value = "value" in statement ? statement.value : undefined;
      if (!value || variable?.scope !== this.scope || variable.bindings.length > 1) break;
      shorthands.push({ variable, value });
    }
    const result = resultOf(this.body.slice(shorthands.length));
    return result && !this.isGenerator ? { shorthands, result } : undefined;
  }

  /** The names that the body takes from outside itself. */
  get outerNames(): Set<string> {
    const isOuter = (scope: Scope | undefined) => !scope || scope.kind === "module" || !contains(this.fn, scope.node);
    return new Set(
      this.tokens.filter((token) => isVariableToken(token) && isOuter(variableOf(token)?.scope)).map(({ id }) => id),
    );
  }

  /** The calls of `super()` with no arguments, which read the first parameter. */
  get bareSupers(): Call[] {
    const names = this.tokens.filter(
      (token) => token.kind === "Name" && token.id === "super" && enclosing(token, "FunctionDef") === this.fn,
    );
    return names.flatMap(({ parent }) => (parent.kind === "Call" && parent.args.length === 0 ? parent : []));
  }

  /** Where the body reads a variable, in order. */
  readsOf(variable: Variable): Expression[] {
    const reads: Expression[] = tokensOf(variable).filter(isRead);
    const isFirst = variable.bindings[0]?.node === this.fn.params.items[0];
    return isFirst ? [...reads, ...this.bareSupers].sort((a, b) => a.start - b.start) : reads;
  }
}

function resultOf([first, ...rest]: readonly Statement[]): Result | undefined {
  if (!first || first.kind === "Return") return { kind: "value", value: first?.value };
  if (first.kind !== "If" || fallsThrough(first.body)) return undefined;
  const [yes, no] = [resultOf(first.body), resultOf([...first.orelse, ...rest])];
  return yes && no && { kind: "choice", test: first.test, yes, no };
}

function mayReadUnbound({ scope }: Callee): boolean {
  return [...scope.variables.values()].some((variable) =>
    tokensOf(variable).some((token) => isRead(token) && reachingBindings(variable, token).mayBeUnbound),
  );
}

export function refuseCallee(snapshot: Snapshot, callee: Callee): Refusal | undefined {
  const { fn, tokens } = callee;
  const name = `\`${fn.name.id}\``;
  const decorator = fn.decorators.find(({ value }) => !PLAIN_DECORATORS.test(lastName(value) ?? ""));
  if (decorator) return refuse(`What ${quote(decorator)} does for ${name} would be lost.`, decorator);
  if (fileOf(fn).path.endsWith(".pyi")) return refuse(`${name} has only a stub, and no body.`, fn.name);
  const [reader] = frameReadersIn(fn.body);
  if (reader) return refuse(`${quote(reader)} would see the variables of the caller, not those of ${name}.`, reader);
  // The flow graph tells such managers by name only, so it may see no path past these returns.
  const swallower = callee.returns
    .flatMap((each) => [...ancestors(each)])
    .flatMap((node) => (node.kind === "With" && contains(fn, node) ? node.items : []))
    .find(({ value }) => swallowsExceptions(snapshot, value));
  if (swallower)
    return refuse(
      `${quote(swallower)} may swallow an exception, and ${name} would then miss its \`return\`.`,
      swallower,
    );
  for (const token of tokens) {
    if (
      token.kind === "Name" &&
      variableOf(token)?.scope === callee.scope.parent &&
      callee.scope.parent?.kind === "type_params" &&
      !isInAnnotation(token)
    )
      return refuse(`The type parameter \`${token.id}\` exists only inside ${name}.`, token);
    if (/^(NameError|UnboundLocalError)$/.test(token.id) && mayReadUnbound(callee))
      return refuse(`${name} counts on a variable that has no value, and in the caller it may keep an old one.`, token);
    const { parent } = token;
    if ((parent.kind === "Global" || parent.kind === "Nonlocal") && scopeOf(parent) === callee.scope)
      return refuse(`Move ${quote(parent)} to the top of ${name} first.`, parent);
  }
  return undefined;
}
