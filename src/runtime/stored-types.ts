/** Between inference's types, which belong to one snapshot, and their names, which can be stored. */
import { resolve } from "node:path";
import { classOf } from "../semantics/classes/class.ts";
import type { ObservedCall } from "../semantics/inference/observed.ts";
import { standardClass } from "../semantics/inference/standard.ts";
import { liveBindings } from "../semantics/inference/stubs.ts";
import { typeArgumentsOf, typeOf } from "../semantics/inference/type-of.ts";
import {
  filterValues,
  instanceOf,
  mapValues,
  only,
  type Type,
  UNKNOWN,
  union,
  type Value,
} from "../semantics/inference/values.ts";
import { definitionsOf } from "../semantics/modules/globals.ts";
import { PyModule } from "../semantics/modules/module.ts";
import { entitiesAtPath } from "../semantics/modules/qualified-names.ts";
import { moduleName } from "../semantics/modules/resolution.ts";
import { owningClass } from "../semantics/scopes/variables.ts";
import type { StoredCall, StoredType, StoredValue } from "../store/object-info.ts";
import type { ClassDef, FunctionDef } from "../syntax/ast.ts";
import { ancestors } from "../syntax/walk.ts";
import { relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf } from "../workspace/source-file.ts";
import type { Description } from "./events.ts";

const DEEPEST = 3;

/** `Cart.total`. */
export function nameInModule(node: ClassDef | FunctionDef): string {
  const owners = [node, ...ancestors(node)].filter((each) => each.kind === "FunctionDef" || each.kind === "ClassDef");
  return owners
    .reverse()
    .map(({ name }) => name.id)
    .join(".");
}

/** The project's modules go by path, since a script's name at run time is `__main__`. */
function homeOf(snapshot: Snapshot, file: string, module: () => string): Pick<StoredValue, "module" | "path"> {
  const path = file && snapshot.canonical(resolve(snapshot.root, file));
  return path && snapshot.isProject(path) ? { path: relativePath(snapshot.root, path) } : { module: module() };
}

export function storeDescription(snapshot: Snapshot, [kind, module, file, name, contents]: Description): StoredValue {
  const value = { kind, ...homeOf(snapshot, file, () => module), name: name.replaceAll(".<locals>", "") };
  if (contents.length === 0) return value;
  return { ...value, contents: contents.map((items) => items.map((each) => storeDescription(snapshot, each))) };
}

export function storeType(snapshot: Snapshot, { values }: Type, depth = 0): StoredType {
  return values.flatMap((value): StoredValue | [] => {
    const at = (path: string) => homeOf(snapshot, path, () => moduleName(snapshot, path));
    const named = (node: ClassDef | FunctionDef) => ({ ...at(fileOf(node).path), name: nameInModule(node) });
    if (value.kind === "module")
      return value.module.file ? { kind: "module", ...at(value.module.file.path), name: "" } : [];
    if (value.kind === "function")
      return value.node.kind === "Lambda" ? [] : { kind: value.receiver ? "method" : "function", ...named(value.node) };
    if ((value.kind !== "instance" && value.kind !== "class") || value.cls.madeBy) return [];
    const isContainer = value.kind === "instance" && value.cls.isStandard && depth < DEEPEST;
    const inner = isContainer ? (value.items ?? typeArgumentsOf(snapshot, value)) : [];
    const contents = inner.map((each) => storeType(snapshot, each, depth + 1));
    return {
      kind: value.kind,
      ...named(value.cls.node),
      ...(contents.some((each) => each.length > 0) && { contents }),
    };
  });
}

export function restoreCall(snapshot: Snapshot, call: StoredCall): ObservedCall {
  return {
    arguments: new Map(call.arguments.map(([name, type]) => [name, restoreType(snapshot, type)])),
    result: call.result && restoreType(snapshot, call.result),
    yields: call.yields && restoreType(snapshot, call.yields),
  };
}

/** What has since been renamed or removed is unknown. */
function restoreType(snapshot: Snapshot, stored: StoredType): Type {
  return stored.length === 0 ? UNKNOWN : union(stored.map((value) => restoreValue(snapshot, value)));
}

function restoreValue(snapshot: Snapshot, stored: StoredValue): Type {
  return mapValues(definitionNamed(snapshot, stored), (value) => {
    if (stored.kind === "method" && value.kind === "function" && value.node.kind === "FunctionDef") {
      const owner = owningClass(value.node);
      return only({ ...value, receiver: owner && instanceOf(classOf(snapshot, owner)).values[0] });
    }
    if (stored.kind !== "instance") return value.kind === stored.kind ? only(value) : UNKNOWN;
    if (value.kind !== "class") return UNKNOWN;
    const contents = stored.contents?.map((each) => restoreType(snapshot, each));
    const instance: Value = { kind: "instance", cls: value.cls, isExact: true };
    if (!contents || value.cls.standardName !== "builtins.tuple") return only({ ...instance, args: contents });
    // One union stands both for a tuple of one item and for a long one.
    return only({ ...instance, args: [union(contents)], items: contents.length > 1 ? contents : undefined });
  });
}

function definitionNamed(snapshot: Snapshot, { module, path, name }: StoredValue): Type {
  const none = module === "builtins" && name === "NoneType" && standardClass(snapshot, "types.NoneType");
  if (none) return only({ kind: "class", cls: none, isExact: true });
  const home = path === undefined ? undefined : resolve(snapshot.root, path);
  const dotted = [...(home ? moduleName(snapshot, home) : (module ?? "")).split("."), ...(name ? name.split(".") : [])];
  const found = definitionsOf(snapshot, entitiesAtPath(snapshot, dotted, home)).flatMap((entity) => {
    if (entity instanceof PyModule) return only({ kind: "module", module: entity });
    return liveBindings(snapshot, entity).flatMap(({ node, token }) => {
      if (node.kind === "ClassDef") return only({ kind: "class", cls: classOf(snapshot, node), isExact: true });
      if (node.kind === "FunctionDef") return only({ kind: "function", node });
      const isMade = node.kind === "Assign" && token.parent === node;
      return isMade ? filterValues(typeOf(snapshot, node.value), ({ kind }) => kind === "class") : [];
    });
  });
  return found.length > 0 ? union(found) : UNKNOWN;
}
