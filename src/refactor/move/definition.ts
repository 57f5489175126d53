/** The statements that define a global, and what ties them to their module. */
import { relative } from "node:path";
import { quote, refuse, refuseIfBroken } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { effectsIn, rootName } from "../../semantics/loading/effects.ts";
import { runsAtLoad, topStatementOf } from "../../semantics/loading/timing.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { bindingAt } from "../../semantics/scopes/bindings.ts";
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
  const passing = own.find(({ kind }) => /^(for|with|except|capture|del|walrus)$/.test(kind));
  if (passing) return refuse(`\`${name}\` is set here by code that does more than define it.`, passing.token);
  const { body } = file.module;
  const setters = [...new Set(own.map(({ token }) => topStatementOf(token)))];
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
  const last = statements.at(-1) ?? first;
  const between = tokensOf(variable).find(
    (token) =>
      token.start > first.start && token.start < last.start && !isInDefinition(definition, token) && runsAtLoad(token),
  );
  if (between)
    return refuse(`\`${name}\` is read here and set again further down, so it has no one definition.`, between);
  return definition;
}

/** A global that the definition reads as it runs, and that its old module changes further down. */
export function refuseIfInputChanges(snapshot: Snapshot, definition: Definition): Refusal | undefined {
  const { file, statements, variable: moved } = definition;
  const later = file.module.body.filter((each) => each.start > statements[0].start && !statements.includes(each));
  for (const token of definition.tokens) {
    const variable =
      token.kind === "Name" && token.context === "load" && runsAtLoad(token) ? variableOf(token) : undefined;
    if (!variable || variable === moved || variable.scope.kind !== "module") continue;
    const setter = variable.bindings.find(
      (binding) =>
        binding.token.start > token.start &&
        scopeOf(binding.token) === variable.scope &&
        (binding.kind !== "import" || variable.bindings.some(({ kind }) => kind !== "import")),
    );
    // An alias, or a default, holds the object itself and so sees later changes either way.
    const looksInside =
      !/^(Assign|AnnAssign|Parameter|Decorator|ClassDef)$/.test(token.parent.kind) &&
      variable.bindings.some(({ kind }) => kind === "assignment");
    const changer = (looksInside ? later : [])
      .flatMap((statement) => effectsIn(snapshot, statement))
      .find(({ node }) => {
        const target = node.kind === "Call" ? node.func : node;
        const root =
          target.kind === "Attribute" || target.kind === "Subscript" || target.kind === "Name"
            ? rootName(target)
            : undefined;
        return root && variableOf(root) === variable;
      });
    const place = setter?.token ?? changer?.node;
    if (place)
      return refuse(
        `\`${moved.name}\` is made from ${quote(token)} as it is before this change, but would see it afterwards.`,
        place,
      );
  }
  return undefined;
}

/** Code that asks for the module that it stands in, and would get another one. */
export function refuseIfSelfAware(tokens: readonly NameToken[]): Refusal | undefined {
  const token = tokens.find((each) => {
    const { parent } = each;
    if (each.kind !== "Name" || variableOf(each)) return false;
    if (each.id === "__name__")
      return parent.kind === "Subscript" || (parent.kind === "Compare" && /__main__/.test(quote(parent)));
    if (/^(eval|exec)$/.test(each.id))
      return parent.kind === "Call" && parent.args.length === 1 && parent.func === each;
    return /^(globals|__doc__|__spec__|__loader__|__path__)$/.test(each.id);
  });
  return (
    token &&
    refuse(
      `${quote(token.parent.kind === "Call" || token.parent.kind === "Subscript" ? token.parent : token)} depends on the module that it stands in.`,
      token,
    )
  );
}
