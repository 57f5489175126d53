/** Defines the undefined name at the cursor as a variable, a function or a class. */

import { join, relative } from "node:path";
import { EditBuilder } from "../../edits/builder.ts";
import { block, type Code, concat, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { type Place, refuse, refuseIfBroken } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { findMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { topStatementOf } from "../../semantics/loading/timing.ts";
import { globalsNamed } from "../../semantics/modules/globals.ts";
import type { PyModule } from "../../semantics/modules/module.ts";
import { findModule, moduleName } from "../../semantics/modules/resolution.ts";
import { tokenAt, tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import { frameOf, variableOf } from "../../semantics/scopes/variables.ts";
import type { Call, Statement } from "../../syntax/ast.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import { ancestors, isStatement } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { defineRefactoring, type Refactoring } from "../command.ts";
import { dottedName } from "../name-fields.ts";
import { type Missing, missingAt } from "./missing.ts";

type Kind = "variable" | "function" | "class";

/** Parameters that take the call's arguments: each has the argument's own name, its keyword, or its place. */
function parametersFor(call: Call | undefined, receiver: readonly string[]): string {
  const keywords = call?.keywords.flatMap(({ name }) => name?.id ?? []) ?? [];
  const taken = new Set([...receiver, ...keywords]);
  const free = (wanted: string): string => {
    const name = taken.has(wanted) ? free(`${wanted}_`) : wanted;
    taken.add(name);
    return name;
  };
  const args = call?.args ?? [];
  const star = args.findIndex(({ kind }) => kind === "Starred");
  const positional = (star < 0 ? args : args.slice(0, star)).map((each, index) =>
    free(each.kind === "Name" && !taken.has(each.id) ? each.id : `arg${index}`),
  );
  const rest = call?.keywords.some(({ name }) => !name) ? [`**${free("kwargs")}`] : [];
  return [...receiver, ...positional, ...(star < 0 ? [] : [`*${free("args")}`]), ...keywords, ...rest].join(", ");
}

function definitionOf(kind: Kind, { call, home }: Missing, name: Code): Code {
  if (kind === "variable") return concat(name, " = None");
  const pass = plain("pass");
  if (kind === "class") {
    const hasArguments = call && call.args.length + call.keywords.length > 0;
    return block(
      concat("class ", name, ":"),
      hasArguments ? block(`def __init__(${parametersFor(call, ["self"])}):`, pass) : pass,
    );
  }
  const isStatic = home.kind === "class" && !home.onInstance;
  const parameters = parametersFor(call, home.kind === "class" && !isStatic ? ["self"] : []);
  const prefix = `${isStatic ? "@staticmethod\n" : ""}${call?.parent.kind === "Await" ? "async " : ""}`;
  return block(concat(`${prefix}def `, name, `(${parameters}):`), pass);
}

/** The statement before which a definition is seen by the use. A class body hides its names from inner scopes. */
function anchorOf({ token }: Missing, kind: Kind): Statement | undefined {
  const isSeen = (statement: Statement) => scopeOf(statement).kind !== "class" || scopeOf(statement) === scopeOf(token);
  // A definition stands outside the loops and branches of its scope.
  const isPlace = (statement: Statement) =>
    kind === "variable" ? !(statement.kind === "If" && statement.isElif) : statement.parent === scopeOf(statement).node;
  const isDeclaredGlobal = (statement: Statement) => frameOf(scopeOf(statement)).declared.has(token.id);
  return [...ancestors(token)]
    .filter(isStatement)
    .find((each) => isPlace(each) && isSeen(each) && !isDeclaredGlobal(each));
}

function sourceOf(snapshot: Snapshot, module: PyModule | undefined, name: string): SourceFile | Refusal {
  const file = module?.origin === "project" ? module.file : undefined;
  if (file) return file;
  const lacksInit = module?.origin === "project" && snapshot.kind(join(module.stem, "__init__.py")) === undefined;
  return new Refusal(
    lacksInit ? `The package \`${name}\` has no \`__init__.py\` to hold it.` : `The project has no module \`${name}\`.`,
  );
}

function generate(snapshot: Snapshot, kind: Kind, missing: Missing, destination: string): ChangeSet | Refusal {
  const { name, token, home } = missing;
  const edits = new EditBuilder(snapshot);
  const binding = new NewBinding(name);
  const code = definitionOf(kind, missing, nameFor(binding));
  const layout = { spaced: kind !== "variable" };
  const here = fileOf(token);
  const anchor = anchorOf(missing, kind);
  // Giving these a meaning is the point, whatever they seemed to mean before.
  for (const each of tokensSpelled(here, token.id)) edits.intendRebinding(each);
  if (home.kind === "class") edits.append(home.cls.node, code, layout);
  else if (home.kind === "here" && !destination && anchor) edits.insertBefore(anchor, code, layout);
  else {
    const module = home.kind === "module" ? home.module : findModule(snapshot, destination.split("."), here.path);
    const file = sourceOf(snapshot, module, module ? moduleName(snapshot, module) : destination);
    if (file instanceof Refusal) return file;
    const broken = refuseIfBroken(file, relative(snapshot.root, file.path));
    if (broken) return broken;
    if (globalsNamed(snapshot, file, name).length > 0)
      return refuse(
        `\`${destination}\` has a \`${name}\` already.`,
        scopeInside(file.module).variables.get(name)?.bindings[0]?.token,
      );
    if (file === here) edits.insertBefore(topStatementOf(token), code, layout);
    else {
      if (home.kind === "here") importInto(edits, missing, file, binding);
      edits.append(file, code, layout);
    }
  }
  return edits.finish(`Generate ${kind} ${name}`, { mayChangeBehaviour: true, cursor: binding });
}

/** Makes each use of the bare name in its file reach the new definition in `home`. */
function importInto(edits: EditBuilder, { token, name }: Missing, home: SourceFile, binding: NewBinding): void {
  const writer = new ImportWriter(edits);
  for (const use of tokensSpelled(fileOf(token), name).filter((each) => each.kind === "Name" && !variableOf(each))) {
    const reference = writer.referenceNew(home, plain(binding.name), use);
    if (reference.text !== name) edits.replace(use, reference);
  }
  writer.flush();
}

/** For a call of a class with no `__init__`, or of an object with no `__call__`: that method. */
function missingSpecialMethod(snapshot: Snapshot, cursor: Place): Missing | undefined {
  const token = tokenAt(cursor.file.module, cursor.start);
  const use = expressionOf(token);
  const call = callOf(use);
  for (const value of token && call && use ? typeOf(snapshot, use).values : []) {
    if ((value.kind !== "class" && value.kind !== "instance") || !value.cls.isProject || !token) continue;
    const name = value.kind === "class" ? "__init__" : "__call__";
    if (!findMember(snapshot, value.cls, name)?.cls.isProject)
      return { name, token, call, home: { kind: "class", cls: value.cls, onInstance: true } };
  }
  return undefined;
}

function declare(kind: Kind): Refactoring {
  return defineRefactoring({
    name: `generate_${kind}`,
    title: `Generate ${kind}`,
    summary: `Defines the undefined name at the cursor as a ${kind}.`,
    example: "shop/cart.py:12:9",
    needs: "position",
    questions: {},
    options: { destination: dottedName("Module to hold it (empty for this place)", "") },
    prepare(snapshot, cursor) {
      const missing = missingAt(snapshot, cursor);
      return (missing instanceof Refusal && kind === "function" && missingSpecialMethod(snapshot, cursor)) || missing;
    },
    hidden: ({ home }) => (home.kind === "here" ? [] : ["destination"]),
    plan: (snapshot, missing, { destination }) => generate(snapshot, kind, missing, destination),
  });
}

export const generateVariable = declare("variable");
export const generateFunction = declare("function");
export const generateClass = declare("class");
