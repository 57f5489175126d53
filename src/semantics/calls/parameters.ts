/** What a parameter holds: in one call, or over all the calls in the project. */

import type { FunctionDef, Lambda, Parameter } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { methodKind } from "../classes/members.ts";
import { type Arguments, allArguments, argumentsOf, type Context } from "../inference/context.ts";
import { declaredForParameter } from "../inference/declarations.ts";
import { tupleOf } from "../inference/declared.ts";
import { infer, operandType } from "../inference/expressions.ts";
import { variablesIn } from "../inference/generics.ts";
import { hintedParameter } from "../inference/hints.ts";
import { observedArgument } from "../inference/observed.ts";
import { AFTERTHOUGHT, sparingly, unionOver } from "../inference/solver.ts";
import { standardClass, standardInstance } from "../inference/standard.ts";
import { instanceOf, isNone, NEVER, only, opened, type Type, UNKNOWN, union } from "../inference/values.ts";
import { concrete } from "../inference/variables.ts";
import { scopeOf } from "../scopes/scope.ts";
import { tokensOf } from "../scopes/variables.ts";
import { isPositional, matchArguments } from "./arguments.ts";
import { passedToCallback } from "./callbacks.ts";
import { fixtureType } from "./fixtures.ts";
import { type CallSite, findSites } from "./sites.ts";

type Callable = FunctionDef | Lambda;

/** `self` or `cls`, if the parameter is one. */
function receiverType({ snapshot }: Context, fn: Callable, parameter: Parameter): Type | undefined {
  const owner = scopeOf(fn).node;
  if (fn.params.items[0] !== parameter || !isPositional(parameter) || owner.kind !== "ClassDef") return undefined;
  const kind = methodKind(snapshot, fn);
  const isNew = fn.kind === "FunctionDef" && fn.name.id === "__new__";
  if (kind === "function" || (kind === "static" && !isNew)) return undefined;
  const cls = classOf(snapshot, owner);
  const isClass =
    kind === "class" || isNew || (parameter.name.id === "cls" && kind === "property" && !cls.inherits("builtins.type"));
  return only({ kind: isClass ? "class" : "instance", cls, isExact: false });
}

/** What one call passes: for `*args` and `**kwargs`, each of their items. */
function passedBy(home: Context, fn: Callable, parameter: Parameter, args: Arguments, skipped: number): Type {
  const { given, unknown, extraPositional, extraKeywords } = matchArguments(fn.params, args, skipped);
  if (parameter.mode === "star") return opened(unionOver(extraPositional, operandType), args.hasStar);
  if (parameter.mode === "double_star") return opened(unionOver(extraKeywords, operandType), args.hasDoubleStar);
  const operand = given.get(parameter);
  if (operand) return operandType(operand);
  return parameter.default ? opened(infer(home, parameter.default), unknown.has(parameter)) : UNKNOWN;
}

/** The classes whose bodies take a function as a method, as in `check = _check`. */
function adopters({ snapshot }: Context, fn: FunctionDef): Type {
  const variable = scopeOf(fn).lookup(fn.name.id);
  const owners = (variable ? tokensOf(variable) : []).flatMap((token) => {
    const owner = token.parent.kind === "Assign" && token.parent.value === token ? scopeOf(token).node : undefined;
    return owner?.kind === "ClassDef" ? owner : [];
  });
  return union(owners.map((owner) => instanceOf(classOf(snapshot, owner))));
}

function passedByAll(context: Context, fn: Callable, parameter: Parameter): Type {
  const { snapshot } = context;
  const byDefault = () => (parameter.default ? infer(context, parameter.default) : NEVER);
  if (fn.kind === "Lambda") {
    const index = isPositional(parameter) ? fn.params.items.indexOf(parameter) : -1;
    const passed = passedToCallback(context, fn, index);
    return passed.isOpen ? union([passed, byDefault()]) : passed;
  }
  if (context.reach === "local" || !snapshot.isProject(fileOf(fn).path)) return opened(byDefault());
  const fixture = fixtureType(context, fn, parameter);
  if (fixture) return fixture;
  const { sites, likelySites, handovers, isOpen } = findSites(context, fn);
  const ofSite = ({ call, skipped }: CallSite) => passedBy(context, fn, parameter, argumentsOf(context, call), skipped);
  const passed = sparingly(() => unionOver([...sites, ...likelySites], ofSite), isOpen ? AFTERTHOUGHT * 2 : 1);
  if (!isOpen && sites.length > 0) return passed;
  const position = fn.params.items.indexOf(parameter);
  const index = /^(instance|class)$/.test(methodKind(snapshot, fn)) ? position - 1 : position;
  const indirect = sparingly(
    () => unionOver(isPositional(parameter) ? handovers : [], (use) => passedToCallback(context, use, index)),
    AFTERTHOUGHT * 2,
  );
  return opened(union([passed, indirect, byDefault(), position === 0 ? adopters(context, fn) : NEVER]));
}

function hinted({ snapshot }: Context, fn: Callable, parameter: Parameter): Type {
  const isHinted = fn.kind === "FunctionDef" && !declaredForParameter(snapshot, parameter);
  return isHinted ? hintedParameter(snapshot, fn, parameter.name.id) : NEVER;
}

function heldType(context: Context, fn: Callable, parameter: Parameter): Type {
  const { snapshot, invocation } = context;
  const receiver = receiverType(context, fn, parameter);
  const declared = declaredForParameter(snapshot, parameter);
  // A `Callable` with an unknown result says little, so the functions that are passed count too.
  const isVague = declared?.values.some((each) => each.kind === "callable" && each.result.isOpen) ?? false;
  const known = declared ? opened(concrete(context, declared, fn), isVague) : NEVER;
  const isGeneric = declared !== undefined && variablesIn(declared).length > 0;
  if (invocation) {
    if (declared && !known.isOpen && !isGeneric && !receiver) return known;
    const passed = passedBy(invocation.closure ?? context.root, fn, parameter, allArguments(invocation), 0);
    if (!passed.isOpen) return passed;
    if (receiver) return union([{ values: passed.values, isOpen: false }, receiver]);
    return union([passed, known, hinted(context, fn, parameter)]);
  }
  if (receiver) return declared && !known.isOpen && !isGeneric ? known : receiver;
  if (declared && !known.isOpen) return known;
  const isEnough = context.reach !== "thorough" && known.values.some((each) => !isNone(each));
  const type = union([known, isEnough ? UNKNOWN : passedByAll(context, fn, parameter), hinted(context, fn, parameter)]);
  return type.isOpen && fn.kind === "FunctionDef"
    ? union([type, observedArgument(snapshot, fn, parameter.name.id)])
    : type;
}

/** `context` is that of the parameter's own function. */
export function parameterType(context: Context, parameter: Parameter): Type {
  const fn = parameter.parent.parent;
  if (fn?.kind !== "FunctionDef" && fn?.kind !== "Lambda") return UNKNOWN;
  const { snapshot, invocation } = context;
  if (parameter.mode === "double_star") {
    const values = invocation || parameter.annotation ? heldType(context, fn, parameter) : UNKNOWN;
    return instanceOf(standardClass(snapshot, "dict"), [
      standardInstance(snapshot, "str"),
      opened(values, !parameter.annotation),
    ]);
  }
  if (parameter.mode !== "star") return heldType(context, fn, parameter);
  const args = invocation && allArguments(invocation);
  if (args && !args.hasStar && !parameter.annotation)
    return tupleOf(snapshot, matchArguments(fn.params, args, 0).extraPositional.map(operandType));
  return instanceOf(standardClass(snapshot, "tuple"), [heldType(context, fn, parameter)]);
}
