/** What a function is passed where it is used as a value: as an argument, as a decorator, or under another name. */
import type { Call, Expression, Node, Parameter } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { frameAround } from "../flow/graph.ts";
import { argumentsOf, type Context } from "../inference/context.ts";
import { declaredForParameter, declaredForResult, declaredForTarget } from "../inference/declarations.ts";
import { infer } from "../inference/expressions.ts";
import { substitute, variablesIn } from "../inference/generics.ts";
import { iterated } from "../inference/iteration.ts";
import { spend, unionOver } from "../inference/solver.ts";
import { isNever, NEVER, only, opened, type Type, UNKNOWN, union } from "../inference/values.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { isRead, tokensOf, variableOf } from "../scopes/variables.ts";
import { bindArguments, parameterTaking } from "./arguments.ts";
import { solveCall } from "./results.ts";
import { findSites } from "./sites.ts";
import { targetsIn } from "./targets.ts";

/** The items that a builtin hands to `callback`, as in `sorted(items, key=callback)`. */
function itemsPassedTo(callback: Expression): Expression | undefined {
  const { parent } = callback;
  if (parent.kind === "Call")
    return /^(map|filter)$/.test(lastName(parent.func) ?? "") && parent.args.length === 2 ? parent.args[1] : undefined;
  if (parent.kind !== "Keyword" || parent.name?.id !== "key" || parent.parent.kind !== "Call") return undefined;
  const { func, args } = parent.parent;
  if (func.kind === "Attribute" && func.attr.id === "sort") return func.value;
  return /^(sorted|min|max|groupby)$/.test(lastName(func) ?? "") && args.length === 1 ? args[0] : undefined;
}

/** What a `Callable[[…], …]` says of its argument at `index`. */
function declaredArgument(declared: Type | undefined, index: number): Type | undefined {
  const found = declared?.values.flatMap((each) => (each.kind === "callable" && each.parameters?.[index]) || []);
  return found?.length ? union(found) : undefined;
}

/** Follows one function forward to the places that call it. */
class Callback {
  readonly #seen = new Set<Node>();

  constructor(
    private readonly context: Context,
    private readonly index: number,
  ) {}

  /** `node` is an expression whose value may be the function. */
  passedAt(node: Expression): Type {
    if (this.#seen.has(node)) return NEVER;
    this.#seen.add(node);
    if (!spend(1)) return UNKNOWN;
    const { parent } = node;
    const items = this.index === 0 ? itemsPassedTo(node) : undefined;
    if (items) return iterated(this.context, this.#type(items));
    switch (parent.kind) {
      case "Call":
        return parent.func === node ? this.#argumentOf(parent) : this.#inCall(node, parent);
      case "Keyword":
        return parent.parent.kind === "Call" ? this.#inCall(node, parent.parent) : UNKNOWN;
      case "Decorator":
        return this.#decoratedBy(parent.parent);
      case "Assign":
        return unionOver(parent.targets, (target) => this.#inTarget(target));
      case "AnnAssign":
        return this.#inTarget(parent.target);
      case "Parameter":
        return this.#inParameter(parent);
      case "Return":
        return this.#inResult(frameAround(parent));
      case "BoolOp":
      case "IfExp":
        return this.passedAt(parent);
      default:
        return /^(If|Compare|UnaryOp|Assert)$/.test(parent.kind) ? NEVER : UNKNOWN;
    }
  }

  #type(node: Expression): Type {
    return infer(this.context.of(frameAround(node)), node);
  }

  #argumentOf({ args }: Call): Type {
    const argument = args[this.index];
    const isShifted = args.slice(0, this.index + 1).some(({ kind }) => kind === "Starred");
    return argument && !isShifted ? this.#type(argument) : UNKNOWN;
  }

  #decoratedBy(definition: Node): Type {
    if (this.index !== 0) return UNKNOWN;
    if (definition.kind === "ClassDef")
      return only({ kind: "class", cls: classOf(this.context.snapshot, definition), isExact: true });
    return definition.kind === "FunctionDef"
      ? only({ kind: "function", node: definition, isUndecorated: true })
      : UNKNOWN;
  }

  /** An annotation is the answer only where it has no type variables. */
  #declared(declared: Type | undefined): Type | undefined {
    const type = declaredArgument(declared, this.index);
    return type && !type.isOpen && variablesIn(type).length === 0 ? type : undefined;
  }

  #inVariable(variable: Variable | undefined): Type {
    // A class binds its functions, which shifts their arguments. Other files may call a global.
    if (!variable || variable.scope.kind === "class") return UNKNOWN;
    const passed = unionOver(tokensOf(variable).filter(isRead), (read) => this.passedAt(read));
    return opened(passed, variable.scope.kind === "module");
  }

  #inTarget(target: Expression): Type {
    if (target.kind !== "Name" && target.kind !== "Attribute") return UNKNOWN;
    const declared = this.#declared(declaredForTarget(this.context.snapshot, target));
    return declared ?? (target.kind === "Name" ? this.#inVariable(variableOf(target)) : UNKNOWN);
  }

  #inParameter(parameter: Parameter): Type {
    const { snapshot } = this.context;
    const isProject = snapshot.isProject(fileOf(parameter).path);
    const declared = this.#declared(declaredForParameter(snapshot, parameter));
    return declared ?? (isProject ? this.#inVariable(variableOf(parameter.name)) : UNKNOWN);
  }

  #inCall(node: Expression, call: Call): Type {
    const context = this.context.of(frameAround(call));
    const { targets, isOpen } = targetsIn(context, call);
    const passed = unionOver(targets, ({ function: fn, skipped }) => {
      const bound = bindArguments(fn.params, call, skipped);
      const parameter = parameterTaking(bound, node);
      if (!parameter || bound.isMismatch) return bound.isMismatch && targets.length > 1 ? NEVER : UNKNOWN;
      const formal = declaredArgument(declaredForParameter(context.snapshot, parameter), this.index);
      if (!formal || variablesIn(formal).length === 0 || fn.kind === "Lambda") return this.#inParameter(parameter);
      const solution = solveCall(fn, argumentsOf(context, call), variablesIn(formal), skipped);
      return substitute(formal, (each) => solution.get(each) ?? UNKNOWN);
    });
    return opened(passed, isOpen || targets.length === 0);
  }

  #inResult(fn: Node): Type {
    if (fn.kind !== "FunctionDef" || fn.isAsync) return UNKNOWN;
    const declared = this.#declared(declaredForResult(this.context.snapshot, fn));
    if (declared || this.context.reach !== "thorough") return declared ?? UNKNOWN;
    const { sites, isOpen } = findSites(this.context.root, fn);
    return opened(
      unionOver(sites, ({ call }) => this.passedAt(call)),
      isOpen || sites.length === 0,
    );
  }
}

/** What the function that `use` gives is passed as its positional argument at `index`. */
export function passedToCallback(context: Context, use: Expression, index: number): Type {
  const passed = index < 0 ? UNKNOWN : new Callback(context, index).passedAt(use);
  return isNever(passed) ? UNKNOWN : passed;
}
