/** The type of `x` or `x.a.b` at one point of a function: the assignments that reach it, narrowed by the tests on the way. */
import type { Attribute, Expression, Name, Node } from "../../syntax/ast.ts";
import { type FlowGraph, flowGraphOf, frameAround, type Step } from "../flow/graph.ts";
import { getOrMake, perObject } from "../memo.ts";
import { builtinNamed, entitiesNamedBy } from "../modules/globals.ts";
import { isInAnnotation } from "../scopes/annotations.ts";
import { type Binding, bindingAt, givesValue } from "../scopes/bindings.ts";
import type { Variable } from "../scopes/scope.ts";
import { frameOf, variableOf } from "../scopes/variables.ts";
import type { Context } from "./context.ts";
import { declaredForVariable } from "./declarations.ts";
import { narrowedByTest, subjectOf } from "./narrowing.ts";
import { narrowedByCase } from "./patterns.ts";
import { solve, unionOver } from "./solver.ts";
import { standardInstance } from "./standard.ts";
import { isInStub } from "./stubs.ts";
import { idOf, NEVER, type Type, UNKNOWN, union } from "./values.ts";
import { assignedType, bindingType, concrete, entitiesType, variableType } from "./variables.ts";

const LONGEST_PATH = 4;

/** A key for `x` or `x.a.b`, and the name that it starts with. */
function pathOf(node: Expression): { key: string; root: Name } | undefined {
  let key = "";
  let part: Expression = node.kind === "NamedExpr" ? node.target : node;
  for (let length = 0; part.kind === "Attribute" && length < LONGEST_PATH; length++, part = part.value)
    key = `.${part.attr.id}${key}`;
  if (part.kind !== "Name") return undefined;
  const variable = variableOf(part);
  return { key: `${variable ? idOf(variable) : part.id}${key}`, root: part };
}

function subjectAt({ event }: Step): Expression | undefined {
  if (event.kind === "test") return subjectOf(event.node);
  if (event.kind === "case") return event.node.parent.kind === "Match" ? event.node.parent.subject : undefined;
  return event.kind === "write" && event.node.kind === "Attribute" ? event.node : undefined;
}

/** The steps that test a path, or assign to one that ends in an attribute. */
const stepsByPath = perObject((graph: FlowGraph): ReadonlyMap<string, ReadonlySet<Step>> => {
  const found = new Map<string, Set<Step>>();
  const reached = new Set([graph.entry]);
  for (const step of reached) {
    for (const next of step.successors) reached.add(next);
    const subject = subjectAt(step);
    const key = subject && pathOf(subject)?.key;
    if (key) getOrMake(found, key, () => new Set()).add(step);
  }
  return found;
});

interface Query {
  readonly context: Context;
  readonly key: string;
  readonly marked: ReadonlySet<Step> | undefined;
  /** The bindings of the path's first name, by token. */
  readonly bindings: ReadonlyMap<Node, Binding>;
  /** The type just after the entry, or a step that assigns to the path or its first name. */
  readonly atSource: (step: Step) => Type;
}

const bindingsByToken = perObject(
  (variable: Variable) => new Map<Node, Binding>(variable.bindings.map((each) => [each.token, each])),
);

const nearestTables = perObject((_step: Step) => new Map<string, readonly Step[]>());

/** The steps that last told something about the path, on each way to `start`. */
function nearestSteps(query: Query, start: Step): readonly Step[] {
  const nearest: Step[] = [];
  const pending = new Set(start.predecessors);
  for (const step of pending) {
    const { event } = step;
    const isWrite = (event.kind === "write" || event.kind === "delete") && query.bindings.has(event.node);
    if (isWrite || event.kind === "entry" || query.marked?.has(step)) nearest.push(step);
    else for (const earlier of step.predecessors) pending.add(earlier);
  }
  return nearest;
}

function typeBeforeSteps(query: Query, steps: readonly Step[]): Type {
  const nearest = steps.flatMap((step) => getOrMake(nearestTables(step), query.key, () => nearestSteps(query, step)));
  return unionOver(nearest, (step) => typeAfterStep(query, step));
}

function typeAfterStep(query: Query, step: Step): Type {
  const { event } = step;
  const { context } = query;
  if (event.kind !== "test" && event.kind !== "case") return query.atSource(step);
  return solve(context.table, `${idOf(step)} ${query.key}`, () => {
    const before = typeBeforeSteps(query, [step]);
    if (event.kind === "case") return narrowedByCase(context, before, event.node.pattern, event.outcome);
    return narrowedByTest(context, before, event.node, event.outcome);
  });
}

function readsOf(graph: FlowGraph, name: Name): Step[] {
  return (graph.steps.get(name) ?? []).filter(
    ({ event, predecessors }) => event.kind === "read" && predecessors.length > 0,
  );
}

/** The globals that every module has without binding them. */
export function implicitGlobal({ snapshot }: Context, name: string): Type | undefined {
  return /^__(name|file|doc|package|qualname|module)__$/.test(name) ? standardInstance(snapshot, "str") : undefined;
}

/** What a name is when no binding in its own frame has run. */
function typeFromOutside(context: Context, name: Name): Type {
  const entities = entitiesNamedBy(context.snapshot, name);
  if (entities.length > 0) return entitiesType(context, entities);
  const builtin = implicitGlobal(context, name.id) ? undefined : builtinNamed(context.snapshot, name.id);
  return builtin ? variableType(context, builtin) : (implicitGlobal(context, name.id) ?? UNKNOWN);
}

function typeOfBinding(context: Context, variable: Variable, binding: Binding): Type {
  const type = bindingType(context, binding);
  if (!type.isOpen || binding.kind === "parameter") return type;
  const declared = declaredForVariable(context.snapshot, variable);
  const known = declared && concrete(context, declared, binding.token);
  return known && !known.isOpen ? known : type;
}

const outsideTables = perObject((_variable: Variable) => new Map<Node, readonly Binding[]>());

/** Those in other frames, which may run at any time. */
function bindingsOutside(variable: Variable, frame: Node): readonly Binding[] {
  return getOrMake(outsideTables(variable), frame, () =>
    variable.bindings.filter(
      (each) => givesValue(each) && each.kind !== "parameter" && frameAround(each.token) !== frame,
    ),
  );
}

/** The type of a name where it is read, which for the target of `+=` is before the assignment. */
export function typeBefore(context: Context, name: Name): Type {
  const variable = variableOf(name);
  const isDefinition =
    variable?.bindings.length === 1 && /^(import|function|class)$/.test(variable.bindings[0]?.kind ?? "");
  if (isDefinition || isInStub(name) || isInAnnotation(name)) return typeFromOutside(context, name);
  const frame = frameAround(name);
  const graph = flowGraphOf(frame);
  const key = pathOf(name)?.key ?? "";
  const marked = stepsByPath(graph).get(key);
  const bindings = variable ? bindingsByToken(variable) : new Map<Node, Binding>();
  const reads = readsOf(graph, name);
  const isOwn = variable !== undefined && frameOf(variable.scope).node === frame;
  const elsewhere = variable ? bindingsOutside(variable, frame) : [];
  if (reads.length === 0 || (!marked && !isOwn && elsewhere.length === bindings.size))
    return typeFromOutside(context, name);
  const [sole] = variable?.bindings.length === 1 && variable.scope.kind !== "module" ? variable.bindings : [];
  if (variable && sole && !marked && isOwn && variable.scope.kind !== "class")
    return givesValue(sole) ? typeOfBinding(context, variable, sole) : variableType(context, variable);
  const atSource = ({ event }: Step): Type => {
    const binding = event.kind === "write" ? bindings.get(event.node) : undefined;
    if (!variable || (!binding && !isOwn)) return typeFromOutside(context, name);
    const own = [...(binding ? [binding] : []), ...elsewhere];
    return union([
      unionOver(own, (each) => typeOfBinding(context, variable, each)),
      binding ? NEVER : unboundType(context, variable, name),
    ]);
  };
  return typeBeforeSteps({ context, key, marked, bindings, atSource }, reads);
}

/** A class or a module that has not bound a name yet reads the one from further out. A function raises. */
function unboundType(context: Context, variable: Variable, name: Name): Type {
  const { scope } = variable;
  if (scope.kind !== "class" && scope.kind !== "module") return NEVER;
  if (!variable.bindings.some(givesValue)) return variableType(context, variable);
  const global = scope.kind === "class" ? scope.module.variables.get(variable.name) : undefined;
  const outer = global ? [global] : entitiesNamedBy(context.snapshot, name).filter((each) => each !== variable);
  const builtin = outer.length === 0 ? builtinNamed(context.snapshot, name.id) : undefined;
  return builtin ? variableType(context, builtin) : outer.length > 0 ? entitiesType(context, outer) : NEVER;
}

export function typeOfName(context: Context, name: Name): Type {
  const binding = bindingAt(name);
  if (!binding) return typeBefore(context, name);
  const variable = variableOf(name);
  return givesValue(binding) || !variable ? bindingType(context, binding) : variableType(context, variable);
}

/** An assignment adds to what the attribute may be but rules nothing out, since any call may assign again. */
export function typeOfPath(context: Context, node: Attribute, general: () => Type): Type {
  const path = isInStub(node) ? undefined : pathOf(node);
  const variable = path && variableOf(path.root);
  if (!path || !variable || (variable.scope.kind === "module" && variable.bindings[0]?.kind === "import"))
    return general();
  const graph = flowGraphOf(frameAround(node));
  const marked = stepsByPath(graph).get(path.key);
  const reads = marked ? readsOf(graph, path.root) : [];
  if (reads.length === 0) return general();
  const atSource = ({ event }: Step): Type => {
    if (event.kind !== "write" || event.node.kind !== "Attribute") return general();
    return unionOver([event.node, undefined], (target) => (target ? assignedType(context, target) : general()));
  };
  return typeBeforeSteps({ context, key: path.key, marked, bindings: bindingsByToken(variable), atSource }, reads);
}
