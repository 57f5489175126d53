/** pytest fills a test's parameters by name: from fixtures, and from `parametrize`. */
import { dirname, join } from "node:path";
import type { ClassDef, Constant, FunctionDef, Node } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { definitionsOf, globalsNamed } from "../modules/globals.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, scopeOf, Variable } from "../scopes/scope.ts";
import { type Resolution, resolvedTo } from "./parts.ts";

function isFixture(node: Node): boolean {
  if (node.kind !== "FunctionDef") return false;
  return node.decorators.some(({ value }) => lastName(value.kind === "Call" ? value.func : value) === "fixture");
}

export function definesFixture(variable: Variable): boolean {
  return variable.bindings.some(({ node }) => isFixture(node));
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
  return (
    isFixture(fn) || (fn.name.id.startsWith("test") && /[\\/](test_[^\\/]*|[^\\/]*_test)\.py$/.test(fileOf(fn).path))
  );
}

/** The project's fixture that code in `fn` gets under `name`: from its class, its module or a `conftest.py` above. */
export function fixtureFor(snapshot: Snapshot, fn: FunctionDef | ClassDef, name: string): Variable | undefined {
  const candidates = [
    scopeOf(fn).lookupOwn(name),
    ...definitionsOf(snapshot, globalsNamed(snapshot, fileOf(fn), name)),
  ];
  for (
    let folder = dirname(fileOf(fn).path);
    isWithin(snapshot.root, folder) && folder !== dirname(folder);
    folder = dirname(folder)
  ) {
    const conftest = snapshot.file(join(folder, "conftest.py"));
    if (conftest?.mentions(name) || conftest?.text.includes("*"))
      candidates.push(...definitionsOf(snapshot, globalsNamed(snapshot, conftest, name)));
  }
  // A fixture may ask for the one that it overrides.
  return candidates
    .filter((each) => each instanceof Variable)
    .find((each) => definesFixture(each) && !each.bindings.some(({ node }) => node === fn));
}

/** What a name in the first argument of `parametrize`, or in `usefixtures`, stands for. */
export function parametrizedBy(snapshot: Snapshot, string: Constant, name: string): Resolution | undefined {
  const argument = string.parent.kind === "Tuple" || string.parent.kind === "List" ? string.parent : string;
  const call = argument.parent;
  const owner = call.kind === "Call" ? enclosing(call, "FunctionDef", "ClassDef") : undefined;
  if (call.kind !== "Call" || !owner) return undefined;
  if (/^(usefixtures|getfixturevalue)$/.test(lastName(call.func) ?? "")) {
    const fixture = fixtureFor(snapshot, owner, name);
    return fixture && resolvedTo(snapshot, [fixture]);
  }
  if (lastName(call.func) !== "parametrize" || call.args[0] !== argument || call.parent.kind !== "Decorator")
    return undefined;
  const tests = owner.kind === "ClassDef" ? owner.body.filter((each) => each.kind === "FunctionDef") : [owner];
  return resolvedTo(
    snapshot,
    tests.flatMap((test) => scopeInside(test).lookupOwn(name) ?? []),
  );
}
