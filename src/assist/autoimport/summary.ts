/** What one module offers to others, told from its own text alone so that no edit elsewhere can outdate it. */
import { basename } from "node:path";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import type { Binding } from "../../semantics/scopes/bindings.ts";
import { scopeInside, type Variable } from "../../semantics/scopes/scope.ts";
import type { ModuleEntry, ModuleSummary, NameEntry } from "../../store/autoimport.ts";
import type { Alias, ImportFrom, Node } from "../../syntax/ast.ts";
import { isDunder, isIdentifier } from "../../syntax/names.ts";
import { ancestors } from "../../syntax/walk.ts";
import { type SourceFile, textOf } from "../../workspace/source-file.ts";

const DEFINING = new Set(["class", "function", "assignment", "declaration", "type_alias"]);

export function summarize(entry: ModuleEntry, file: SourceFile): ModuleSummary {
  const isPackage = basename(entry.path).startsWith("__init__.");
  const parts = entry.module.split(".");
  const all = dunderAllOf(file);
  const scope = scopeInside(file.module);
  const names: NameEntry[] = [{ name: parts.at(-1) ?? "", kind: "module", line: 1, column: 1, exposure: 1 }];
  const uses: [string, string][] = [];

  const sourceOf = ({ level, module }: ImportFrom): string => {
    const above = level === 0 ? [] : parts.slice(0, Math.max(0, parts.length - level + Number(isPackage)));
    return [...above, ...module.map(({ id }) => id)].join(".");
  };
  const isOwn = (statement: ImportFrom): boolean => topOf(sourceOf(statement)) === parts[0];
  const passesOn = ({ parent, name, asname }: Alias): boolean =>
    parent.kind === "ImportFrom" && (asname?.id === name[0]?.id || (isPackage && !all?.isExact && isOwn(parent)));

  for (const variable of scope.variables.values()) {
    const { name } = variable;
    const bindings = isDunder(name) || !name ? [] : lastingBindings(variable);
    const exposure = all?.names.has(name) ? 2 : all?.isExact && all.borrowed.length === 0 ? 0 : 1;
    const definition = bindings.find(({ kind }) => DEFINING.has(kind));
    const aliases = bindings.flatMap(({ node }) => (node.kind === "Alias" ? [node] : []));
    const place = file.lines.position((definition ?? bindings[0])?.token.start ?? 0);
    if (definition) {
      const kind = definition.kind === "class" || definition.kind === "function" ? definition.kind : "variable";
      const isWorking =
        entry.origin === "library" && kind === "variable" && isWorkingName(definition, isPackage, parts);
      if (exposure === 2 || !isWorking) names.push({ name, kind, ...place, exposure });
    } else if (aliases.length > 0 && (exposure === 2 || aliases.some(passesOn))) {
      names.push({ name, kind: "reexport", ...place, exposure });
    }
    for (const { parent, name: dotted, asname } of entry.origin === "project" ? aliases : []) {
      if (parent.kind !== "ImportFrom") uses.push([dotted[0]?.id ?? "", ""]);
      // What a package takes from its own modules is how it is built, and says nothing of how it is used.
      else if (!asname && !(isPackage && isOwn(parent))) uses.push([name, sourceOf(parent)]);
    }
  }
  for (const listed of all?.entries ?? []) {
    const name = listed.value;
    if (!all?.names.has(name) || scope.variables.has(name) || !isIdentifier(name)) continue;
    names.push({ name, kind: "reexport", ...file.lines.position(listed.start), exposure: 2 });
  }
  const keepsStars = (all?.isExact && all.borrowed.length === 0) ?? false;
  const passed = scope.starImports.filter((each) => isOwn(each) && (isPackage || isFacade(parts, sourceOf(each))));
  return { ...entry, names, uses, stars: keepsStars ? [] : passed.map(sourceOf) };
}

export function topOf(module: string): string {
  return module.split(".", 1)[0] ?? "";
}

/** Some part of the dotted name begins with an underscore. */
export function isPrivateModule(module: string): boolean {
  return /(^|\.)_/.test(module) && module !== "__future__";
}

/** A public module that stands in front of a private one. Any other star import is for the module's own use. */
function isFacade(parts: readonly string[], source: string): boolean {
  return isPrivateModule(source) && !isPrivateModule(parts.join("."));
}

/** Those that an importer will find: not deleted again, and not made only when the module is run as a program. */
function lastingBindings({ bindings }: Variable): Binding[] {
  if (bindings.at(-1)?.kind === "del") return [];
  return bindings.filter(({ token }) => !isOnlyInMain(token));
}

function isOnlyInMain(node: Node): boolean {
  return [...ancestors(node)].some(
    (each) =>
      each.kind === "If" &&
      node.start < (each.orelse[0]?.start ?? each.end) &&
      /^__name__\s*==\s*["']__main__["']$/.test(textOf(each.test)),
  );
}

/** A type variable, or a lower-case variable deep in a library, such as its `logger`. */
function isWorkingName({ token, node }: Binding, isPackage: boolean, parts: readonly string[]): boolean {
  const value = node.kind === "Assign" ? node.value : undefined;
  if (value?.kind === "Call" && /^(TypeVar|ParamSpec|getLogger)$/.test(lastName(value.func) ?? "")) return true;
  return !isPackage && parts.length > 2 && token.id === token.id.toLowerCase();
}
