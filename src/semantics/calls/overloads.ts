/** Which of a function's `@overload`s a call means. */
import type { Expression, FunctionDef, Parameter } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import { type Arguments, allArguments, type Operand } from "../inference/context.ts";
import { stubOfFunction } from "../inference/declarations.ts";
import { alternativesOf, declaredType, subscriptItems, variablesNamedBy } from "../inference/declared.ts";
import { operandType } from "../inference/expressions.ts";
import { liveBindings } from "../inference/stubs.ts";
import { fits } from "../inference/unify.ts";
import type { FunctionValue } from "../inference/values.ts";
import { memoized } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf } from "../scopes/scope.ts";
import { matchArguments } from "./arguments.ts";

export function isOverload(fn: FunctionDef): boolean {
  return fn.decorators.some(({ value }) => lastName(value) === "overload");
}

/** The `@overload`s of the function's name, in its own file or else in its stub. */
export const overloadsOf = memoized((snapshot, fn: FunctionDef): readonly FunctionDef[] => {
  const variable = scopeOf(fn).lookup(fn.name.id);
  const own = (variable ? liveBindings(snapshot, variable) : []).flatMap(({ node }) =>
    node.kind === "FunctionDef" && isOverload(node) ? node : [],
  );
  const stub = own.length === 0 ? stubOfFunction(snapshot, fn) : undefined;
  return stub ? overloadsOf(snapshot, stub) : own;
});

type Fit = "yes" | "maybe" | "no";

/** The source text of each constant that an annotation allows, if it allows nothing else. */
function literalsOf(snapshot: Snapshot, node: Expression, depth = 0): string[] | undefined {
  const found: string[] = [];
  for (const each of alternativesOf(node)) {
    let inner: string[] | undefined;
    if (each.kind === "Constant" && each.type === "None") inner = ["None"];
    else if (each.kind === "Subscript" && lastName(each.value) === "Literal")
      inner = subscriptItems(each.slice).map((item) => constantText(item) ?? "");
    else if (depth < 4) {
      const alias = variablesNamedBy(snapshot, each)[0]?.bindings[0]?.node;
      inner = alias?.kind === "AnnAssign" && alias.value ? literalsOf(snapshot, alias.value, depth + 1) : undefined;
    }
    if (!inner) return undefined;
    found.push(...inner);
  }
  return found;
}

function constantText(node: Expression): string | undefined {
  if (node.kind === "UnaryOp" && node.operand.kind === "Constant") return node.op + node.operand.value;
  return node.kind === "Constant" ? (node.type === "str" ? `"${node.value}` : node.value) : undefined;
}

function fitOf(snapshot: Snapshot, { annotation }: Parameter, operand: Operand): Fit {
  const formal = declaredType(snapshot, annotation);
  if (!annotation || formal.isOpen) return "yes";
  const literals = literalsOf(snapshot, annotation);
  const written = literals && "node" in operand ? constantText(operand.node) : undefined;
  if (literals && written !== undefined) return literals.includes(written) ? "yes" : "no";
  const { values, isOpen } = operandType(operand);
  const fitting = values.filter((value) => formal.values.some((each) => fits(snapshot, each, value)));
  if (fitting.length === values.length && !isOpen) return literals?.some((each) => each !== "None") ? "maybe" : "yes";
  return fitting.length > 0 || isOpen ? "maybe" : "no";
}

/** Each argument with the parameter that takes it, or undefined if they can't be matched up. */
function pairsOf(fn: FunctionDef, args: Arguments): Map<Operand, Parameter> | undefined {
  const { given, extraPositional, extraKeywords, isMismatch } = matchArguments(fn.params, args, 0);
  if (isMismatch) return undefined;
  const pairs = new Map([...given].map(([parameter, operand]) => [operand, parameter]));
  for (const parameter of fn.params.items) {
    const extra = parameter.mode === "star" ? extraPositional : parameter.mode === "double_star" ? extraKeywords : [];
    for (const operand of extra) pairs.set(operand, parameter);
  }
  return pairs;
}

const annotationText = (parameter: Parameter | undefined) => parameter?.annotation && textOf(parameter.annotation);

/** The overloads that a call may mean: the first that surely fits, and those before it that may. */
export function signaturesFor({ receiver }: FunctionValue, fn: FunctionDef, given: Arguments): readonly FunctionDef[] {
  const { snapshot } = given.context;
  const overloads = overloadsOf(snapshot, fn);
  if (overloads.length <= 1) return [overloads[0] ?? fn];
  const args = allArguments({ receiver, args: given });
  const candidates = overloads.flatMap((each) => {
    const pairs = pairsOf(each, args);
    return pairs ? { each, pairs } : [];
  });
  const chosen: FunctionDef[] = [];
  for (const [index, { each, pairs }] of candidates.entries()) {
    if (index === candidates.length - 1 && chosen.length === 0) return [each];
    const rivals = candidates.slice(chosen.length > 0 ? 0 : index);
    let fit: Fit = args.hasStar || args.hasDoubleStar ? "maybe" : "yes";
    for (const [operand, parameter] of pairs) {
      // An argument that all the candidates declare alike can't tell them apart, so it need not be typed.
      if (
        fit === "no" ||
        rivals.every((other) => annotationText(other.pairs.get(operand)) === annotationText(parameter))
      )
        continue;
      const own = fitOf(snapshot, parameter, operand);
      if (own !== "yes") fit = own;
    }
    if (fit !== "no") chosen.push(each);
    if (fit === "yes") break;
  }
  return chosen.length > 0 ? chosen : overloads.slice(0, 1);
}

/** False when the function's annotations rule the arguments out. */
export function mayAccept({ node, receiver }: FunctionValue, given: Arguments): boolean {
  if (node.kind === "Lambda") return true;
  const { snapshot } = given.context;
  const overloads = overloadsOf(snapshot, node);
  const args = allArguments({ receiver, args: given });
  return (overloads.length > 0 ? overloads : [node]).some((fn) => {
    const pairs = pairsOf(fn, args);
    return pairs && [...pairs].every(([operand, parameter]) => fitOf(snapshot, parameter, operand) !== "no");
  });
}
