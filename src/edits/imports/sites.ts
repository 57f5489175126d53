/** A place that needs an imported name, and the imports that it can rely on. */
import { isDeferred, isInBlock, isNeverEvaluated, isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { type Scope, scopeInside, scopeOf } from "../../semantics/scopes/scope.ts";
import type { Alias, FunctionDef, Node } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { ancestors, blockOf } from "../../syntax/walk.ts";
import { fileOf, SourceFile } from "../../workspace/source-file.ts";
import { endOfHeader } from "./placement.ts";
import { importOf } from "./spec.ts";
import { bindsPackage, importsOf } from "./unused.ts";

export interface Site {
  readonly file: SourceFile;
  readonly node: Node | undefined;
  readonly scope: Scope;
  readonly offset: number;
  /** When the name is read: while the module loads, on a later call, or by type checkers only. */
  readonly timing: "load" | "later" | "never";
  /** The function at whose start the import could stand instead of the top. It may be one that is being copied. */
  readonly holder: FunctionDef | undefined;
  /** The name in copied code that this is for. The scopes around it go along. */
  readonly copied?: Node;
}

/** The innermost one, since a function around it may run while the module loads, as a decorator does. */
function holderOf(node: Node): FunctionDef | undefined {
  return [...ancestors(node)].find(
    (each): each is FunctionDef => each.kind === "FunctionDef" && node.start >= each.headerEnd,
  );
}

function timingOf(node: Node): Site["timing"] {
  return isNeverEvaluated(node) ? "never" : isDeferred(node) ? "later" : "load";
}

/** A file stands for the place just after its docstring and imports. */
export function siteAt(at: Node | SourceFile, copied?: Node): Site {
  const node = at instanceof SourceFile ? undefined : at.kind === "Module" ? undefined : at;
  const file = at instanceof SourceFile ? at : fileOf(at);
  const own = node ? timingOf(node) : "load";
  const brought = copied && timingOf(copied);
  const isInline = node !== undefined && node.kind !== "FunctionDef" && node.kind !== "ClassDef";
  return {
    file,
    node,
    scope: node ? scopeOf(node) : scopeInside(file.module),
    offset: node ? outerSpan(node).start : (endOfHeader(file)?.end ?? 0),
    timing: brought === "never" ? brought : own === "load" && brought && !isInline ? brought : own,
    holder: (node && holderOf(node)) ?? (copied && !isInline ? holderOf(copied) : undefined),
    copied,
  };
}

/** The import has run by the time that the site reads its name, and nothing else sets that name. */
function isInForce(alias: Alias, site: Site): boolean {
  const statement = importOf(alias);
  if (isUnderTypeChecking(alias)) return site.timing === "never";
  if (statement.parent.kind === "Module") return site.timing !== "load" || statement.end <= site.offset;
  return site.node !== undefined && statement.end <= site.offset && isInBlock(blockOf(statement), site.node);
}

/** The imports whose names the site can use, innermost first. */
export function importsInForce(site: Site): Alias[] {
  const found: Alias[] = [];
  for (let scope: Scope | undefined = site.scope; scope; scope = scope.parent) {
    for (const variable of scope.variables.values()) {
      const aliases = importsOf(variable);
      if (aliases.length === 0 || aliases.length < variable.bindings.length) continue;
      if (site.scope.lookup(variable.name) !== variable || isHiddenInCopy(site, variable.name)) continue;
      const candidates = aliases.every(bindsPackage) || aliases.length === 1 ? aliases : [];
      found.push(...candidates.filter((alias) => isInForce(alias, site)));
    }
  }
  return found;
}

function isHiddenInCopy({ copied }: Site, name: string): boolean {
  return copied !== undefined && (scopeOf(copied).lookup(name)?.scope.kind ?? "module") !== "module";
}

/** A local name would hide the global `name` at the site. */
export function isHidden(site: Site, name: string): boolean {
  return (site.scope.lookup(name)?.scope.kind ?? "module") !== "module" || isHiddenInCopy(site, name);
}
