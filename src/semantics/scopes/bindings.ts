import type { Alias, Expression, NameToken, Node } from "../../syntax/ast.ts";
import { statementOf } from "../../syntax/walk.ts";

export type BindingKind =
  | "assignment"
  | "augmented"
  /** `x: int` with no value, which makes the name local and binds nothing. */
  | "declaration"
  | "walrus"
  | "for"
  | "with"
  | "except"
  | "capture"
  | "del"
  | "parameter"
  | "function"
  | "class"
  | "import"
  | "type_param"
  | "type_alias";

/** A place that sets, declares or deletes a name. */
export interface Binding {
  readonly token: NameToken;
  readonly kind: BindingKind;
  /**
   * What binds it: the statement, or else the `NamedExpr`, `ComprehensionFor`, `WithItem`, `ExceptHandler`, pattern,
   * `Parameter`, `Alias` or `TypeParam`.
   */
  readonly node: Node;
}

/** The token that an import binds: `c` in `import a.b as c`, `a` in `import a.b`, none for `*`. */
export function boundToken(alias: Alias): NameToken | undefined {
  return alias.asname ?? alias.name[0];
}

/** The whole target that `part` is in: `(a, b)` for the `a` of `(a, b) = pair`. */
export function wholeTarget(part: Expression): Expression {
  let target = part;
  while (target.parent.kind === "Tuple" || target.parent.kind === "List" || target.parent.kind === "Starred") {
    target = target.parent;
  }
  return target;
}

/** How `token` binds its name, if it does. */
export function bindingAt(token: NameToken): Binding | undefined {
  const node = token.kind === "Name" ? wholeTarget(token).parent : token.parent;
  const kind = token.kind === "Name" ? token.context !== "load" && targetKind(node) : identifierKind(token, node);
  return kind ? { token, kind, node } : undefined;
}

function targetKind(node: Node): BindingKind {
  switch (node.kind) {
    case "AugAssign":
      return "augmented";
    case "AnnAssign":
      return node.value ? "assignment" : "declaration";
    case "NamedExpr":
      return "walrus";
    case "For":
    case "ComprehensionFor":
      return "for";
    case "WithItem":
      return "with";
    case "Delete":
      return "del";
    case "TypeAlias":
      return "type_alias";
    default:
      return "assignment";
  }
}

function identifierKind(token: NameToken, node: Node): BindingKind | undefined {
  switch (node.kind) {
    case "FunctionDef":
      return "function";
    case "ClassDef":
      return "class";
    case "Parameter":
      return "parameter";
    case "TypeParam":
      return "type_param";
    case "ExceptHandler":
      return "except";
    case "MatchAs":
    case "MatchStar":
    case "MatchMapping":
      return "capture";
    case "Alias":
      return boundToken(node) === token ? "import" : undefined;
    default:
      return undefined;
  }
}

/** It gives the name a value, which a declaration and a `del` don't. */
export function givesValue({ kind }: Binding): boolean {
  return kind !== "declaration" && kind !== "del";
}

/** The offset from which the name has its new value: `x = x + 1` binds after it reads. */
export function takesEffectAt({ token, node }: Binding): number {
  if (node.kind === "For") return node.iter.end;
  return node.kind === "ExceptHandler" ? token.end : node.end;
}

/** It runs whenever the body of its module, class or function runs to its end. */
export function isUnconditional(binding: Binding): boolean {
  if (!givesValue(binding) || ["for", "walrus", "except", "capture"].includes(binding.kind)) return false;
  const owner = statementOf(binding.token)?.parent.kind;
  return binding.kind === "parameter" || owner === "Module" || owner === "ClassDef" || owner === "FunctionDef";
}
