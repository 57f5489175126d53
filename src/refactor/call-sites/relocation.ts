/** Makes code that is copied to another place mean the same there. */

import { type Code, concat, nameFor, plain } from "../../edits/code.ts";
import type { Substitution } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { type Obstacle, obstacleToRepeating, obstacleToSinking } from "../../semantics/effects/moving.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { owningClass, storedName, variableOf } from "../../semantics/scopes/variables.ts";
import type { ClassDef, Expression, FunctionDef, NameToken, Node, Parameter } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { copyGrouped } from "./values.ts";

const OF_THE_MODULE = /^__(file|name|package|spec|doc|path)__$/;

/** A class, as code at `at` can name it. */
export function classReference(imports: ImportWriter, node: ClassDef, at: Node): Code {
  const outer = owningClass(node);
  if (outer) return concat(classReference(imports, outer, at), ".", node.name.id);
  const variable = variableOf(node.name);
  return variable?.scope.kind === "module"
    ? imports.reference(variable, at, { style: "from-global" })
    : nameFor(node.name);
}

/**
 * The substitutions for `tokens`, which are being copied to `at`: imports for globals, `Shop.rate` for a name of a
 * class's body, and `_Shop__stock` for a private attribute.
 */
export function relocated(imports: ImportWriter, tokens: readonly NameToken[], at: Node): Substitution[] {
  const { snapshot } = imports.edits;
  const own = tokens.flatMap((token): Substitution[] => {
    if (token.kind === "Identifier") {
      const isRespelled =
        token.parent.kind === "Attribute" && storedName(token) !== mangle(token.id, scopeOf(at).className);
      return isRespelled && storedName(token) !== token.id ? [[token, plain(storedName(token))]] : [];
    }
    const variable = variableOf(token);
    const home = variable?.scope.node;
    if (home?.kind === "ClassDef" && variable && variable.scope !== scopeOf(at) && !tokens.includes(home.name))
      return [[token, concat(classReference(imports, home, at), ".", variable.name)]];
    if (variable || !OF_THE_MODULE.test(token.id) || fileOf(token) === fileOf(at)) return [];
    return [[token, concat(imports.reference(moduleAt(snapshot, fileOf(token).path), at), ".", token.id)]];
  });
  return [...own, ...imports.carry(tokens, at)];
}

/** Why a parameter's default, which is evaluated once when its `def` runs, can't be evaluated at each call. */
export function refuseLateDefault(snapshot: Snapshot, parameter: Parameter): Refusal | undefined {
  const { default: value } = parameter;
  const fn = parameter.parent.parent;
  if (!value || fn?.kind !== "FunctionDef") return undefined;
  const obstacle = obstacleToRepeating(snapshot, value) ?? obstacleToFreezing(snapshot, value, fn);
  if (!obstacle) return undefined;
  const why = { identity: "is one object that all calls share", effect: "may have an effect" }[obstacle.kind as string];
  return refuse(
    `The default of \`${parameter.name.id}\`, ${quote(value)}, is worked out once and ${why ?? "may differ later"}, so it can't be written into each call.`,
    obstacle.node,
  );
}

/** Why `value` may differ between the time that `def` runs and the time that the function is called. */
export function obstacleToFreezing(snapshot: Snapshot, value: Expression, fn: FunctionDef): Obstacle | undefined {
  return obstacleToSinking(snapshot, value, fn.body.slice(0, 1), { side: "before", statement: fn });
}

/** The default of `parameter`, as it must be written at `at`. */
export function defaultAt(imports: ImportWriter, parameter: Parameter, at: Node): Code | Refusal {
  const { default: value } = parameter;
  if (!value) throw new Error(`The parameter ${parameter.name.id} has no default.`);
  return (
    refuseLateDefault(imports.edits.snapshot, parameter) ?? copyGrouped(value, relocated(imports, tokensIn(value), at))
  );
}
