/** pytest fills a test's parameters by name: from fixtures, and from `parametrize`. */
import type { ClassDef, Constant, FunctionDef } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fixtureFor, isFixture, isTest } from "../calls/fixtures.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, type Variable } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";
import { type Part, partOf, type Resolution, resolvedTo } from "./parts.ts";

export function definesFixture(variable: Variable): boolean {
  return variable.bindings.some(({ node }) => node.kind === "FunctionDef" && isFixture(node));
}

/** The parameter is one that pytest passes by its name. */
export function isInjected(parameter: Variable): boolean {
  const fn = parameter.scope.node;
  const node = parameter.bindings[0]?.node;
  if (fn.kind !== "FunctionDef" || node?.kind !== "Parameter" || node.default || /^(self|cls)$/.test(parameter.name))
    return false;
  if (
    node.mode === "star" ||
    node.mode === "double_star" ||
    fn.decorators.some(({ value }) => value.kind === "Call" && /patch|object|given/.test(lastName(value.func) ?? ""))
  )
    return false;
  return isFixture(fn) || isTest(fn);
}

/** The fixture that `asker` gets under `name`, as a part. */
export function fixturePart(snapshot: Snapshot, asker: FunctionDef | ClassDef, name: string): Part | undefined {
  const fixture = fixtureFor(snapshot, asker, name);
  const variable = fixture && variableOf(fixture.name);
  return variable && partOf(snapshot, variable);
}

/** The fixtures further out that this one takes the place of, for every other fixture that asks for the name. */
export function overriddenFixtures(snapshot: Snapshot, { bindings, name }: Variable): Part[] {
  return bindings.flatMap(({ node }) =>
    node.kind === "FunctionDef" && isFixture(node) ? (fixturePart(snapshot, node, name) ?? []) : [],
  );
}

/** What a name in the first argument of `parametrize`, or in `usefixtures`, stands for. */
export function parametrizedBy(snapshot: Snapshot, string: Constant, name: string): Resolution | undefined {
  const argument = string.parent.kind === "Tuple" || string.parent.kind === "List" ? string.parent : string;
  const call = argument.parent;
  const owner = call.kind === "Call" ? enclosing(call, "FunctionDef", "ClassDef") : undefined;
  if (call.kind !== "Call" || !owner) return undefined;
  if (/^(usefixtures|getfixturevalue)$/.test(lastName(call.func) ?? "")) {
    const fixture = fixturePart(snapshot, owner, name);
    return fixture && { parts: [fixture], isOpen: false };
  }
  if (lastName(call.func) !== "parametrize" || call.args[0] !== argument || call.parent.kind !== "Decorator")
    return undefined;
  const tests = owner.kind === "ClassDef" ? owner.body.filter((each) => each.kind === "FunctionDef") : [owner];
  return resolvedTo(
    snapshot,
    tests.flatMap((test) => scopeInside(test).lookupOwn(name) ?? []),
  );
}
