import type { Expression, NamedExpr, Node } from "../ast.ts";
import { ancestors, contains, isComprehension, isStatement, statementOf, walk } from "../walk.ts";
import type { Report } from "./check.ts";

function binds(target: Expression, id: string): boolean {
  let found = false;
  walk(target, (node) => {
    found ||= node.kind === "Name" && node.context === "store" && node.id === id;
  });
  return found;
}

function isInClassBody(node: Node): boolean {
  const statement = statementOf(node);
  const owner =
    statement && [...ancestors(statement)].find(({ kind }) => kind === "ClassDef" || kind === "FunctionDef");
  return owner?.kind === "ClassDef";
}

function fault(walrus: NamedExpr): string | undefined {
  const { id } = walrus.target;
  let isInLambda = false;
  let isInComprehension = false;
  for (const above of ancestors(walrus)) {
    if (isStatement(above)) break;
    if (above.kind === "ComprehensionFor" && contains(above.iter, walrus)) {
      return "assignment expression cannot be used in a comprehension iterable expression";
    }
    isInLambda ||= above.kind === "Lambda" && contains(above.body, walrus) && !isInComprehension;
    if (above.kind === "Lambda" && isInComprehension && contains(above.body, walrus)) return undefined;
    if (isInLambda || !isComprehension(above)) continue;
    isInComprehension = true;
    if (above.generators.some(({ target }) => binds(target, id))) {
      return `assignment expression cannot rebind comprehension iteration variable '${id}'`;
    }
  }
  if (!isInComprehension || !isInClassBody(walrus)) return undefined;
  return "assignment expression within a comprehension cannot be used in a class body";
}

/** The rules of a `:=` in a comprehension, which binds in the scope around it. */
export function checkWalrus(walrus: NamedExpr, report: Report): void {
  const message = fault(walrus);
  if (message) report(walrus.start, message);
}
