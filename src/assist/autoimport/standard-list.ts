/** Makes the list of the standard library's public names from the stubs. The build runs it, so no project has to. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { attributeNames, definitionsOf, type Entity, moduleAttribute } from "../../semantics/modules/globals.ts";
import type { PyModule } from "../../semantics/modules/module.ts";
import { findModule } from "../../semantics/modules/resolution.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import type { Node } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { ancestors } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { stubsFolder } from "../../workspace/stubs.ts";
import { Workspace } from "../../workspace/workspace.ts";
import { isPrivateModule } from "./summary.ts";

/** The first and the last minor version of Python 3 that have something. */
type Versions = readonly [since: number, until: number];

const ALWAYS: Versions = [0, 99];
/** Builtins need no import, and `typing_extensions` has a stub here though it must be installed. */
const LEFT_OUT = /^(builtins|typing_extensions|encodings\..*)$/;

/** Sorted lines of a name, its module, its kind and its two versions, with tabs between. */
export async function standardList(): Promise<string> {
  const workspace = Workspace.open(stubsFolder(), { ropeFolder: null, watch: false });
  const snapshot = workspace.narrowSnapshot();
  const versions = moduleVersions();
  const lines: string[] = [];
  for (const path of readdirSync(stubsFolder(), { recursive: true, encoding: "utf8" })) {
    const dotted = path.replace(/([\\/]__init__)?\.pyi$/, "").split(/[\\/]/);
    const name = dotted.join(".");
    const isWanted = path.endsWith(".pyi") && !isPrivateModule(name) && !LEFT_OUT.test(name);
    const module = isWanted && findModule(snapshot, dotted);
    if (!module) continue;
    const range = dotted.map((_, at) => versions.get(dotted.slice(0, at + 1).join(".")) ?? ALWAYS).reduce(both);
    lines.push([dotted.at(-1), name, "module", ...range].join("\t"));
    for (const [global, kind, own] of globalsOf(snapshot, module)) {
      lines.push([global, name, kind, ...both(range, own)].join("\t"));
    }
  }
  await workspace.close();
  return `\n${lines.sort().join("\n")}\n`;
}

function* globalsOf(snapshot: Snapshot, module: PyModule): Generator<[name: string, kind: string, Versions]> {
  const all = module.file && dunderAllOf(module.file);
  for (const name of attributeNames(snapshot, module)) {
    const entities = moduleAttribute(snapshot, module, name);
    const [binding] = definitionsOf(snapshot, entities).flatMap((each) =>
      each instanceof Variable ? each.bindings : [],
    );
    if (!binding || isDunder(name)) continue;
    // The other names that a stub has beyond `__all__`, or with an underscore, exist only for type checkers.
    const isHidden = all?.isExact && all.borrowed.length === 0 && !all.names.has(name);
    if ((isHidden || name.startsWith("_")) && binding.kind !== "function" && !/^[A-Z_]+$|Error$/.test(name)) continue;
    if (name.startsWith("_") && binding.kind !== "function") continue;
    const kind = binding.kind === "class" || binding.kind === "function" ? binding.kind : "variable";
    yield [name, kind, versionsOf(entities)];
  }
}

function versionsOf(entities: readonly Entity[]): Versions {
  const bindings = entities.flatMap((each) => (each instanceof Variable ? each.bindings : []));
  const ranges = bindings.map(({ token }) => guardedVersions(token));
  return [Math.min(...ranges.map(([since]) => since)), Math.max(...ranges.map(([, until]) => until))];
}

/** What the tests of `sys.version_info` around a node allow. */
function guardedVersions(node: Node): Versions {
  let range = ALWAYS;
  for (const each of ancestors(node)) {
    const test = each.kind === "If" && /^sys\.version_info (>=|<) \(3, (\d+)\)$/.exec(textOf(each.test));
    if (!test || each.kind !== "If") continue;
    const isInBody = node.start < (each.orelse[0]?.start ?? fileOf(each).text.length);
    const minor = Number(test[2]);
    range = both(range, (test[1] === ">=") === isInBody ? [minor, ALWAYS[1]] : [0, minor - 1]);
  }
  return range;
}

function both(a: Versions, b: Versions): Versions {
  return [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
}

function moduleVersions(): Map<string, Versions> {
  const lines = readFileSync(join(stubsFolder(), "VERSIONS"), "utf8").matchAll(/^([\w.]+): 3\.(\d+)-(?:3\.(\d+))?/gm);
  return new Map([...lines].map(([, name = "", since, until]) => [name, [Number(since), Number(until ?? ALWAYS[1])]]));
}
