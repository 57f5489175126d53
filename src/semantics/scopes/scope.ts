/**
 * Python's scopes. A scope's names are collected in one pass over its own code, at first use, so a question about one
 * function never looks inside the others.
 */
import type {
  ClassDef,
  Comprehension,
  FunctionDef,
  Global,
  ImportFrom,
  Lambda,
  Module,
  NameToken,
  Node,
  Nonlocal,
  TypeAlias,
} from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { mangle } from "../../syntax/names.ts";
import { children, contains, isComprehension, moduleOf, walk } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { getOrMake, perObject } from "../memo.ts";
import { type Binding, bindingAt } from "./bindings.ts";

export type ScopeNode = Module | ClassDef | FunctionDef | Lambda | Comprehension;

/** `type_params` is the scope that `def f[T]`, `class C[T]` and `type A[T]` put around themselves. */
export type ScopeKind = "module" | "class" | "function" | "comprehension" | "type_params";

/** One name of one scope. */
export class Variable {
  /** In source order, with those that inner functions make through `global` or `nonlocal`. */
  readonly bindings: Binding[] = [];

  constructor(
    /** Mangled, as Python stores it. */
    readonly name: string,
    readonly scope: Scope,
  ) {}
}

interface OwnNames {
  readonly bindings: Map<string, Binding[]>;
  readonly declared: Map<string, "global" | "nonlocal">;
  readonly starImports: ImportFrom[];
}

export class Scope {
  #own: OwnNames | undefined;
  #variables: Map<string, Variable> | undefined;
  /** The class whose name mangles the private names here. */
  readonly className: string | undefined;

  constructor(
    readonly kind: ScopeKind,
    readonly node: ScopeNode | TypeAlias,
    readonly parent: Scope | undefined,
  ) {
    this.className = kind === "class" && node.kind === "ClassDef" ? node.name.id : parent?.className;
  }

  get module(): Scope {
    return this.parent?.module ?? this;
  }

  /** By mangled name. */
  get variables(): ReadonlyMap<string, Variable> {
    this.#variables ??= this.#collectVariables();
    return this.#variables;
  }

  /** The names of its `global` and `nonlocal` statements. */
  get declared(): ReadonlyMap<string, "global" | "nonlocal"> {
    return this.#names.declared;
  }

  get starImports(): readonly ImportFrom[] {
    return this.#names.starImports;
  }

  /** The scope that holds the mangled `name` for code in this one. It is the module's when no other binds it. */
  ownerOf(name: string): Scope {
    for (let scope: Scope = this; scope.parent; scope = scope.parent) {
      // A class's names are hidden from the scopes inside it, but for the headers of generic definitions.
      const isVisible = scope === this || (this.kind === "type_params" && this.parent === scope);
      if (scope.kind === "class" && !isVisible) continue;
      const declared = scope.declared.get(name);
      if (declared === "global") break;
      if (!declared && scope.#names.bindings.has(name)) return scope;
    }
    return this.module;
  }

  /** The variable that `name`, as spelled, would be if it were written here. Builtins and star imports give none. */
  lookup(name: string): Variable | undefined {
    const key = mangle(name, this.className);
    return this.ownerOf(key).variables.get(key);
  }

  /** Its own variable `name`, as spelled. */
  lookupOwn(name: string): Variable | undefined {
    return this.variables.get(mangle(name, this.className));
  }

  get #names(): OwnNames {
    this.#own ??= collectOwnNames(this);
    return this.#own;
  }

  #collectVariables(): Map<string, Variable> {
    const variables = new Map<string, Variable>();
    const add = (name: string, bindings: readonly Binding[]) => {
      const { bindings: all } = getOrMake(variables, name, () => new Variable(name, this));
      for (const binding of bindings) all.push(binding);
      return all;
    };
    for (const [name, bindings] of this.#names.bindings) {
      if (!this.parent || !this.declared.has(name)) add(name, bindings);
    }
    if (this.kind !== "module" && this.kind !== "function") return variables;
    const declarations = declarationsIn(moduleOf(this.node)).filter((each) => contains(this.node, each));
    for (const inner of new Set(declarations.map(scopeOf))) {
      for (const name of inner === this ? [] : inner.declared.keys()) {
        const bindings = inner.#names.bindings.get(name);
        if (bindings && inner.ownerOf(name) === this) add(name, bindings).sort((a, b) => a.token.start - b.token.start);
      }
    }
    return variables;
  }
}

/** Found through the text, so that the functions with no such statement need not be built. */
const declarationsIn = perObject((module: Module): (Global | Nonlocal)[] => {
  const { text } = fileOf(module);
  const found: (Global | Nonlocal)[] = [];
  for (const word of ["global", "nonlocal"]) {
    for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
      const mayOpenStatement = /(^|[\n;:])[ \t\f]*$/.test(text.slice(Math.max(0, at - 200), at));
      const node = mayOpenStatement && !/\w/.test(text[at + word.length] ?? "") ? nodeAt(module, at) : undefined;
      if (node?.kind === "Global" || node?.kind === "Nonlocal") found.push(node);
    }
  }
  return found;
});

function collectOwnNames(scope: Scope): OwnNames {
  const own: OwnNames = { bindings: new Map(), declared: new Map(), starImports: [] };
  const bind = (token: NameToken) => {
    const binding = bindingAt(token);
    if (binding && scopeOf(token) === scope)
      getOrMake(own.bindings, mangle(token.id, scope.className), () => []).push(binding);
  };
  const visit = (node: Node): boolean => {
    switch (node.kind) {
      case "Name":
        if (node.context !== "load") bind(node);
        return false;
      case "Identifier":
        bind(node);
        return false;
      case "Global":
      case "Nonlocal":
        for (const { id } of node.names)
          own.declared.set(mangle(id, scope.className), node.kind === "Global" ? "global" : "nonlocal");
        return false;
      case "ImportFrom":
        if (node.names[0]?.name.length === 0) own.starImports.push(node);
        return true;
      case "FunctionDef":
      case "ClassDef":
        for (const part of headerOf(node)) walk(part, visit);
        return false;
      default:
        return true;
    }
  };
  const { node } = scope;
  if (scope.kind === "type_params" && "typeParams" in node) for (const { name } of node.typeParams) bind(name);
  else for (const part of children(node)) walk(part, visit);
  return own;
}

/** The parts of a definition that can bind a name in the scope around it. */
function headerOf(node: FunctionDef | ClassDef): Node[] {
  if (node.kind === "ClassDef") return [...node.decorators, node.name, ...node.bases, ...node.keywords];
  return [...node.decorators, node.name, ...node.params.items.flatMap((each) => each.default ?? [])];
}

/** The scope of the code inside a module, class, function, lambda or comprehension. */
export const scopeInside = perObject((node: ScopeNode): Scope => {
  if (node.kind === "Module") return new Scope("module", node, undefined);
  if (isComprehension(node)) return new Scope("comprehension", node, scopeOf(node));
  if (node.kind === "Lambda") return new Scope("function", node, scopeOf(node));
  return new Scope(node.kind === "ClassDef" ? "class" : "function", node, headerScope(node));
});

const headerScope = perObject(
  (node: FunctionDef | ClassDef | TypeAlias): Scope =>
    node.typeParams.length > 0 ? new Scope("type_params", node, scopeOf(node)) : scopeOf(node),
);

/** The scope in which `node` is evaluated or, for a name that is being bound, in which it is bound. */
export function scopeOf(node: Node): Scope {
  if (node.kind === "Module") return scopeInside(node);
  const isWalrusTarget = node.parent.kind === "NamedExpr" && node.parent.target === node;
  // The way up is `…third`, `second`, `child`, `parent`.
  let third: Node | undefined;
  let second: Node | undefined;
  for (let child: Node = node; child.kind !== "Module"; [third, second, child] = [second, child, child.parent]) {
    const parent: Node = child.parent;
    switch (parent.kind) {
      case "FunctionDef":
      case "ClassDef":
        if (child.start >= parent.headerEnd) return scopeInside(parent);
        if (child === parent.name || child.kind === "Decorator") break;
        // Python evaluates a default when `def` runs, so its names belong to the scope around the function.
        if (second?.kind === "Parameter" && child.kind === "Parameters" && third === second.default && third) break;
        if (second?.kind === "Parameter" && third === second.name) return scopeInside(parent);
        return headerScope(parent);
      case "Lambda":
        if (child === parent.body || (second?.kind === "Parameter" && third === second.name))
          return scopeInside(parent);
        break;
      case "TypeAlias":
        if (child !== parent.name) return headerScope(parent);
        break;
      case "ListComp":
      case "SetComp":
      case "DictComp":
      case "GeneratorExp":
        // Only the first iterable is evaluated outside.
        if (!isWalrusTarget && (!second || second !== parent.generators[0]?.iter)) return scopeInside(parent);
        break;
    }
  }
  return scopeInside(moduleOf(node));
}
