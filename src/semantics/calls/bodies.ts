/** What a function's body returns and yields. */
import type { Expression, FunctionDef, Lambda, Return, Yield, YieldFrom } from "../../syntax/ast.ts";
import { walk } from "../../syntax/walk.ts";
import { flowGraphOf, type Step } from "../flow/graph.ts";
import { allArguments, type Context } from "../inference/context.ts";
import { infer } from "../inference/expressions.ts";
import { hintedResult } from "../inference/hints.ts";
import { iterated } from "../inference/iteration.ts";
import { narrowedByTest, subjectOf } from "../inference/narrowing.ts";
import { observedOutcome } from "../inference/observed.ts";
import { solve, sparingly, unionOver } from "../inference/solver.ts";
import { noneType, standardClass } from "../inference/standard.ts";
import { exactInstanceOf, idOf, isNever, isNone, NEVER, opened, type Type, union } from "../inference/values.ts";
import { perObject } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";

const exitsOf = perObject((fn: FunctionDef) => {
  const returns: Return[] = [];
  const yields: (Yield | YieldFrom)[] = [];
  for (const statement of fn.body) {
    walk(statement, (node) => {
      if (node.kind === "Return") returns.push(node);
      else if (node.kind === "Yield" || node.kind === "YieldFrom") yields.push(node);
      return node.kind !== "FunctionDef" && node.kind !== "Lambda" && node.kind !== "ClassDef";
    });
  }
  return { returns, yields };
});

export function isGenerator(fn: FunctionDef): boolean {
  return exitsOf(fn).yields.length > 0;
}

/** The parameter that the step tests with `isinstance` or `is None`. */
const testedParameter = perObject((test: Expression): Expression | undefined => {
  const isTelling = test.kind === "Compare" || (test.kind === "Call" && lastName(test.func) === "isinstance");
  const subject = isTelling ? subjectOf(test) : undefined;
  return subject?.kind === "Name" && variableOf(subject)?.bindings[0]?.kind === "parameter" ? subject : undefined;
});

/** The steps that follow from the entry when those that fail the test never happen. */
function reachableSteps(fn: FunctionDef, mayHappen: (step: Step) => boolean): Set<Step> {
  const reached = new Set([flowGraphOf(fn).entry]);
  for (const { successors } of reached)
    for (const next of successors) if (!reached.has(next) && mayHappen(next)) reached.add(next);
  return reached;
}

const liveSteps = perObject((fn: FunctionDef) => reachableSteps(fn, () => true));

const testsParameters = perObject((fn: FunctionDef) =>
  [...liveSteps(fn)].some(({ event }) => event.kind === "test" && testedParameter(event.node)),
);

/** The steps that the arguments of this call don't rule out. */
function stepsOfCall(context: Context, fn: FunctionDef): Set<Step> {
  if (!context.invocation || !testsParameters(fn)) return liveSteps(fn);
  return reachableSteps(fn, ({ event }) => {
    const subject = event.kind === "test" ? testedParameter(event.node) : undefined;
    if (event.kind !== "test" || !subject) return true;
    const type = sparingly(() => infer(context, subject), 0.3);
    return type.isOpen || !isNever(narrowedByTest(context, type, event.node, event.outcome));
  });
}

/** Its body only stands in for those of subclasses, or for code that is not Python. */
function isPlaceholder({ body }: FunctionDef): boolean {
  return body.every((each) => each.kind === "Pass" || (each.kind === "Expr" && each.value.kind === "Constant"));
}

export function returnedType(context: Context, fn: FunctionDef | Lambda): Type {
  if (fn.kind === "Lambda") return infer(context, fn.body);
  const { snapshot, invocation } = context;
  return solve(context.table, fn, () => {
    const graph = flowGraphOf(fn);
    const { returns } = exitsOf(fn);
    const reached = returns.length + (graph.end ? 1 : 0) > 1 ? stepsOfCall(context, fn) : liveSteps(fn);
    const live = returns.filter((each) => graph.steps.get(each)?.some((step) => reached.has(step)));
    const none = (graph.end && reached.has(graph.end)) || live.some(({ value }) => !value) ? noneType(snapshot) : NEVER;
    const returned = unionOver(live, ({ value }) => (value ? infer(context, value) : NEVER));
    const type = opened(union([returned, none]), isPlaceholder(fn));
    if (!type.isOpen && !type.values.every(isNone)) return type;
    const seen = observedOutcome(snapshot, fn, "result", invocation && allArguments(invocation));
    return union([type, isGenerator(fn) ? NEVER : hintedResult(snapshot, fn), seen]);
  });
}

export function yieldedType(context: Context, fn: FunctionDef): Type {
  const { snapshot, invocation } = context;
  return solve(context.table, `yield ${idOf(fn)}`, () => {
    const type = unionOver(exitsOf(fn).yields, ({ kind, value }) => {
      if (!value) return noneType(snapshot);
      return kind === "Yield" ? infer(context, value) : iterated(context, infer(context, value));
    });
    if (!type.isOpen) return type;
    const hinted = iterated(context, hintedResult(snapshot, fn));
    return union([type, hinted, observedOutcome(snapshot, fn, "yields", invocation && allArguments(invocation))]);
  });
}

/** What calling the function gives, with its body run in `context`. */
export function bodyResult(context: Context, fn: FunctionDef | Lambda): Type {
  if (fn.kind === "Lambda" || (!fn.isAsync && !isGenerator(fn))) return returnedType(context, fn);
  const name = !fn.isAsync ? "typing.Generator" : isGenerator(fn) ? "typing.AsyncGenerator" : "typing.Coroutine";
  return exactInstanceOf(standardClass(context.snapshot, name), { node: fn, context });
}
