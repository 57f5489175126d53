/**
 * Whether loading a module does something that can be seen from outside it: output, or a change to another module's
 * state, as a registry or a patch makes. Building its own constants, functions and classes does not count.
 */
import type { Call, ClassDef, Expression, FunctionDef, Module, Name, Node } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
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
const ACTING_BUILTINS = /^builtins\.(print|input|exec|exit|quit|breakpoint|__import__)$/;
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

class Search {
  readonly #seen = new Set<Node>();

  constructor(
    readonly snapshot: Snapshot,
    /** Changes to this file's own globals don't count. */
    readonly home: SourceFile | undefined,
  ) {}

  first(owner: Module | FunctionDef, within?: Node): Node | undefined {
    let found: Node | undefined;
    const span = within && outerSpan(within);
    walkRunning(owner, (node) => {
      if (!found && (!span || contains(span, node)) && this.#acts(node, owner)) found = node;
    });
    return found;
  }

  #acts(node: Node, owner: Module | FunctionDef): boolean {
    switch (node.kind) {
      case "Attribute":
      case "Subscript":
        return node.context !== "load" && this.#isForeign(node.value);
      case "Name":
        return node.context !== "load" && owner.kind !== "Module" && this.#isForeign(node);
      case "Call":
        return this.#callActs(node, owner);
      case "Decorator": {
        const maker = node.value.kind === "Call" ? node.value.func : node.value;
        const called = functionsRunBy(this.snapshot, maker);
        const inner = node.value.kind === "Call" ? called.flatMap(({ body }) => body) : [];
        if ([...called, ...inner].some((each) => each.kind === "FunctionDef" && this.#runs(each))) return true;
        if (!this.#isForeign(maker)) return false;
        return this.#isMethodOfObject(maker) || (called.length === 0 && REGISTERS.test(lastName(maker) ?? ""));
      }
      case "ClassDef":
        return this.#joinsRegistry(node, 0);
      default:
        return false;
    }
  }

  #callActs(call: Call, owner: Module | FunctionDef): boolean {
    const { func, args } = call;
    const name = spelledName(this.snapshot, func) ?? "";
    const called = functionsRunBy(this.snapshot, func);
    if (called.some((each) => this.#runs(each))) return true;
    if (called.length === 0 && ACTING_BUILTINS.test(name)) return true;
    if (/^builtins\.(setattr|delattr)$/.test(name)) return args[0] !== undefined && this.#isForeign(args[0]);
    if (name === "builtins.open") return args[1]?.kind === "Constant" && /[wax+]/.test(args[1].value);
    if (QUIET_CALLS.test(name) || !this.#isForeign(func)) return false;
    const isDropped = call.parent.kind === "Expr";
    if (this.#isMethodOfObject(func)) return isDropped || MUTATORS.test(lastName(func) ?? "");
    return isDropped && called.length === 0 && (owner.kind === "Module" || !name.startsWith("warnings."));
  }

  #runs(called: FunctionDef): boolean {
    if (this.#seen.has(called) || this.#seen.size > 200) return false;
    this.#seen.add(called);
    return this.first(called) !== undefined;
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

/** The first place where a project module's own top-level code acts on the world. Its imports are not looked at. */
export const loadEffectOf = memoized((snapshot, module: PyModule): Node | undefined => {
  const file = module.origin === "project" && module.sourcePath ? module.file : undefined;
  return file && new Search(snapshot, file).first(file.module);
});

/** The first place where one top-level statement acts on anything but the names that it binds. */
export function loadEffectIn(snapshot: Snapshot, statement: Node): Node | undefined {
  return new Search(snapshot, undefined).first(fileOf(statement).module, statement);
}
