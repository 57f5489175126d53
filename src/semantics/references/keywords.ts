/** Which parameter or field the keyword of a call names. */
import type { Call, ClassDef, Expression, FunctionDef, Lambda } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { type CallTarget, callTargets } from "../calls/targets.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { subclassesOf } from "../classes/hierarchy.ts";
import { findMember, ownMember } from "../classes/members.ts";
import { recordFields, recordKind } from "../classes/records.ts";
import { typeOf } from "../inference/type-of.ts";
import type { Value } from "../inference/values.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, type Variable } from "../scopes/scope.ts";
import { owningClass, tokensOf, variableOf } from "../scopes/variables.ts";
import { isProjectClass, merged, NOTHING, type Resolution, UNKNOWN } from "./parts.ts";

type Callable = FunctionDef | Lambda;

/** The parameter of `fn` that the keyword `name` would fill. */
export function keywordParameter(fn: Callable, name: string): Variable | undefined {
  const found = fn.params.items.find(
    (each) => each.name.id === name && (each.mode === "ordinary" || each.mode === "keyword_only"),
  );
  return found && scopeInside(fn).lookupOwn(name);
}

/** The calls that are given `**mapping`, where `mapping` is this expression or a variable that holds it. */
export function callsUnpacking(mapping: Expression | Variable): Call[] {
  if (!("kind" in mapping))
    return tokensOf(mapping).flatMap((token) =>
      token.kind === "Name" && token.context === "load" ? directlyUnpacking(token) : [],
    );
  const { parent } = mapping;
  const target = parent.kind === "Assign" ? parent.targets[0] : parent.kind === "AnnAssign" ? parent.target : undefined;
  const variable = target?.kind === "Name" ? variableOf(target) : undefined;
  return variable ? callsUnpacking(variable) : directlyUnpacking(mapping);
}

function directlyUnpacking({ parent }: Expression): Call[] {
  if (parent.kind === "DictEntry" && !parent.key && parent.parent.kind === "Dict")
    return directlyUnpacking(parent.parent);
  return parent.kind === "Keyword" && !parent.name && parent.parent.kind === "Call" ? [parent.parent] : [];
}

/** Finds where a keyword ends up, through `**kwargs` that is handed on. It also notes each function on the way. */
export class KeywordResolver {
  readonly reached = new Set<Callable>();
  readonly #calls = new Set<Call>();

  constructor(
    readonly snapshot: Snapshot,
    readonly name: string,
  ) {}

  inCalls(calls: readonly Call[]): Resolution {
    return merged(calls.map((call) => this.inCall(call)));
  }

  inCall(call: Call): Resolution {
    if (this.#calls.has(call)) return NOTHING;
    this.#calls.add(call);
    const { func } = call;
    if (func.kind === "Name" && func.id === "dict" && !variableOf(func)) return this.inCalls(callsUnpacking(call));
    const updated =
      func.kind === "Attribute" && func.attr.id === "update" && func.value.kind === "Name"
        ? variableOf(func.value)
        : undefined;
    if (updated && callsUnpacking(updated).length > 0) return this.inCalls(callsUnpacking(updated));
    const fields = this.#fieldsSetBy(call);
    if (fields.parts.length > 0) return fields;
    const { targets, isOpen } = callTargets(this.snapshot, call);
    const functions = [...new Set([...targets.map((target) => target.function), ...this.#inSubclasses(call, targets)])];
    const found = merged([...functions.map((fn) => this.#inFunction(fn)), isOpen ? UNKNOWN : NOTHING]);
    if (functions.some((fn) => keywordParameter(fn, this.name))) return found;
    // `partial(f, x=1)`, `submit(f, x=1)` and `assertRaises(Error, f, x=1)` pass the keyword to their argument.
    const handed = merged(call.args.slice(0, 3).map((argument) => this.#inArgument(argument)));
    return handed.parts.length > 0 ? merged([handed, { ...found, isOpen: false }]) : found;
  }

  /** A keyword after a class's bases goes to the `__init_subclass__` above it. */
  inClassHeader(node: ClassDef): Resolution {
    const cls = classOf(this.snapshot, node);
    return merged(this.#methods(cls, "__init_subclass__", cls).map((fn) => this.#inFunction(fn)));
  }

  /** What the call may run in a subclass: the constructors behind `cls(…)`, and overrides of a method that takes `**`. */
  #inSubclasses({ func }: Call, targets: readonly CallTarget[]): FunctionDef[] {
    const { snapshot } = this;
    const heirsOf = (cls: PyClass) => (cls.isProject ? subclassesOf(snapshot, cls) : []);
    const classes = typeOf(snapshot, func).values.flatMap((value) =>
      value.kind === "class" && !value.isExact ? heirsOf(value.cls) : [],
    );
    const constructors = classes.flatMap((cls) => ["__new__", "__init__"].flatMap((name) => this.#methods(cls, name)));
    const overrides = targets.flatMap(({ function: fn, constructs }) => {
      const owner =
        fn.kind === "FunctionDef" &&
        !constructs &&
        fn.name.id !== "__init__" &&
        !keywordParameter(fn, this.name) &&
        owningClass(fn);
      if (!owner || !fn.params.items.some(({ mode }) => mode === "double_star")) return [];
      return heirsOf(classOf(snapshot, owner))
        .filter((cls) => ownMember(snapshot, cls, fn.name.id))
        .flatMap((cls) => this.#methods(cls, fn.name.id));
    });
    return [...constructors, ...overrides].filter((fn) => snapshot.isProject(fileOf(fn).path));
  }

  /** For the `**` parameter of an override: the parameter of this name in the methods that it overrides. */
  inOverridden(rest: Variable): Resolution {
    const fn = rest.scope.node;
    const binder = rest.bindings[0]?.node;
    const owner =
      fn.kind === "FunctionDef" && binder?.kind === "Parameter" && binder.mode === "double_star" && owningClass(fn);
    if (!owner || /^__(init|new)__$/.test(fn.name.id)) return NOTHING;
    const cls = classOf(this.snapshot, owner);
    return {
      parts: this.#methods(cls, fn.name.id, cls).flatMap((each) => keywordParameter(each, this.name) ?? []),
      isOpen: false,
    };
  }

  #inFunction(fn: Callable): Resolution {
    this.reached.add(fn);
    const parameter = keywordParameter(fn, this.name);
    if (parameter) return { parts: [parameter], isOpen: false };
    const rest = fn.params.items.find(({ mode }) => mode === "double_star");
    const variable = rest && this.snapshot.isProject(fileOf(fn).path) ? variableOf(rest.name) : undefined;
    return variable ? this.inCalls(callsUnpacking(variable)) : NOTHING;
  }

  #inArgument(argument: Expression): Resolution {
    if (argument.kind !== "Name" && argument.kind !== "Attribute" && argument.kind !== "Lambda") return NOTHING;
    const inValue = (value: Value): Resolution[] => {
      if (value.kind === "function") return [this.#inFunction(value.node)];
      if (value.kind !== "class") return [];
      const methods = ["__new__", "__init__"].flatMap((name) => this.#methods(value.cls, name));
      return [this.#field(value.cls), ...methods.map((fn) => this.#inFunction(fn))];
    };
    return merged(typeOf(this.snapshot, argument).values.flatMap(inValue));
  }

  #methods(cls: PyClass, name: string, after?: PyClass): FunctionDef[] {
    const bindings = findMember(this.snapshot, cls, name, after)?.variable?.bindings ?? [];
    return bindings.flatMap(({ node }) => (node.kind === "FunctionDef" ? node : []));
  }

  /** The field of a dataclass, `NamedTuple` or `TypedDict` that the call builds or copies. */
  #fieldsSetBy({ func, args }: Call): Resolution {
    const { snapshot } = this;
    const callee = lastName(func) ?? "";
    const classesOf = (node: Expression | undefined, kind: "class" | "instance") =>
      node ? typeOf(snapshot, node).values.flatMap((value) => (value.kind === kind ? value.cls : [])) : [];
    let classes = classesOf(func, "class").filter((cls) => this.#usesFields(cls));
    if (/^(replace|evolve)$/.test(callee) && args.length === 1) classes = classesOf(args[0], "instance");
    else if (func.kind === "Attribute" && /^(_replace|__replace__|update)$/.test(callee))
      classes = classesOf(func.value, "instance");
    else if (func.kind === "Attribute" && callee === "__init__") {
      const next = typeOf(snapshot, func.value).values.flatMap((value) =>
        value.kind === "super" ? value.after.bases : value.kind === "class" ? value.cls : [],
      );
      classes = next.filter((cls) => this.#usesFields(cls));
    }
    return merged(classes.map((cls) => this.#field(cls)));
  }

  /** No class at or below the record writes a constructor that takes this keyword itself. */
  #usesFields(cls: PyClass): boolean {
    const written = ["__new__", "__init__"].flatMap((name) => this.#methods(cls, name));
    return !written.some((fn) => keywordParameter(fn, this.name) && this.snapshot.isProject(fileOf(fn).path));
  }

  #field(cls: PyClass): Resolution {
    const { snapshot } = this;
    const record = cls.mro.find((each) => isProjectClass(snapshot, each) && recordKind(snapshot, each));
    const field = record && recordFields(snapshot, record).find(({ name }) => name === this.name);
    return field ? { parts: [field], isOpen: false } : NOTHING;
  }
}
