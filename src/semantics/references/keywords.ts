/** Which parameter or field the keyword of a call names. */

import type { Call, ClassDef, Expression, FunctionDef, Lambda } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { impostorsAt } from "../calls/impostors.ts";
import { type CallTarget, callTargets } from "../calls/targets.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { subclassesOf } from "../classes/hierarchy.ts";
import { findMember, ownMember } from "../classes/members.ts";
import { recordFields, recordKind } from "../classes/records.ts";
import { typeOf } from "../inference/type-of.ts";
import type { Value } from "../inference/values.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, type Variable } from "../scopes/scope.ts";
import { owningClass, variableOf } from "../scopes/variables.ts";
import { membersNamed } from "./attributes.ts";
import { isProjectClass, merged, NOTHING, type Resolution, UNKNOWN } from "./parts.ts";
import { standInsFor } from "./stand-ins.ts";
import { readsLike, readsOf, unpackingOf } from "./unpacking.ts";

type Callable = FunctionDef | Lambda;

/** The parameter of `fn` that the keyword `name` would fill. */
export function keywordParameter(fn: Callable, name: string): Variable | undefined {
  const found = fn.params.items.find(
    (each) => each.name.id === name && (each.mode === "ordinary" || each.mode === "keyword_only"),
  );
  return found && scopeInside(fn).lookupOwn(name);
}

/** The keywords under which a function is given to one that will call it. */
const CALLBACK = /^(target|func|function|f|fn|callback)$/;

/** Finds where a keyword ends up, through `**kwargs` that is handed on. It also notes each function on the way. */
export class KeywordResolver {
  readonly reached = new Set<Callable>();
  readonly #calls = new Set<Call>();

  constructor(
    readonly snapshot: Snapshot,
    readonly name: string,
  ) {}

  /** Where a key ends up. Each of `uses` is an expression whose value is the mapping. */
  inMapping(uses: readonly Expression[]): Resolution {
    const { calls, handovers } = unpackingOf(this.snapshot, uses);
    return merged([...calls.map((call) => this.inCall(call)), ...handovers.map((call) => this.#inCallbacks(call))]);
  }

  inCall(call: Call): Resolution {
    if (this.#calls.has(call)) return NOTHING;
    this.#calls.add(call);
    const { func } = call;
    if (func.kind === "Name" && func.id === "dict" && !variableOf(func)) return this.inMapping([call]);
    if (func.kind === "Attribute" && func.attr.id === "update") {
      const updated = this.inMapping(readsLike(func.value));
      if (updated.parts.length > 0) return updated;
    }
    const [first] = call.args;
    if (lastName(func) === "methodcaller" && first?.kind === "Constant") {
      const methods = membersNamed(this.snapshot, first.value).flatMap(({ cls, name }) => this.#methods(cls, name));
      return merged(methods.map((fn) => this.#inFunction(fn)));
    }
    const fields = this.#fieldsSetBy(call);
    if (fields.parts.length > 0) return fields;
    const { targets, isOpen } = callTargets(this.snapshot, call);
    const functions = [...new Set([...targets.map((target) => target.function), ...this.#inSubclasses(call, targets)])];
    // Any function that fits may stand behind a protocol's `__call__`.
    const isProtocol = functions.some((fn) => fn.kind === "FunctionDef" && fn.name.id === "__call__");
    const found = merged([
      ...functions.map((fn) => this.#inFunction(fn)),
      ...(isProtocol ? impostorsAt(this.snapshot, func).map((value) => this.#inValue(value)) : []),
      isOpen ? UNKNOWN : NOTHING,
    ]);
    if (functions.some((fn) => keywordParameter(fn, this.name))) return found;
    const handed = this.#inCallbacks(call);
    return handed.parts.length > 0 ? merged([handed, { ...found, isOpen: false }]) : found;
  }

  /** A keyword after a class's bases goes to the `__init_subclass__` above it, and to its metaclass. */
  inClassHeader(node: ClassDef): Resolution {
    const cls = classOf(this.snapshot, node);
    const { metaclass } = cls;
    const makers = metaclass?.isProject
      ? ["__prepare__", "__new__", "__init__"].flatMap((name) => this.#methods(metaclass, name))
      : [];
    return merged([...this.#methods(cls, "__init_subclass__", cls), ...makers].map((fn) => this.#inFunction(fn)));
  }

  /**
   * What the call may run in a subclass: the constructors behind `cls(…)`, overrides of a method that takes `**`, and
   * the fellow bases that `super()` leads on to.
   */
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
    const isSuper = func.kind === "Attribute" && func.value.kind === "Call" && lastName(func.value.func) === "super";
    const caller = isSuper ? enclosing(func, "ClassDef") : undefined;
    const after = caller && classOf(snapshot, caller);
    const fellows = (after ? heirsOf(after) : [])
      .filter(({ bases }) => bases.length > 1)
      .flatMap((cls) => this.#methods(cls, lastName(func) ?? "", after));
    return [...constructors, ...overrides, ...fellows].filter((fn) => snapshot.isProject(fileOf(fn).path));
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
    const parameters = [fn, ...standInsFor(this.snapshot, fn)].flatMap(
      (each) => keywordParameter(each, this.name) ?? [],
    );
    const named = { parts: parameters, isOpen: false };
    if (keywordParameter(fn, this.name) || !this.snapshot.isProject(fileOf(fn).path)) return named;
    const rest = fn.params.items.find(({ mode }) => mode === "double_star");
    return rest ? merged([named, this.inMapping(readsOf(variableOf(rest.name)))]) : named;
  }

  /** `partial(f, x=1)`, `submit(f, x=1)` and `assertRaises(Error, f, x=1)` pass the keyword to their argument. */
  #inCallbacks({ args, keywords }: Call): Resolution {
    const named = keywords.filter(({ name }) => CALLBACK.test(name?.id ?? "")).map(({ value }) => value);
    const callbacks = [...args.slice(0, 3), ...named].filter(({ kind }) => /^(Name|Attribute|Lambda)$/.test(kind));
    return merged(callbacks.flatMap((each) => typeOf(this.snapshot, each).values).map((each) => this.#inValue(each)));
  }

  #inValue(value: Value): Resolution {
    if (value.kind === "function") return this.#inFunction(value.node);
    if (value.kind !== "class") return NOTHING;
    const methods = ["__new__", "__init__"].flatMap((name) => this.#methods(value.cls, name));
    return merged([this.#field(value.cls), ...methods.map((fn) => this.#inFunction(fn))]);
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
