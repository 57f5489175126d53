/** A function's body as a pattern, with its parameters and locals as wildcards, and the places that a call can replace. */
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { obstacleToRepeating, obstacleToSwapping } from "../../semantics/effects/moving.ts";
import { routeWithin } from "../../semantics/effects/order.ts";
import { closureUses } from "../../semantics/flow/closures.ts";
import { VariableFlow } from "../../semantics/flow/liveness.ts";
import { jumpsOutOf, Region, suspensionsIn } from "../../semantics/flow/range.ts";
import {
  equalTrees,
  findExpressions,
  findStatements,
  type MatchOptions,
  matchNode,
  type Run,
} from "../../semantics/matching/match.ts";
import { isInAnnotation, tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { frameOf, tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef, NameToken, Node, Parameter, Statement } from "../../syntax/ast.ts";
import { docstringOf } from "../../syntax/strings.ts";
import { blockOf, contains, enclosing, isExpression, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { meansTheSame } from "../same-meaning.ts";

export interface CallSite {
  /** The statements that go, and the expression that the call replaces. With no expression, the call replaces them. */
  readonly statements: readonly Statement[];
  readonly result: Expression | undefined;
  readonly args: ReadonlyMap<Parameter, Expression>;
}

export class FunctionPattern {
  readonly #options: MatchOptions<Variable>;

  private constructor(
    readonly snapshot: Snapshot,
    readonly fn: FunctionDef,
    /** The body without its docstring and its last `return`. */
    readonly steps: readonly Statement[],
    readonly result: Expression | undefined,
  ) {
    const wildcard = (token: NameToken) => {
      const variable = variableOf(token);
      return variable && variable.scope.kind !== "module" ? variable : undefined;
    };
    this.#options = { wildcard, sameName: (ours, theirs) => meansTheSame(snapshot, ours, theirs) };
  }

  static of(snapshot: Snapshot, fn: FunctionDef): FunctionPattern | Refusal {
    const name = `\`${fn.name.id}\``;
    if (scopeOf(fn).kind !== "module") return refuse(`${name} is not a global function.`, fn.name);
    if (fn.decorators[0]) return refuse(`A call of ${name} also runs ${quote(fn.decorators[0])}.`, fn.decorators[0]);
    const [suspension] = suspensionsIn(fn.body).yields;
    if (suspension || fn.isAsync) return refuse(`A call of ${name} does not run its body.`, suspension ?? fn.name);
    const body = fn.body.slice(docstringOf(fn) ? 1 : 0);
    const last = body.at(-1);
    const early = jumpsOutOf(body).find((jump) => jump !== last);
    if (early) return refuse(`${name} may return before its end.`, early);
    const starred = fn.params.items.find(
      ({ mode, name }) => mode.endsWith("star") && tokensOf(variableOf(name) as Variable).length > 1,
    );
    if (starred) return refuse(`No piece of code can stand for ${quote(starred)}.`, starred);
    const result = last?.kind === "Return" ? last.value : undefined;
    const steps = last?.kind === "Return" ? body.slice(0, -1) : body;
    const isEmpty =
      steps.every(({ kind }) => kind === "Pass") &&
      (!result || (result.kind === "Name" && variableOf(result)?.scope.node === fn));
    return isEmpty
      ? refuse(`${name} does nothing that other code could match.`, fn.name)
      : new FunctionPattern(snapshot, fn, steps, result);
  }

  /** Attributes, keywords and builtins of the body, which any file that matches must mention. */
  get words(): string[] {
    const plain = (token: NameToken) =>
      token.kind === "Identifier" && (token.parent.kind === "Attribute" || token.parent.kind === "Keyword");
    return [...this.steps, ...(this.result ? [this.result] : [])]
      .flatMap(tokensIn)
      .filter(plain)
      .map(({ id }) => id);
  }

  /** The places in `file` where a call does the same. They don't overlap. */
  sitesIn(file: SourceFile): CallSite[] {
    const { steps, result } = this;
    const sites: CallSite[] = [];
    const take = (site: CallSite | undefined) => site !== undefined && sites.push(site) > 0;
    if (steps.length > 0)
      findStatements(steps, file.module, this.#options, ({ found, counterparts }) =>
        take(this.#atRun(found, counterparts)),
      );
    for (const { found, counterparts } of steps.length === 0 && result
      ? findExpressions(result, file.module, this.#options)
      : []) {
      const isRead =
        !("context" in found && found.context !== "load") &&
        !isInAnnotation(found) &&
        !enclosing(found, "MatchValue", "MatchMapping");
      const isDocstring = found.kind === "Constant" && found.parent.kind === "Expr";
      const last = sites.at(-1)?.result;
      if (isRead && !isDocstring && !(last && contains(last, found))) take(this.#site([], found, counterparts));
    }
    return sites;
  }

  #atRun(run: Run, counterparts: ReadonlyMap<Node, Node>): CallSite | undefined {
    if (frameOf(scopeOf(run[0])).kind === "class") return undefined;
    if (!this.result) return this.#site(run, undefined, counterparts);
    const block = blockOf(run[0]);
    const next = block[block.indexOf(run[0]) + run.length];
    const value =
      next?.kind === "Assign" || next?.kind === "AnnAssign" || next?.kind === "Return" || next?.kind === "Expr"
        ? next.value
        : undefined;
    const rest = value && matchNode(this.result, value, this.#options);
    return rest && this.#site(run, value, new Map([...counterparts, ...rest.counterparts]));
  }

  #site(
    statements: readonly Statement[],
    result: Expression | undefined,
    counterparts: ReadonlyMap<Node, Node>,
  ): CallSite | undefined {
    const { fn } = this;
    const whole: readonly Node[] = [...statements, ...(result ? [result] : [])];
    if (whole.some((node) => enclosing(node, "FunctionDef") === fn)) return undefined;
    const taken = new Map<Variable, Node[]>();
    for (const [ours, theirs] of counterparts) {
      const variable = (ours.kind === "Name" || ours.kind === "Identifier") && this.#options.wildcard?.(ours);
      if (variable) taken.set(variable, [...(taken.get(variable) ?? []), theirs]);
    }
    const args = new Map<Parameter, Expression>();
    const locals = new Set<Variable>();
    for (const [variable, [first, ...others]] of taken) {
      if (!first || others.some((other) => !equalTrees(first, other))) return undefined;
      const parameter = variable.scope === scopeInside(fn) ? variable.bindings[0]?.node : undefined;
      if (parameter?.kind === "Parameter" && isExpression(first)) args.set(parameter, first);
      if (parameter?.kind === "Parameter" && variable.bindings.length === 1) continue;
      const local = first.kind === "Name" || first.kind === "Identifier" ? variableOf(first) : undefined;
      if (!local || locals.has(local) || !staysInside(local, statements, result, parameter?.kind === "Parameter"))
        return undefined;
      locals.add(local);
    }
    if (fn.params.items.some((each) => !args.has(each) && !each.default && !each.mode.endsWith("star")))
      return undefined;
    const places = (parameter: Parameter) =>
      (taken.get(variableOf(parameter.name) as Variable) ?? []).filter(isExpression);
    const ordered = fn.params.items.filter((each) => args.has(each));
    const fits = ordered.every((parameter, index) => {
      const isRebound = variableOf(parameter.name)?.bindings.length !== 1;
      return isRebound || this.#canGoFirst(places(parameter), whole, locals, ordered.slice(index + 1).flatMap(places));
    });
    return fits ? { statements, result, args } : undefined;
  }

  /** An argument is evaluated once, before the body and the `later` arguments. */
  #canGoFirst(
    uses: readonly Expression[],
    whole: readonly Node[],
    locals: ReadonlySet<Variable>,
    later: readonly Expression[],
  ): boolean {
    const { snapshot } = this;
    const [first] = uses;
    if (!first || variableTokensIn(first).some((token) => locals.has(variableOf(token) as Variable))) return false;
    if (first.kind === "Constant") return true;
    const isLocal = first.kind === "Name" && variableOf(first)?.scope.kind !== "module";
    if (uses.length > 1 && obstacleToRepeating(snapshot, first, uses)) return false;
    return uses.every((use) => {
      const index = whole.findIndex((node) => contains(node, use));
      const holder = whole[index];
      const { before, barriers } = holder ? routeWithin(holder, use) : { before: [], barriers: [] };
      if (
        barriers.some(({ kind }) => kind === "deferred") ||
        (first.kind !== "Name" && use === first && barriers.length > 0)
      )
        return false;
      const crossed = [...whole.slice(0, index), ...before, ...later.filter((other) => other.start < use.start)];
      return isLocal || crossed.every((node) => !obstacleToSwapping(snapshot, first, node));
    });
  }
}

/** Nothing outside the matched code sees what it leaves in `local`, and it reads no earlier value unless that is passed. */
function staysInside(
  local: Variable,
  statements: readonly Statement[],
  result: Expression | undefined,
  isPassed: boolean,
): boolean {
  const whole: readonly Node[] = [...statements, ...(result ? [result] : [])];
  const isInside = (token: Node) => whole.some((node) => contains(node, token));
  const [first, ...rest] = statements;
  if (!first || local.scope.kind === "comprehension" || isInside(local.scope.node))
    return tokensOf(local).every(isInside);
  if (local.scope !== frameOf(scopeOf(first)) || !closureUses(local).every(isInside)) return false;
  const last = result && statementOf(result);
  const flow = new VariableFlow(new Region([first, ...rest]), local);
  if ((flow.readOfEarlierValue && !isPassed) || flow.readAfterRaise) return false;
  if (!last) return !flow.readAfter;
  // The last statement may assign the result to one of the locals.
  const isTarget =
    last.kind === "Assign" && last.targets.some((target) => target.kind === "Name" && variableOf(target) === local);
  const elsewhere = tokensOf(local).some(
    (token) => contains(last, token) && !isInside(token) && !(token.kind === "Name" && token.context === "store"),
  );
  return !elsewhere && (isTarget || !new VariableFlow(new Region([first, ...rest, last]), local).readAfter);
}
