/** The statements that define a global. */
import { relative } from "node:path";
import { refuse, refuseIfBroken } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { runsAtLoad, topStatementOf } from "../../semantics/loading/timing.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { type Binding, bindingAt } from "../../semantics/scopes/bindings.ts";
import { scopeOf, type Variable } from "../../semantics/scopes/scope.ts";
import { tokensOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { NameToken, Node, Statement } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";

export interface Definition {
  readonly variable: Variable;
  readonly file: SourceFile;
  /** Top-level statements, in order: overloads, the branches of an `if` or a `try`, a variable's docstring. */
  readonly statements: readonly [Statement, ...Statement[]];
  /** Every name in them. */
  readonly tokens: readonly NameToken[];
}

const OF_THE_MODULE = /^__(all|getattr|dir|path|doc|name|file)__$/;

export function isInDefinition({ statements, file }: Definition, node: Node): boolean {
  return fileOf(node) === file && statements.some((statement) => contains(outerSpan(statement), node));
}

export function definitionOf(snapshot: Snapshot, variable: Variable): Definition | Refusal {
  const { name, scope } = variable;
  const file = fileOf(scope.node);
  const [anchor] = variable.bindings;
  if (!snapshot.isProject(file.path)) return refuse(`\`${name}\` is defined outside the project.`);
  const broken = refuseIfBroken(file, relative(snapshot.root, file.path));
  if (broken) return broken;
  if (OF_THE_MODULE.test(name)) return refuse(`Python looks \`${name}\` up in this very module.`, anchor?.token);
  const own = variable.bindings.filter(({ token }) => scopeOf(token) === scope);
  const [opening] = own;
  const isPassing = ({ kind }: Binding) => /^(for|with|except|capture|del|walrus)$/.test(kind);
  if (opening && isPassing(opening))
    return refuse(`\`${name}\` is set here by code that does more than define it.`, opening.token);
  const { body } = file.module;
  // What sets it again after it has been read stays where it is.
  const tops = new Set(own.filter((binding) => !isPassing(binding)).map(({ token }) => topStatementOf(token)));
  const read = tokensOf(variable).find(
    (token) => runsAtLoad(token) && !tops.has(topStatementOf(token)) && token.start > (opening?.token.start ?? 0),
  );
  const setters = [...tops].filter(({ start }) => !read || start < read.start);
  const stuck = own.find(({ token }) => token.kind !== "Name" && !setters.includes(topStatementOf(token)));
  if (stuck)
    return refuse(`\`${name}\` is read and then defined again here, so it has no one definition.`, stuck.token);
  const [first, ...rest] = setters.flatMap((statement) => {
    const next = body[body.indexOf(statement) + 1];
    const isDocumented =
      /Assign$/.test(statement.kind) &&
      next?.kind === "Expr" &&
      next.value.kind === "Constant" &&
      next.value.type === "str" &&
      /^[^\n]*\n$/.test(file.text.slice(statement.end, next.start));
    return isDocumented ? [statement, next] : [statement];
  });
  if (!first)
    return refuse(`\`${name}\` is set only inside functions, so there is no definition to move.`, anchor?.token);
  const statements = [first, ...rest] as const;
  const definition = { variable, file, statements, tokens: statements.flatMap(tokensIn) };
  const other = definition.tokens.find(
    (token) => bindingAt(token) && scopeOf(token) === scope && variableOf(token) !== variable,
  );
  if (other) return refuse(`The statement that defines \`${name}\` also sets \`${other.id}\`.`, other);
  return definition;
}
