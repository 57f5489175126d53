/** Names that may not be repeated, bound or imported. */
import type { NameToken } from "../ast.ts";
import type { FlatParsed } from "../codec.ts";
import { nameAt } from "../locate.ts";
import { normalizeName, wordSpans } from "../names.ts";
import { Kind, Literal, type Records } from "../records.ts";
import type { Report } from "./check.ts";
import type { Path } from "./path.ts";

const FUTURE_FEATURES = new Set(
  (
    "nested_scopes generators division absolute_import with_statement print_function unicode_literals " +
    "barry_as_FLUFL generator_stop annotations"
  ).split(" "),
);

function nameOf(records: Records, text: string, record: number): string {
  return normalizeName(text.slice(records.start(record), records.end(record)));
}

function repeatMessage(kind: Kind, name: string): string {
  if (kind === Kind.Keyword) return `keyword argument repeated: ${name}`;
  if (kind === Kind.Parameter) return `duplicate argument '${name}' in function definition`;
  return kind === Kind.TypeParam
    ? `duplicate type parameter '${name}'`
    : `attribute name repeated in class pattern: ${name}`;
}

/** Among a node's children: its keywords, parameters or type parameters. */
export function checkRepeats(records: Records, text: string, parent: number, report: Report): void {
  let named: number[] | undefined;
  for (let child = parent - 1, first = records.first(parent); child >= first; child = records.first(child) - 1) {
    const kind = records.kind(child);
    const isNamed =
      kind === Kind.Keyword
        ? records.variant(child) === 0
        : kind === Kind.Parameter || kind === Kind.TypeParam || kind === Kind.MatchKeyword;
    if (!isNamed) continue;
    if (named) named.push(child);
    else named = [child];
  }
  if (!named || named.length < 2) return;
  const seen = new Set<string>();
  for (let child = named.pop(); child !== undefined; child = named.pop()) {
    const kind = records.kind(child);
    const name = nameOf(records, text, records.first(child));
    // A class may have a type parameter and a keyword of one name.
    const key = kind === Kind.TypeParam ? `[${name}` : name;
    if (seen.has(key)) report(records.start(child), repeatMessage(kind, name));
    seen.add(key);
  }
}

function isFutureImport(records: Records, text: string, record: number): boolean {
  if (records.kind(record) !== Kind.ImportFrom || records.variant(record) !== 0) return false;
  const module = records.first(record);
  if (!text.startsWith("__future__", records.start(module)) || nameOf(records, text, module) !== "__future__")
    return false;
  return records.children(record).filter((child) => records.kind(child) === Kind.Identifier).length === 1;
}

function isDocstring(records: Records, statement: number): boolean {
  const [value] = records.kind(statement) === Kind.Expr ? records.children(statement) : [];
  return value !== undefined && records.kind(value) === Kind.Constant && records.variant(value) === Literal.str;
}

/** The path is at a `from ... import`. */
export function checkFuture(path: Path, text: string, report: Report): void {
  const { records } = path;
  const statement = path.at(0);
  if (!isFutureImport(records, text, statement)) return;
  const previous = records.first(statement) - 1;
  const isAtTop =
    path.length === 1 &&
    (previous < 0 ||
      isFutureImport(records, text, previous) ||
      (records.first(previous) === 0 && isDocstring(records, previous)));
  if (!isAtTop) report(records.start(statement), "from __future__ imports must occur at the beginning of the file");
  for (const alias of records.children(statement).slice(1)) {
    const feature = nameOf(records, text, records.first(alias));
    if (!FUTURE_FEATURES.has(feature)) report(records.start(alias), `future feature ${feature} is not defined`);
  }
}

function isBound(name: NameToken): boolean {
  if (name.kind === "Name") return name.context !== "load";
  const { parent } = name;
  if (parent.kind === "Attribute") return parent.context === "store" && parent.parent.kind !== "AugAssign";
  if (parent.kind === "Alias") return name === (parent.asname ?? parent.name[0]);
  return parent.kind !== "ImportFrom" && parent.kind !== "Global" && parent.kind !== "Nonlocal";
}

export function checkDebugName(parsed: FlatParsed, report: Report): void {
  if (!parsed.text.includes("__debug__")) return;
  for (const { start } of wordSpans(parsed.text, "__debug__")) {
    const name = nameAt(parsed.module, start);
    if (name?.id === "__debug__" && isBound(name)) report(start, "cannot assign to __debug__");
  }
}
