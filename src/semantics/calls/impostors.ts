/** What calls pass to an annotated parameter without inheriting from its class: a test's fake, or what fits a protocol. */

import type { Expression, Parameter } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { classReceivedAs, findMember } from "../classes/members.ts";
import { rootContext } from "../inference/context.ts";
import { declaredForParameter } from "../inference/declarations.ts";
import { askIn } from "../inference/search.ts";
import { typeOf } from "../inference/type-of.ts";
import { isNone, type Value } from "../inference/values.ts";
import { memoized } from "../memo.ts";
import { lastName } from "../scopes/annotations.ts";
import { storedName, variableOf } from "../scopes/variables.ts";
import { argumentValue, bindArguments } from "./arguments.ts";
import { findSites } from "./sites.ts";

/** The parameters that `node` reads: itself, or through `self.x = parameter`. */
function parametersBehind(snapshot: Snapshot, node: Expression): Parameter[] {
  if (node.kind === "BoolOp") return node.values.flatMap((each) => parametersBehind(snapshot, each));
  if (node.kind === "Name")
    return variableOf(node)?.bindings.flatMap(({ node: binder }) => (binder.kind === "Parameter" ? binder : [])) ?? [];
  const owner = node.kind === "Attribute" ? classReceivedAs(node.value) : undefined;
  const member =
    owner && node.kind === "Attribute" && findMember(snapshot, classOf(snapshot, owner), storedName(node.attr));
  return (member ? member.assignments : []).flatMap(({ parent }) => {
    const value = parent.kind === "Assign" || parent.kind === "AnnAssign" ? parent.value : undefined;
    const choices = value?.kind === "BoolOp" ? value.values : [value];
    return choices.flatMap((each) => (each?.kind === "Name" ? parametersBehind(snapshot, each) : []));
  });
}

function declaredClasses(snapshot: Snapshot, parameter: Parameter): PyClass[] {
  const values = declaredForParameter(snapshot, parameter)?.values ?? [];
  return values.flatMap((each) => (each.kind === "instance" && !isNone(each) ? each.cls : []));
}

const argumentsFor = memoized((snapshot, parameter: Parameter): Expression[] => {
  const fn = parameter.parent.parent;
  if (fn?.kind !== "FunctionDef" || !snapshot.isProject(fileOf(fn).path)) return [];
  const { sites } = askIn(snapshot, () => findSites(rootContext(snapshot), fn));
  return sites.flatMap(({ call, skipped }) => {
    const argument = bindArguments(fn.params, call, skipped).given.get(parameter);
    return argument ? argumentValue(argument) : [];
  });
});

function uncast(node: Expression): Expression {
  return (node.kind === "Call" && lastName(node.func) === "cast" && node.args[1]) || node;
}

/** The values that `node` may have although the annotations on the way to it name other classes of the project. */
export function impostorsAt(snapshot: Snapshot, node: Expression): Value[] {
  const found: Value[] = [];
  const parameters = new Set(parametersBehind(snapshot, node));
  for (const parameter of parameters) {
    const classes = declaredClasses(snapshot, parameter);
    if (!classes.some(({ isProject }) => isProject)) continue;
    const isDeclared = (value: Value) =>
      value.kind === "instance" && classes.some((cls) => value.cls.isSubclassOf(cls));
    for (const argument of argumentsFor(snapshot, parameter)) {
      found.push(...typeOf(snapshot, uncast(argument)).values.filter((value) => !isNone(value) && !isDeclared(value)));
      for (const earlier of parametersBehind(snapshot, argument)) parameters.add(earlier);
    }
  }
  return found;
}
