/** The types of variables and of the places that bind them, wherever they are read from. */
import type { Expression, FunctionDef, Node } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { definedValue } from "../calls/decorators.ts";
import { isOverload, overloadsOf } from "../calls/overloads.ts";
import { parameterType } from "../calls/parameters.ts";
import { classOf } from "../classes/class.ts";
import { frameAround } from "../flow/graph.ts";
import { type Entity, importedBy } from "../modules/globals.ts";
import { type Binding, givesValue, isUnconditional } from "../scopes/bindings.ts";
import { scopeOf, Variable } from "../scopes/scope.ts";
import { frameOf } from "../scopes/variables.ts";
import type { Context } from "./context.ts";
import { declaredForTarget, declaredForVariable } from "./declarations.ts";
import { describedClass } from "./declared.ts";
import { infer, overValues } from "./expressions.ts";
import { typeBefore } from "./flow-types.ts";
import { substitute, upperBound } from "./generics.ts";
import { entered, iterated, unpacked } from "./iteration.ts";
import { augmentedResult } from "./operators.ts";
import { capturedType } from "./patterns.ts";
import { solve, unionOver } from "./solver.ts";
import { standardClass } from "./standard.ts";
import { isInStub, liveBindings } from "./stubs.ts";
import { instanceOf, isNone, NEVER, only, opened, type Type, UNKNOWN, union } from "./values.ts";
import { storedInModule } from "./writers.ts";

/** A declared type as the code at `place` sees it: `Self` is the class around it, and a type variable is its bound. */
export function concrete({ snapshot }: Context, declared: Type, place: Node): Type {
  return substitute(declared, (variable) => {
    const owner = variable ? undefined : enclosing(place, "ClassDef");
    return owner ? instanceOf(classOf(snapshot, owner)) : upperBound(snapshot, variable);
  });
}

export function entitiesType(context: Context, entities: readonly Entity[]): Type {
  if (entities.length === 0) return UNKNOWN;
  return unionOver(entities, (each) =>
    each instanceof Variable ? variableType(context, each) : only({ kind: "module", module: each }),
  );
}

function isAccessor(fn: FunctionDef): boolean {
  return fn.decorators.some(({ value }) => value.kind === "Attribute" && /^(setter|deleter)$/.test(value.attr.id));
}

/** The bindings that other code can see the value of. A function may run before its module's last assignment. */
export function lastingBindings({ snapshot }: Context, variable: Variable): readonly Binding[] {
  const bindings = liveBindings(snapshot, variable).filter(
    (each) => givesValue(each) && !(each.node.kind === "FunctionDef" && isAccessor(each.node)),
  );
  const { scope } = variable;
  if (scope.kind !== "module" && scope.kind !== "class") return bindings;
  const last = bindings.findLastIndex(
    (each) =>
      (scope.kind === "class" || each.kind === "function" || each.kind === "class") &&
      isUnconditional(each) &&
      scopeOf(each.token) === scope,
  );
  return bindings.filter((each, index) => index >= last || scopeOf(each.token) !== scope);
}

/** All that a variable may hold, for code in `from` that is not in the variable's own frame. */
export function variableType(from: Context, variable: Variable): Type {
  const context = from.of(frameOf(variable.scope).node);
  return solve(context.table, variable, () => {
    const declared = declaredForVariable(context.snapshot, variable);
    const known = declared ? concrete(context, declared, variable.bindings[0]?.node ?? variable.scope.node) : NEVER;
    if (declared && (!known.isOpen || isInStub(variable.scope.node))) return known;
    const bindings = lastingBindings(context, variable);
    const bound = bindings.length > 0 ? unionOver(bindings, (each) => bindingType(context, each)) : UNKNOWN;
    // A global that starts as `None` is often set from another module.
    const isPlaceholder =
      context.reach !== "local" &&
      variable.scope.kind === "module" &&
      bound.values.some(isNone) &&
      context.snapshot.isProject(fileOf(variable.scope.node).path);
    return union([known, bound, isPlaceholder ? storedInModule(context, variable) : NEVER]);
  });
}

export function bindingType(from: Context, binding: Binding): Type {
  const { node, token } = binding;
  const { snapshot } = from;
  if (node.kind === "ClassDef") return only({ kind: "class", cls: describedClass(snapshot, node), isExact: true });
  if (node.kind === "Alias") return entitiesType(from.root, importedBy(snapshot, node));
  const context = from.of(node.kind === "Parameter" ? (node.parent.parent ?? node) : frameAround(token));
  return solve(context.table, token.kind === "Name" ? binding : token, () => {
    if (token.kind === "Name") return binding.kind === "type_alias" ? UNKNOWN : assignedType(context, token);
    switch (node.kind) {
      case "Parameter":
        return parameterType(context, node);
      case "FunctionDef":
        return definedValue(context, isOverload(node) ? leaderOf(context, node) : node);
      case "ExceptHandler": {
        const caught = node.type ? instancesOf(context, infer(context, node.type)) : UNKNOWN;
        const isGroup = node.parent.kind === "Try" && node.parent.isStar;
        return isGroup ? instanceOf(standardClass(snapshot, "ExceptionGroup"), [caught]) : caught;
      }
      default:
        return capturedType(context, token);
    }
  });
}

/** One function stands for all the overloads of a name: the implementation, or else the first. */
function leaderOf({ snapshot }: Context, fn: FunctionDef): FunctionDef {
  const bindings = scopeOf(fn).lookup(fn.name.id)?.bindings ?? [];
  const implementation = bindings.find(
    ({ node }) => node.kind === "FunctionDef" && node.start > fn.start && !isOverload(node),
  )?.node;
  return implementation?.kind === "FunctionDef" && !isInStub(fn)
    ? implementation
    : (overloadsOf(snapshot, fn)[0] ?? fn);
}

/** The instances of a class, or of the classes in a tuple. */
export function instancesOf(context: Context, classes: Type, depth = 0): Type {
  return overValues(classes, (value) => {
    if (value.kind === "class") return instanceOf(value.cls);
    const isTuple = value.kind === "instance" && value.cls.standardName === "builtins.tuple";
    return isTuple && depth < 3 ? instancesOf(context, iterated(context, only(value)), depth + 1) : UNKNOWN;
  });
}

/** What is stored in a target of an assignment, a loop or a `with`. */
export function assignedType(context: Context, target: Expression): Type {
  const declared =
    target.kind === "Name" || target.kind === "Attribute" ? declaredForTarget(context.snapshot, target) : undefined;
  const known = declared ? concrete(context, declared, target) : NEVER;
  if (declared && !known.isOpen) return known;
  return opened(union([known, storedValue(context, target)]), declared !== undefined);
}

function storedValue(context: Context, target: Expression): Type {
  const { parent } = target;
  switch (parent.kind) {
    case "Assign":
    case "AnnAssign":
    case "NamedExpr":
      return parent.value ? infer(context, parent.value) : UNKNOWN;
    case "AugAssign":
      return augmentedResult(
        context,
        target.kind === "Name" ? typeBefore(context, target) : infer(context, target),
        parent,
      );
    case "For":
    case "ComprehensionFor":
      return iterated(context, infer(context, parent.iter), parent.isAsync);
    case "WithItem":
      return entered(context, infer(context, parent.value), parent.parent.kind === "With" && parent.parent.isAsync);
    case "Starred":
      return storedValue(context, parent);
    case "Tuple":
    case "List": {
      const { elts } = parent;
      const [index, star] = [elts.indexOf(target), elts.findIndex(({ kind }) => kind === "Starred")];
      const source = parent.parent.kind === "Assign" ? parent.parent.value : undefined;
      const item =
        source?.kind === "List" && star < 0 && source.elts.length === elts.length ? source.elts[index] : undefined;
      if (item && item.kind !== "Starred") return infer(context, item);
      return unpacked(context, storedValue(context, parent), index, elts.length, star);
    }
    default:
      return UNKNOWN;
  }
}
