/** Warnings of code that treats names as data, so that it may see the new name or look for the old one. */

import { quote } from "../../edits/refusal.ts";
import type { PyClass } from "../../semantics/classes/class.ts";
import { findMember, isDefinition, isEnumMember, type Member } from "../../semantics/classes/members.ts";
import { recordKind } from "../../semantics/classes/records.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { isMember, isProjectClass } from "../../semantics/references/parts.ts";
import { lastName, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { type Scope, scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, Expression, Span } from "../../syntax/ast.ts";
import { fileOf, type SourceFile, textOf } from "../../workspace/source-file.ts";
import type { Renaming } from "./renaming.ts";

export function warnOfReflection(renaming: Renaming): void {
  const parts = [...renaming.references.parts];
  const fields = parts.filter(isMember).filter((member) => !isDefinition(member));
  for (const part of parts)
    if (part instanceof Variable && part.scope.kind === "function") warnOfLocals(renaming, part);
  if (fields.length > 0) warnOfFieldsAsKeys(renaming, fields);
  for (const field of fields) warnOfNamedField(renaming, field);
  for (const field of fields.filter(isEnumMember)) warnOfEnumLookup(renaming, field);
}

export function callsOf(file: SourceFile, word: string, range?: Span): Call[] {
  return tokensSpelled(file, word, range).flatMap((token) => {
    const callee = token.kind === "Name" ? token : token.parent;
    return callee.parent?.kind === "Call" && callee.parent.func === callee ? callee.parent : [];
  });
}

/** The use of a namespace asks for names that are written out, where the search has seen them, or for none. */
function spellsItsNames(namespace: Expression): boolean {
  const { parent } = namespace;
  const call = parent.kind === "Keyword" || parent.kind === "Attribute" ? parent.parent : parent;
  if (parent.kind === "Subscript") return parent.slice.kind === "Constant";
  if (parent.kind === "BinOp" || parent.kind === "Compare")
    return parent.left.kind === "Constant" || (parent.kind === "Compare" && lastName(parent.left) === "__dict__");
  if (call.kind !== "Call" || call.func.kind !== "Attribute") return false;
  if (parent.kind !== "Attribute") return call.func.value.kind === "Constant";
  return /^(values|clear)$/.test(parent.attr.id) || call.args[0]?.kind === "Constant";
}

function isBuiltinIn(call: Call, scope: Scope): boolean {
  return scopeOf(call) === scope && call.func.kind === "Name" && !variableOf(call.func);
}

function warnOfLocals({ edits, symbol }: Renaming, { scope }: Variable): void {
  const calls = ["locals", "vars"].flatMap((word) => callsOf(fileOf(scope.node), word, scope.node));
  const use = calls.find((call) => call.args.length === 0 && isBuiltinIn(call, scope) && !spellsItsNames(call));
  const run = ["eval", "exec"]
    .flatMap((word) => callsOf(fileOf(scope.node), word, scope.node))
    .find((call) => isBuiltinIn(call, scope) && call.args.length === 1 && call.args[0]?.kind !== "Constant");
  if (run) edits.warn(`The code that ${quote(run)} runs may use \`${symbol.name}\`.`, run);
  if (use) edits.warn(`${quote(use)} has \`${symbol.name}\` as a key, which changes too.`, use);
}

/** Each expression that gives the attributes of an object as a mapping, with that object. */
function namespacesIn(file: SourceFile): [namespace: Expression, object: Expression | undefined][] {
  const methods = callsOf(file, "_asdict").map((call) => call.func);
  const attributes = [...tokensSpelled(file, "__dict__").map(({ parent }) => parent), ...methods];
  return [
    ...["vars", "asdict"]
      .flatMap((word) => callsOf(file, word))
      .map((call): [Expression, Expression | undefined] => [call, call.args[0]]),
    ...attributes.flatMap((node): [Expression, Expression][] =>
      node.kind === "Attribute" && node.context === "load" ? [[node, node.value]] : [],
    ),
  ];
}

function warnOfFieldsAsKeys({ edits, occurrences, symbol }: Renaming, fields: readonly Member[]): void {
  const { snapshot } = edits;
  const classes = fields
    .filter(({ cls, assignments }) => assignments.length > 0 || recordKind(snapshot, cls))
    .map(({ cls }) => cls);
  const holds = (cls: PyClass, isExact: boolean) =>
    classes.some((each) => cls.mro.includes(each) || (!isExact && cls.isProject && each.mro.includes(cls)));
  const paths = new Set([
    ...occurrences.map(({ file }) => file.path),
    ...classes.flatMap(({ name }) => snapshot.filesMentioning(name)),
    ...classes.flatMap(({ mro }) => mro.filter(({ isProject }) => isProject).map(({ node }) => fileOf(node).path)),
  ]);
  for (const path of classes.length > 0 ? paths : []) {
    const file = snapshot.file(path);
    if (!file || !/__dict__|vars\(|asdict\(/.test(file.text)) continue;
    for (const [namespace, object] of namespacesIn(file)) {
      if (!object || spellsItsNames(namespace) || isCopiedWhole(namespace)) continue;
      if (typeOf(snapshot, object).values.some((each) => each.kind === "instance" && holds(each.cls, each.isExact)))
        edits.warn(`${quote(namespace)} has \`${symbol.name}\` as a key, which changes too.`, namespace);
    }
  }
}

/** `a.__dict__.update(b.__dict__)` and `a.__dict__ == b.__dict__` see the same names on both sides. */
function isCopiedWhole({ parent }: Expression): boolean {
  const whole = parent.kind === "Attribute" ? parent.parent : parent;
  return /^(Call|Compare|Assign)$/.test(whole.kind) && (textOf(whole).match(/__dict__|\bvars\(/g)?.length ?? 0) > 1;
}

/** Some classes and descriptors make something of a field's name: a column, a key in a document, a value. */
function warnOfNamedField({ edits, symbol: { name } }: Renaming, { cls, variable }: Member): void {
  const { snapshot } = edits;
  const [binding] = variable?.bindings ?? [];
  if (binding?.node.kind !== "Assign" && binding?.node.kind !== "AnnAssign") return;
  const { value } = binding.node;
  const call = value?.kind === "Call" ? value : undefined;
  if (cls.inherits("enum.StrEnum") && lastName(call?.func) === "auto") {
    edits.warn(`\`auto()\` makes the value of \`${name}\` from its name, so the value changes too.`, call);
    return;
  }
  const made = (call ? typeOf(snapshot, call).values : []).flatMap((each) =>
    each.kind === "instance" ? each.cls : [],
  );
  const { metaclass } = cls;
  const isModel =
    metaclass &&
    !metaclass.isStandard &&
    (made.some((each) => !each.isStandard) || (!isProjectClass(snapshot, metaclass) && recordKind(snapshot, cls)));
  const reader = isModel
    ? metaclass
    : made.find((each) => !each.isStandard && findMember(snapshot, each, "__set_name__"));
  if (reader)
    edits.warn(`\`${reader.name}\` is told the name \`${name}\`, and may use it as a key or a column.`, binding.token);
}

/** As in `Colour[word]`. */
function warnOfEnumLookup({ edits, symbol }: Renaming, { cls }: Member): void {
  const { snapshot } = edits;
  for (const path of snapshot.filesMentioning(cls.name)) {
    const file = snapshot.file(path);
    for (const token of file?.text.includes(`${cls.name}[`) ? tokensSpelled(file, cls.name) : []) {
      const use = token.kind === "Name" ? token : token.parent;
      const lookup = use.parent;
      if (lookup?.kind === "Subscript" && lookup.value === use && lookup.slice.kind !== "Constant")
        edits.warn(`${quote(lookup)} may ask for \`${symbol.name}\` by that name.`, lookup);
    }
  }
}
