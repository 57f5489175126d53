/** One imported name, apart from the statement that it stands in. */

import { getOrMake } from "../../semantics/memo.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import type { Alias, Identifier, Import, ImportFrom, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { LINE_WIDTH } from "../layout.ts";

export type ImportStatement = Import | ImportFrom;

export interface ImportSpec {
  /** What follows `from`, with its leading dots. Undefined for a plain `import`. */
  readonly from?: string | undefined;
  /** Dotted in a plain `import`; `*` for a star. */
  readonly name: string;
  readonly as?: string | undefined;
}

export function isImport(node: Node | undefined): node is ImportStatement {
  return node?.kind === "Import" || node?.kind === "ImportFrom";
}

export function importOf(alias: Alias): ImportStatement {
  return alias.parent as ImportStatement;
}

export function dotted(parts: readonly Identifier[]): string {
  return parts.map(({ id }) => id).join(".");
}

export function fromOf(statement: ImportStatement): string | undefined {
  return statement.kind === "ImportFrom" ? ".".repeat(statement.level) + dotted(statement.module) : undefined;
}

export function specOf(alias: Alias): ImportSpec {
  return { from: fromOf(importOf(alias)), name: dotted(alias.name) || "*", as: alias.asname?.id };
}

/** The variable that it sets. */
export function boundName(spec: ImportSpec): string {
  return spec.as ?? spec.name.split(".")[0] ?? spec.name;
}

/** How code names what it imports. */
export function usedName(spec: ImportSpec): string {
  return spec.as ?? spec.name;
}

export function aliasText({ name, as }: ImportSpec): string {
  return as ? `${name} as ${as}` : name;
}

export function importText(spec: ImportSpec): string {
  return `${spec.from === undefined ? "" : `from ${spec.from} `}import ${aliasText(spec)}`;
}

/** One `from` statement, in parentheses with a name on each line if it is long. A tab stands for one indent. */
function fromStatement(from: string, names: readonly string[]): string {
  const line = `from ${from} import ${names.join(", ")}`;
  if (line.length <= LINE_WIDTH || names.length === 1) return line;
  return `from ${from} import (\n${names.map((name) => `\t${name},\n`).join("")})`;
}

/** The statements for `specs`, in order. Names from one module share a statement, unless `split`. */
export function importStatements(specs: readonly ImportSpec[], split = false): string[] {
  const groups = new Map<string, ImportSpec[]>();
  for (const spec of specs) {
    const key = spec.from === undefined || spec.name === "*" || split ? importText(spec) : spec.from;
    getOrMake(groups, key, () => []).push(spec);
  }
  return [...groups.values()].flatMap((group) => {
    const [first] = group;
    if (first?.from === undefined) return first ? importText(first) : [];
    return fromStatement(first.from, [...new Set(group.map(aliasText))]);
  });
}

/** The parts of the dotted name of the package in which the relative imports of a file start. */
export function packageOf(snapshot: Snapshot, path: string): string[] {
  const parts = moduleName(snapshot, path).split(".");
  return /[\\/]__init__\.pyi?$/.test(path) ? parts : parts.slice(0, -1);
}

/** `module` as a relative import in the package `from` spells it, or in full if they share no top-level package. */
export function relativeName(from: readonly string[], module: string): string {
  const parts = module.split(".");
  let shared = 0;
  while (shared < from.length && from[shared] === parts[shared]) shared++;
  return shared === 0 ? module : ".".repeat(1 + from.length - shared) + parts.slice(shared).join(".");
}

/** The full name of what follows `from` in the package `within`. Undefined if its dots lead out of the top package. */
export function absoluteName(within: readonly string[], from: string): string | undefined {
  const rest = from.replace(/^\.+/, "");
  const level = from.length - rest.length;
  if (level === 0) return from;
  if (level > within.length) return undefined;
  return [...within.slice(0, within.length - level + 1), ...(rest ? [rest] : [])].join(".");
}

/** The import that binds the module `name` itself to one name: `from a import b`, or `import a` at the top level. */
export function moduleImport(name: string, as?: string, relativeTo: readonly string[] = []): ImportSpec {
  const parts = name.split(".");
  const last = parts.pop() ?? name;
  const from = parts.length > 0 ? relativeName(relativeTo, parts.join(".")) : undefined;
  return { from, name: last, as: as === last ? undefined : as };
}

/** In `file`, the two import the same thing under the same name, though one may be relative. */
export function isSameImport(snapshot: Snapshot, file: SourceFile, one: ImportSpec, other: ImportSpec): boolean {
  const full = ({ from }: ImportSpec) =>
    from?.startsWith(".") ? (absoluteName(packageOf(snapshot, file.path), from) ?? from) : from;
  return one.name === other.name && usedName(one) === usedName(other) && full(one) === full(other);
}

/** What follows `from` in a new import of the module `name`: it is relative if the file has such imports. */
export function sourceIn(snapshot: Snapshot, file: SourceFile, name: string): string {
  const isRelative = file.module.body.some((each) => each.kind === "ImportFrom" && each.level > 0);
  return isRelative ? relativeName(packageOf(snapshot, file.path), name) : name;
}
