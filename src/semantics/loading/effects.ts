/**
 * Whether loading a module does something that can be seen from outside it: output, or a change to another module's
 * state, as a registry or a patch makes. Building its own constants, functions and classes does not count.
 */
import type { Call, ClassDef, Expression, FunctionDef, Module, Name, Node, Statement } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { memoized } from "../memo.ts";
import { definitionsOf, entitiesAt } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";
import { functionsRunBy, walkRunning } from "./steps.ts";

const MUTATORS = /^(append|appendleft|add|update|extend|insert|setdefault|pop|remove|clear|discard|write|register\w*)$/;
const REGISTERS = /register|receiver|route|listen|subscribe|hookimpl|^(task|shared_task|connect)$/;
const OUTPUT = /^(builtins\.print|pprint\.pprint|sys\.std(out|err)\.write)$/;
const ACTING_BUILTINS = /^builtins\.(input|exec|exit|quit|breakpoint|__import__)$/;
const QUIET_CALLS = /^(builtins|functools|typing|inspect|operator|itertools|re|copy|abc|collections|dataclasses)\./;

/** Modules outside the project that are imported for what their loading does. */
const ACTING_LIBRARIES =
  /^(this|antigravity|readline|rlcompleter|site|sitecustomize|usercustomize|__hello__|setuptools|pyximport|gevent\.monkey|mpl_toolkits\.mplot3d|\w+\.(autoload|autoinit|auto|enable\w*)|sklearn\.experimental)$/;

export function isActingLibrary(dottedName: string): boolean {
  return ACTING_LIBRARIES.test(dottedName);
}

/** The name from which `a.b[c].d` starts. */
export function rootName(node: Expression): Name | undefined {
  let root = node;
  while (root.kind === "Attribute" || root.kind === "Subscript") root = root.value;
  return root.kind === "Name" ? root : undefined;
}

export interface LoadEffect {
  /** The code that acts. It may be in a function that is called. */
  readonly node: Node;
  /** Output and `ordered` changes, as to a list, show their order. `keyed` ones set an item or an attribute. */
  readonly kind: "output" | "ordered" | "keyed";
}

class Search {
  readonly found: LoadEffect[] = [];
  readonly #seen = new Set<Node>();

  constructor(
    readonly snapshot: Snapshot,
    /** Changes to this file's own globals don't count. */
    readonly home: SourceFile | undefined,
  ) {}

  search(owner: Module | FunctionDef, statements = owner.body): this {
    walkRunning(owner, statements, (node) => {
      const kind = this.#effectOf(node, owner);
      if (kind) this.found.push({ node, kind });
    });
    return this;
  }

  #effectOf(node: Node, owner: Module | FunctionDef): LoadEffect["kind"] | false {
    switch (node.kind) {
      case "Attribute":
      case "Subscript":
        return node.context !== "load" && this.#isForeign(node.value) && "keyed";
      case "Name":
        return node.context !== "load" && owner.kind !== "Module" && this.#isForeign(node) && "keyed";
      case "Call":
        return this.#effectOfCall(node, owner);
      case "Decorator": {
        const maker = node.value.kind === "Call" ? node.value.func : node.value;
        const called = functionsRunBy(this.snapshot, maker);
        const inner = node.value.kind === "Call" ? called.flatMap(({ body }) => body) : [];
        for (const each of [...called, ...inner]) if (each.kind === "FunctionDef") this.#enter(each);
        if (!this.#isForeign(maker)) return false;
        return (
          (this.#isMethodOfObject(maker) || (called.length === 0 && REGISTERS.test(lastName(maker) ?? ""))) && "keyed"
        );
      }
      case "ClassDef":
        return this.#joinsRegistry(node, 0) && "keyed";
      default:
        return false;
    }
  }

  #effectOfCall(call: Call, owner: Module | FunctionDef): LoadEffect["kind"] | false {
    const { func, args } = call;
    const name = spelledName(this.snapshot, func) ?? "";
    const called = functionsRunBy(this.snapshot, func);
    for (const each of called) this.#enter(each);
    if (called.length === 0 && OUTPUT.test(name)) return "output";
    if (called.length === 0 && ACTING_BUILTINS.test(name)) return "ordered";
    if (/^builtins\.(setattr|delattr)$/.test(name)) return args[0] !== undefined && this.#isForeign(args[0]) && "keyed";
    if (name === "builtins.open") return args[1]?.kind === "Constant" && /[wax+]/.test(args[1].value) && "ordered";
    if (QUIET_CALLS.test(name) || !this.#isForeign(func)) return false;
    const isDropped = call.parent.kind === "Expr";
    const kind = /^(add|update|setdefault|discard|register\w*)$/.test(lastName(func) ?? "") ? "keyed" : "ordered";
    if (this.#isMethodOfObject(func)) return (isDropped || MUTATORS.test(lastName(func) ?? "")) && kind;
    return isDropped && called.length === 0 && (owner.kind === "Module" || !name.startsWith("warnings.")) && kind;
  }

  #enter(called: FunctionDef): void {
    if (this.#seen.has(called) || this.#seen.size > 200) return;
    this.#seen.add(called);
    this.search(called);
  }

  /** It starts from a global that another module defines. */
  #isForeign(node: Expression): boolean {
    const root = rootName(node);
    const variable = root && variableOf(root);
    if (!root || (!variable && entitiesAt(this.snapshot, root).length === 0)) return false;
    if (!variable || variable.bindings.some(({ kind }) => kind === "import")) return true;
    return variable.scope.kind === "module" && fileOf(root) !== this.home;
  }

  /** `app.route` or `sys.path.insert`, but not a function of a module. */
  #isMethodOfObject(func: Expression): boolean {
    if (func.kind !== "Attribute") return false;
    const owners = definitionsOf(this.snapshot, entitiesAt(this.snapshot, func.value));
    const isObject = ({ kind }: { kind: string }) => kind !== "class" || MUTATORS.test(func.attr.id);
    if (owners.length === 0) return MUTATORS.test(func.attr.id);
    return owners.some((each) => !(each instanceof PyModule) && each.bindings.some(isObject));
  }

  /** A class of another module learns of this one, through `__init_subclass__`, a metaclass or `__subclasses__`. */
  #joinsRegistry(node: ClassDef, depth: number): boolean {
    const metaclasses = node.keywords.filter(({ name }) => name?.id === "metaclass").map(({ value }) => value);
    return [...node.bases, ...metaclasses].some((base) =>
      definitionsOf(this.snapshot, entitiesAt(this.snapshot, base.kind === "Subscript" ? base.value : base))
        .flatMap((entity) => (entity instanceof PyModule ? [] : entity.bindings.map((each) => each.node)))
        .some((parent) => {
          if (parent.kind !== "ClassDef" || depth > 8 || !this.snapshot.isProject(fileOf(parent).path)) return false;
          const hooks = metaclasses.includes(base) ? ["__new__", "__init__"] : ["__init_subclass__"];
          const learns = hooks.some((hook) => scopeInside(parent).variables.has(hook)) || this.#listsSubclasses(parent);
          return (learns && fileOf(parent) !== this.home) || this.#joinsRegistry(parent, depth + 1);
        }),
    );
  }

  #listsSubclasses({ name }: ClassDef): boolean {
    return this.snapshot.filesMentioning("__subclasses__").some((path) => this.snapshot.file(path)?.mentions(name.id));
  }
}

/** Where a project module's own top-level code first acts on the world. Its imports are not looked at. */
export const loadEffectOf = memoized((snapshot, module: PyModule): Statement | undefined => {
  const file = module.origin === "project" && module.sourcePath ? module.file : undefined;
  return file?.module.body.find((statement) => outsideEffectsIn(snapshot, statement).length > 0);
});

/** What one top-level statement does beyond its own module. */
export const outsideEffectsIn = memoized((snapshot, statement: Statement): readonly LoadEffect[] => {
  const file = fileOf(statement);
  return new Search(snapshot, file).search(file.module, [statement]).found;
});

/** What one top-level statement does besides binding names. Changes to the objects of its own module count too. */
export const effectsIn = memoized(
  (snapshot, statement: Statement): readonly LoadEffect[] =>
    new Search(snapshot, undefined).search(fileOf(statement).module, [statement]).found,
);
