/** What pytest passes to tests and fixtures: the fixture that a parameter names, or the values of `parametrize`. */

import { dirname, join } from "node:path";
import type { ClassDef, Expression, FunctionDef, Parameter } from "../../syntax/ast.ts";
import { uncalled } from "../../syntax/uses.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { membersInOrder } from "../classes/members.ts";
import type { Context } from "../inference/context.ts";
import { declaredForResult } from "../inference/declarations.ts";
import { infer } from "../inference/expressions.ts";
import { iterated, unpacked } from "../inference/iteration.ts";
import { unionOver } from "../inference/solver.ts";
import { standardClass } from "../inference/standard.ts";
import { filterValues, instanceOf, opened, type Type, UNKNOWN } from "../inference/values.ts";
import { concrete } from "../inference/variables.ts";
import { definitionsOf, type Entity, globalsNamed } from "../modules/globals.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { findModule } from "../modules/resolution.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeInside, Variable } from "../scopes/scope.ts";
import { owningClass, tokensOf, variableOf } from "../scopes/variables.ts";
import { isGenerator, returnedType, yieldedType } from "./bodies.ts";

/** The classes in `pytest` of its own fixtures. */
const BUILT_IN: ReadonlyMap<string, string> = new Map([
  ["monkeypatch", "MonkeyPatch"],
  ["capsys", "CaptureFixture"],
  ["capfd", "CaptureFixture"],
  ["caplog", "LogCaptureFixture"],
  ["request", "FixtureRequest"],
  ["recwarn", "WarningsRecorder"],
  ["pytestconfig", "Config"],
  ["pytester", "Pytester"],
  ["tmp_path_factory", "TempPathFactory"],
]);

export function isFixture({ decorators }: FunctionDef): boolean {
  return decorators.some(({ value }) => /^(yield_)?fixture$/.test(lastName(uncalled(value)) ?? ""));
}

export function isTest(fn: FunctionDef): boolean {
  return fn.name.id.startsWith("test") && /(^|[\\/])(test_[^\\/]*|[^\\/]*_test|tests?)\.py$/.test(fileOf(fn).path);
}

/** The modules that a file lists in `pytest_plugins`. */
function pluginsOf(snapshot: Snapshot, file: SourceFile): SourceFile[] {
  const bindings = scopeInside(file.module).variables.get("pytest_plugins")?.bindings ?? [];
  const names = bindings.flatMap(({ node }) => (node.kind === "Assign" ? namesIn(node.value) : []));
  return names.flatMap((name) => findModule(snapshot, name.split("."), file.path)?.file ?? []);
}

/** The files whose fixtures a test in `file` can ask for, the nearest first. */
function filesInReach(snapshot: Snapshot, file: SourceFile): SourceFile[] {
  const files = new Set([file]);
  for (let folder = dirname(file.path); isWithin(snapshot.root, folder); folder = dirname(folder)) {
    const path = join(folder, "conftest.py");
    const conftest = snapshot.kind(path) === "file" ? snapshot.file(path) : undefined;
    if (conftest) files.add(conftest);
    if (folder === snapshot.root) break;
  }
  for (const each of files) for (const plugin of pluginsOf(snapshot, each)) files.add(plugin);
  return [...files];
}

function definedBy(snapshot: Snapshot, entities: readonly Entity[]) {
  return definitionsOf(snapshot, entities).flatMap((each) =>
    each instanceof Variable ? each.bindings.map(({ node }) => node) : [],
  );
}

/** The fixture that `asker` gets under `name`. A fixture may ask for the one that it overrides. */
export function fixtureFor(snapshot: Snapshot, asker: FunctionDef | ClassDef, name: string): FunctionDef | undefined {
  const among = (entities: readonly Entity[]) =>
    definedBy(snapshot, entities).findLast(
      (each): each is FunctionDef => each.kind === "FunctionDef" && each !== asker && isFixture(each),
    );
  const owner = asker.kind === "ClassDef" ? asker : owningClass(asker);
  for (const { variable } of owner ? membersInOrder(snapshot, classOf(snapshot, owner), name) : []) {
    const found = variable && among([variable]);
    if (found) return found;
  }
  for (const file of filesInReach(snapshot, fileOf(asker))) {
    const found = among(globalsNamed(snapshot, file, name));
    if (found) return found;
  }
  return undefined;
}

function namesIn(node: Expression | undefined): string[] {
  if (node?.kind === "Constant") return node.value.split(/[\s,]+/).filter(Boolean);
  return node && "elts" in node ? node.elts.flatMap(namesIn) : [];
}

/** The rows of `parametrize`, if they are listed in place or in a constant that nothing else adds to. */
function rowsIn(node: Expression): readonly Expression[] | undefined {
  if (node.kind === "List" || node.kind === "Tuple") return node.elts;
  const variable = node.kind === "Name" ? variableOf(node) : undefined;
  const [binding, ...others] = variable?.bindings ?? [];
  if (!variable || binding?.node.kind !== "Assign" || others.length > 0) return undefined;
  const { value } = binding.node;
  const isChanged = tokensOf(variable).some(({ parent }) => parent.kind === "Attribute");
  return (value.kind === "List" || value.kind === "Tuple") && !isChanged ? value.elts : undefined;
}

function parametrized(context: Context, fn: FunctionDef, name: string): Type | undefined {
  for (const { value } of [...fn.decorators, ...(owningClass(fn)?.decorators ?? [])]) {
    if (value.kind !== "Call" || lastName(value.func) !== "parametrize") continue;
    const [listed, rows] = value.args;
    const names = namesIn(listed);
    if (!rows || !names.includes(name)) continue;
    if (value.keywords.some((each) => each.name?.id === "indirect")) return UNKNOWN;
    const index = names.indexOf(name);
    const inRow = (row: Type) =>
      names.length === 1 && listed?.kind === "Constant" ? row : unpacked(context, row, index, names.length, -1);
    const written = rowsIn(rows);
    if (!written) {
      const all = iterated(context, infer(context, rows));
      const plain = filterValues(all, (each) => !("cls" in each && each.cls.name === "ParameterSet"));
      return opened(inRow(plain), plain !== all);
    }
    return unionOver(written, (row) => {
      if (row.kind === "Starred") return opened(inRow(iterated(context, infer(context, row.value))));
      if (row.kind !== "Call" || lastName(row.func) !== "param") return inRow(infer(context, row));
      const [first] = row.args;
      if (first?.kind === "Starred") return unpacked(context, infer(context, first.value), index, names.length, -1);
      const given = row.args[index];
      return given ? infer(context, given) : UNKNOWN;
    });
  }
  return undefined;
}

export function fixtureType(context: Context, fn: FunctionDef, parameter: Parameter): Type | undefined {
  const { snapshot } = context;
  if (!isTest(fn) && !isFixture(fn)) return undefined;
  const name = parameter.name.id;
  const listed = parametrized(context, fn, name);
  if (listed) return listed;
  const fixture = parameter.default ? undefined : fixtureFor(snapshot, fn, name);
  if (fixture) {
    const declared = declaredForResult(snapshot, fixture);
    if (!declared) return isGenerator(fixture) ? yieldedType(context, fixture) : returnedType(context, fixture);
    const result = concrete(context, declared, fixture);
    return isGenerator(fixture) ? iterated(context, result, fixture.isAsync) : result;
  }
  if (name === "tmp_path") return instanceOf(standardClass(snapshot, "pathlib.Path"));
  const known = BUILT_IN.get(name);
  const [node] = known ? definedBy(snapshot, entitiesAtPath(snapshot, ["pytest", known])) : [];
  return node?.kind === "ClassDef" ? instanceOf(classOf(snapshot, node)) : undefined;
}
