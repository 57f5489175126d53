/** The signature and the expressions that the user types. */

import { type Code, concat } from "../../edits/code.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { runsAtLoad } from "../../semantics/loading/timing.ts";
import { builtinNamed, definitionsOf, globalsNamed } from "../../semantics/modules/globals.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { boundAt } from "../../semantics/scopes/variables.ts";
import type { Expression, Name, Node, ParameterMode } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { isDunder, isIdentifier, normalizeName } from "../../syntax/names.ts";
import { parse, parseFragment } from "../../syntax/parse.ts";
import { walk } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { BadValue, type Field, lines, refined, text } from "../fields.ts";

export interface TypedParameter {
  readonly name: string;
  readonly mode: ParameterMode;
  readonly annotation: string | undefined;
  readonly default: string | undefined;
}

/** `autodef` mends this one. */
const LACKS_DEFAULT = /without a default follows/;

function parseSignature(typed: string): readonly TypedParameter[] | BadValue {
  const list = typed.startsWith("(") ? typed : `(${typed})`;
  const source = `def f${list}: pass\n`;
  const { module, errors } = parse(source);
  const [fn] = module.body;
  const fault = errors.find(({ message }) => !LACKS_DEFAULT.test(message));
  if (fault) return new BadValue(`\`${typed}\` is not a parameter list: ${fault.message}`);
  if (fn?.kind !== "FunctionDef" || fn.params.end !== "def f".length + list.length)
    return new BadValue(`\`${typed}\` has more than a parameter list. Give only that, as in \`(a, b=1)\`.`);
  const written = (node: Expression | undefined) => node && source.slice(outerSpan(node).start, outerSpan(node).end);
  return fn.params.items.map((each) => ({
    name: each.name.id,
    mode: each.mode,
    annotation: written(each.annotation),
    default: written(each.default),
  }));
}

/** It must be able to stand as one argument. */
function parseValue(typed: string): Expression | undefined {
  const { module, errors } = parseFragment(`f(k=${typed})`);
  const [statement, ...others] = module.body;
  const call = statement?.kind === "Expr" && errors.length + others.length === 0 ? statement.value : undefined;
  const isAlone = call?.kind === "Call" && call.func.kind === "Name" && call.keywords.length === 1;
  return isAlone && !/,\s*$/.test(typed) ? call.keywords[0]?.value : undefined;
}

function checkValue(typed: string): string | BadValue {
  return parseValue(typed) ? typed : new BadValue(`\`${typed}\` is not one Python expression.`);
}

function parseValues(typed: string): ReadonlyMap<string, string> | BadValue {
  const values = new Map<string, string>();
  for (const line of typed.split("\n").filter((each) => each.trim())) {
    const [, name = "", value = ""] = /^\s*([^\s:]+)\s*:\s*(.*?)\s*$/.exec(line) ?? [];
    if (!isIdentifier(name)) return new BadValue(`\`${line.trim()}\` is not of the form \`name: expression\`.`);
    const checked = checkValue(value);
    if (checked instanceof BadValue) return checked;
    values.set(normalizeName(name), value);
  }
  return values;
}

export const signatureField: Field<readonly TypedParameter[]> = refined(text("New signature"), parseSignature);
export const autodefField: Field<string> = refined(
  text("Default for a parameter that comes to need one", "None"),
  checkValue,
);
export const valuesField: Field<ReadonlyMap<string, string>> = refined(
  lines("Values for calls to pass (name: expression on each line)", ""),
  parseValues,
);

function freeNames(value: Expression): Name[] {
  const names: Name[] = [];
  const bound = new Set<string>();
  walk(value, (node) => {
    if (node.kind === "Parameter") bound.add(node.name.id);
    if (node.kind === "Name" && node.context !== "load") bound.add(node.id);
    else if (node.kind === "Name") names.push(node);
  });
  return names.filter(({ id }) => !bound.has(id));
}

function isKnownAt(snapshot: Snapshot, name: string, at: Node): boolean {
  const scope = scopeOf(at);
  const variable = scope.lookup(name);
  if (variable && !(variable.scope.kind === "module" && runsAtLoad(at) && boundAt(variable, at) === "never"))
    return true;
  if (builtinNamed(snapshot, name) || isDunder(name)) return true;
  return !variable && globalsNamed(snapshot, fileOf(at), name).length > 0;
}

/** A typed expression, at `at`. A name that is unknown there is imported, if `home` has it or it is a module. */
export function typedAt(imports: ImportWriter, typed: string, home: SourceFile, at: Node): Code | Refusal {
  const { snapshot } = imports.edits;
  const value = parseValue(typed);
  const parts: (Code | string)[] = [];
  let done = 0;
  for (const { id, start, end } of value ? freeNames(value) : []) {
    if (isKnownAt(snapshot, id, at)) continue;
    const [own] = home === fileOf(at) ? [] : definitionsOf(snapshot, globalsNamed(snapshot, home, id));
    const entity = own ?? (scopeOf(at).lookup(id) ? undefined : findModule(snapshot, [id]));
    if (!entity) return refuse(`\`${id}\`${id === typed ? "" : `, in \`${typed}\`,`} is not defined here.`, at);
    const offset = "f(k=".length;
    parts.push(typed.slice(done, start - offset), imports.reference(entity, at, own ? { style: "from-global" } : {}));
    done = end - offset;
  }
  return concat(...parts, typed.slice(done));
}
