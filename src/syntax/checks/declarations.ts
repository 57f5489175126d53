/** The rules of `global` and `nonlocal`. */
import type { ClassDef, FunctionDef, Identifier, Module, NameToken, Node } from "../ast.ts";
import { mangle } from "../names.ts";
import { enclosing, isComprehension, walk } from "../walk.ts";
import type { Report } from "./check.ts";

type Scope = Module | FunctionDef | ClassDef;
type Use = "parameter" | "read" | "assigned" | "annotated" | "imported" | "global" | "nonlocal";

/** For each name of a scope, where it is first used in each way. */
type Uses = Map<string, Partial<Record<Use, number>>>;

function scopeOf(node: Node): Scope {
  return enclosing(node, "Module", "FunctionDef", "ClassDef") as Scope;
}

function useOf(name: NameToken): Use | undefined {
  const { parent } = name;
  if (name.kind === "Name") {
    if (name.context === "load") return "read";
    return parent.kind === "AnnAssign" && !name.parens ? "annotated" : "assigned";
  }
  if (parent.kind === "Global") return "global";
  if (parent.kind === "Nonlocal") return "nonlocal";
  if (parent.kind === "Alias") return name === (parent.asname ?? parent.name[0]) ? "imported" : undefined;
  const binders = ["FunctionDef", "ClassDef", "ExceptHandler", "MatchAs", "MatchStar", "MatchMapping"];
  return binders.includes(parent.kind) ? "assigned" : undefined;
}

/** The parts of a node that belong to the scope around it, if that is not all of them. Annotations may be deferred. */
function outerParts(node: Node): readonly (Node | undefined)[] | undefined {
  if (node.kind === "FunctionDef")
    return [...node.decorators, node.name, ...node.params.items.map((item) => item.default)];
  if (node.kind === "Lambda") return node.params.items.map((item) => item.default);
  if (node.kind === "ClassDef") {
    return [...node.decorators, node.name, ...(node.typeParams.length > 0 ? [] : [...node.bases, ...node.keywords])];
  }
  if (node.kind === "TypeAlias") return [node.name];
  if (node.kind === "AnnAssign") return [node.target, node.value];
  if (!isComprehension(node)) return undefined;
  const parts: (Node | undefined)[] = [node.generators[0]?.iter];
  walk(node, (inner) => {
    if (inner.kind === "NamedExpr") parts.push(inner.target);
    return inner.kind !== "Lambda";
  });
  return parts;
}

function usesIn(scope: Scope): Uses {
  const uses: Uses = new Map();
  const className = scope.kind === "ClassDef" ? scope.name.id : enclosing(scope, "ClassDef")?.name.id;
  const note = (name: NameToken, use: Use | undefined) => {
    if (!use) return;
    const id = mangle(name.id, className);
    const found = uses.get(id) ?? {};
    found[use] = Math.min(found[use] ?? name.start, name.start);
    uses.set(id, found);
  };
  if (scope.kind === "FunctionDef") for (const { name } of scope.params.items) note(name, "parameter");
  const pending: Node[] = [...scope.body];
  for (let root = pending.pop(); root; root = pending.pop()) {
    walk(root, (node) => {
      if (node.kind === "Name" || node.kind === "Identifier") note(node, useOf(node));
      const parts = outerParts(node);
      for (const part of parts ?? []) if (part) pending.push(part);
      return parts === undefined;
    });
  }
  return uses;
}

export class Declarations {
  readonly #report: Report;
  readonly #uses = new Map<Scope, Uses>();

  constructor(report: Report) {
    this.#report = report;
  }

  check(statement: Node): void {
    if (statement.kind !== "Global" && statement.kind !== "Nonlocal") return;
    for (const name of statement.names) {
      const fault = this.#fault(name, statement.kind === "Global" ? "global" : "nonlocal");
      if (fault) this.#report(statement.start, fault);
    }
  }

  #usesOf(scope: Scope, id: string): Partial<Record<Use, number>> {
    const uses = this.#uses.get(scope) ?? usesIn(scope);
    this.#uses.set(scope, uses);
    return uses.get(id) ?? {};
  }

  #fault(name: Identifier, word: "global" | "nonlocal"): string | undefined {
    const scope = scopeOf(name);
    if (word === "nonlocal" && scope.kind === "Module") return "nonlocal declaration not allowed at module level";
    const id = mangle(name.id, enclosing(name, "ClassDef")?.name.id);
    const uses = this.#usesOf(scope, id);
    const isEarlier = (use: Use) => (uses[use] ?? name.start) < name.start;
    if (isEarlier("parameter")) return `name '${name.id}' is parameter and ${word}`;
    if (isEarlier("read")) return `name '${name.id}' is used prior to ${word} declaration`;
    if (scope.kind === "Module" ? isEarlier("annotated") : "annotated" in uses)
      return `annotated name '${name.id}' can't be ${word}`;
    if (isEarlier("assigned")) return `name '${name.id}' is assigned to before ${word} declaration`;
    if (word === "global") return undefined;
    if ("global" in uses) return `name '${name.id}' is nonlocal and global`;
    return this.#hasOuterBinding(scope, id) ? undefined : `no binding for nonlocal '${name.id}' found`;
  }

  #hasOuterBinding(inner: Scope, id: string): boolean {
    for (let below = inner; below.kind !== "Module"; below = scopeOf(below)) {
      const scope = scopeOf(below);
      if (scope.kind === "Module" || below.typeParams.some(({ name }) => name.id === id)) return false;
      if (scope.kind === "ClassDef") {
        if (id === "__class__" || id === "__classdict__") return true;
        continue;
      }
      const uses = Object.keys(this.#usesOf(scope, id));
      if (uses.includes("global")) return false;
      if (uses.some((use) => use !== "read")) return true;
    }
    return false;
  }
}
