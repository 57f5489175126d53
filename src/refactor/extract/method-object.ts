import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, joined, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import { FreshNames } from "../../edits/fresh-names.ts";
import { endWithComments } from "../../edits/layout.ts";
import { type Place, quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { isBoundElsewhere } from "../../semantics/flow/closures.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { reachingBindings } from "../../semantics/flow/reaching.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import { isRead, tokensOf, variableOf, variableTokensIn } from "../../semantics/scopes/variables.ts";
import type { FunctionDef } from "../../syntax/ast.ts";
import { nameAt, nodeAt } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { docstringOf } from "../../syntax/strings.ts";
import { ancestors, contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCountingHelpers, withLevelsShifted } from "../call-sites/stack-levels.ts";
import { defineRefactoring } from "../command.ts";
import { pythonName } from "../name-fields.ts";
import { copiedAnnotation } from "./annotations.ts";
import { plainNameNeeded } from "./fields.ts";
import { globalHome, type Home, superReceiverOf } from "./home.ts";
import { spelledPrivates, spelledSupers } from "./leaving-class.ts";
import { Piece, placeWithComments, refuseFrameBound, refuseSuspending } from "./piece.ts";
import { capturesIn } from "./tangles.ts";

/** The function whose header holds the cursor, or that the name there stands for. */
function functionAt(snapshot: Snapshot, { file, start }: Place): FunctionDef | undefined {
  const node = nameAt(file.module, start) ?? nodeAt(file.module, start);
  const own = [node, ...ancestors(node)].find((each) => each.kind === "FunctionDef");
  if (own && start >= own.start && start <= own.headerEnd) return own;
  const named = node.kind === "Identifier" ? node.parent : node;
  const [value, ...others] = named.kind === "Name" || named.kind === "Attribute" ? typeOf(snapshot, named).values : [];
  const found = value?.kind === "function" && others.length === 0 ? value.node : undefined;
  return found?.kind === "FunctionDef" && snapshot.isProject(fileOf(found).path) ? found : undefined;
}

/** The variables of the functions around it that it reads. They become fields too, if a copy will do. */
function outerVariables(definition: FunctionDef, piece: Piece): Variable[] | Refusal {
  const variables = new Set(piece.nodes.flatMap(variableTokensIn).flatMap((token) => variableOf(token) ?? []));
  const outer = [...variables].filter(
    ({ scope }) => scope.kind !== "module" && scope.node !== definition && !contains(piece.place, scope.node),
  );
  const name = variableOf(definition.name);
  for (const variable of outer) {
    const use = tokensOf(variable).find((token) => piece.region.covers(token)) ?? definition.name;
    const outlasts = piece.yields.length + piece.awaits.length + capturesIn(piece, variable).length > 0;
    const changes = variable.bindings.length > 1 || variable.bindings[0]?.kind === "for";
    if (isBoundElsewhere(variable) || (outlasts && changes))
      return refuse(
        `${quote(use)} belongs to the function around \`${definition.name.id}\` and may change, so a field can't stand for it.`,
        use,
      );
    const calls = name && frameAround(definition) === variable.scope.node ? tokensOf(name).filter(isRead) : [];
    const early = calls.find(
      (call) => frameAround(call) === variable.scope.node && reachingBindings(variable, call).mayBeUnbound,
    );
    if (early) return refuse(`${quote(use)} may have no value yet when ${quote(early)} is used here.`, early);
  }
  return outer;
}

function classFor(
  snapshot: Snapshot,
  definition: FunctionDef,
  piece: Piece,
  home: Home,
  name: NewBinding,
  variables: readonly Variable[],
): Code | Refusal {
  const receiver = superReceiverOf(snapshot, definition);
  const spelling = (variable: Variable) => nameFor(variable).text;
  const names = new FreshNames(snapshot, piece.nodes[0]);
  const isSelfTaken = piece.nodes.flatMap(variableTokensIn).some((token) => {
    const variable = variableOf(token);
    return token.id === "self" && !(variable && variables.includes(variable) && !plainNameNeeded(variable));
  });
  const self = isSelfTaken ? names.take("this") : "self";
  const fields = variables.map((variable) => {
    const isSelf = spelling(variable) === "self" || (variable === receiver && spelling(variable) !== "cls");
    const own = spelling(variable);
    return {
      variable,
      field: isSelf
        ? names.take("host")
        : isDunder(own) || own.startsWith("__")
          ? names.take(own.replace(/^_+|_+$/g, ""))
          : own,
    };
  });
  const attributeOf = (variable: Variable | undefined) =>
    plain(`${self}.${fields.find((each) => each.variable === variable)?.field}`);
  const supers = spelledSupers(snapshot, piece, attributeOf(receiver));
  if (supers instanceof Refusal) return supers;
  const locals = variables.filter(plainNameNeeded);
  const uses = variables
    .filter((variable) => !locals.includes(variable))
    .flatMap((variable) => tokensOf(variable).map((token): Substitution => [token, attributeOf(variable)]));
  const code = copy(piece.place, withLevelsShifted(piece.nodes, 1, [...supers, ...spelledPrivates(piece), ...uses]));
  const body = joined(
    [...locals.map((variable) => concat(nameFor(variable), " = ", attributeOf(variable))), code],
    "\n",
  );

  const typed = (label: string, code: Code | undefined) => (code ? concat(label, code) : "");
  const parameters = fields.map(({ variable, field }) => {
    const { node } = variable.bindings[0] ?? {};
    const annotation = node?.kind === "Parameter" && !/star$/.test(node.mode) ? node.annotation : undefined;
    return concat(field, typed(": ", copiedAnnotation(snapshot, home, annotation, true)));
  });
  const header = concat("def __init__(", joined([self, ...parameters], ", "), definition.returns ? ") -> None:" : "):");
  const stores = joined(
    fields.map(({ field }) => `${self}.${field} = ${field}`),
    "\n",
  );
  const result = typed(" -> ", copiedAnnotation(snapshot, home, definition.returns, true));
  const call = block(concat(definition.isAsync ? "async " : "", `def __call__(${self})`, result, ":"), body);
  return block(
    concat("class ", nameFor(name), ":"),
    joined([...(fields.length > 0 ? [block(header, stores)] : []), call], "\n\n"),
  );
}

/** What is left of the function. A generator stays a generator function, which frameworks look for. */
function delegation(snapshot: Snapshot, definition: FunctionDef, piece: Piece, call: Code): Code {
  if (piece.yields.length === 0) return concat(definition.isAsync ? "return await " : "return ", call);
  if (definition.isAsync) {
    const item = new NewBinding(new FreshNames(snapshot, piece.nodes[0]).take("item"));
    return python`async for ${item} in ${call}:\n\tyield ${item}`;
  }
  const hasResult = piece.jumps.some((jump) => jump.kind === "Return" && jump.value);
  return hasResult ? python`return (yield from ${call})` : python`yield from ${call}`;
}

export const methodObject = defineRefactoring({
  name: "method_object",
  title: "Replace with method object",
  summary: "Moves a function's body to `__call__` of a new class, whose fields are the function's parameters.",
  example: "shop/cart.py:10:9 TotalCalculator",
  needs: "position",
  questions: { classname: pythonName("Class name") },
  options: {},
  prepare(snapshot, place) {
    const definition = functionAt(snapshot, place);
    if (!definition) return refuse("Put the cursor on the name of one of the project's functions or methods.", place);
    const [first, ...rest] = definition.body.slice(docstringOf(definition) ? 1 : 0);
    return first
      ? { definition, body: [first, ...rest] as const }
      : refuse(`\`${definition.name.id}\` has no code to move.`, definition.name);
  },
  suggest: () => ({ classname: "_ExtractedClass" }),
  plan(snapshot, { definition, body }, { classname }) {
    const start = docstringOf(definition)?.end ?? definition.headerEnd;
    const piece = new Piece(
      body,
      placeWithComments(body, { file: fileOf(definition), start, end: endWithComments(definition) }),
    );
    // An async generator that can't be passed on item by item is returned, unless a decorator may ask for its kind.
    const unpassable = refuseSuspending(piece);
    const mayReturnIt = definition.decorators.every(({ value }) =>
      /^(staticmethod|classmethod|asynccontextmanager|override)$/.test(lastName(value) ?? ""),
    );
    const outer =
      refuseFrameBound(piece) ?? (mayReturnIt ? undefined : unpassable) ?? outerVariables(definition, piece);
    if (outer instanceof Refusal) return outer;
    const own = [...definition.params.items, ...definition.typeParams].flatMap(({ name, kind }) => {
      const variable = variableOf(name);
      return variable && (kind === "Parameter" || tokensOf(variable).some((token) => piece.region.covers(token)))
        ? variable
        : [];
    });
    const variables = [...own, ...outer];
    const [name, home] = [new NewBinding(classname), globalHome(snapshot, body[0])];
    const cls = classFor(snapshot, definition, piece, home, name, variables);
    if (cls instanceof Refusal) return cls;
    const edits = new EditBuilder(snapshot);
    warnOfCountingHelpers(edits, body);
    const call = concat(
      nameFor(name),
      "(",
      joined(
        variables.map((each) => nameFor(each)),
        ", ",
      ),
      ")()",
    );
    edits.replaceStatements(
      body,
      unpassable ? concat("return ", call) : delegation(snapshot, definition, piece, call),
      piece.place,
    );
    if (unpassable) {
      const file = fileOf(definition);
      edits.replace({ file, start: definition.start, end: file.text.indexOf("def", definition.start) }, "");
      edits.warn(
        `\`${definition.name.id}\` now returns its async generator, so \`inspect\` no longer takes it for one.`,
        definition.name,
      );
    }
    if (home.side === "after") edits.insertAfter(home.statement, cls, { spaced: true });
    else edits.insertBefore(home.statement, cls, { spaced: true });
    return edits.finish(`Replace ${definition.name.id} with the method object ${classname}`, { cursor: name });
  },
});
