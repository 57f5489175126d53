/** The places that name a function, and whether each calls it. */

import type { EditBuilder } from "../../edits/builder.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf, type PyClass } from "../../semantics/classes/class.ts";
import { methodKind, ownMember } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import type { Value } from "../../semantics/inference/values.ts";
import { dunderAllOf } from "../../semantics/modules/dunder-all.ts";
import { definitionsOf } from "../../semantics/modules/globals.ts";
import { usesThroughAliases } from "../../semantics/references/aliases.ts";
import type { Part } from "../../semantics/references/parts.ts";
import { findReferences, type Occurrence, type References } from "../../semantics/references/search.ts";
import { type PySymbol, symbolOf } from "../../semantics/references/symbol.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { Variable } from "../../semantics/scopes/scope.ts";
import { owningClass } from "../../semantics/scopes/variables.ts";
import type { Call, Constant, Expression, FunctionDef, NameToken } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { occurrencesToChange } from "../occurrences.ts";
import type { Resources } from "../resources.ts";

export interface SearchValues {
  readonly in_hierarchy: boolean;
  readonly resources: Resources;
}

export interface Found {
  readonly references: References;
  /** The sure and the likely places, with those that reach it through `import … as`. */
  readonly occurrences: readonly Occurrence[];
}

/** It warns of each guess, and of each unsure place that it leaves out. */
export function findUses(edits: EditBuilder, token: NameToken, values: SearchValues): Found | Refusal {
  const { snapshot } = edits;
  const includes = (path: string) => values.resources.includes(snapshot, path);
  const references = findReferences(snapshot, symbolOf(snapshot, token), {
    inHierarchy: values.in_hierarchy,
    includes,
  });
  const direct = values.resources.check(snapshot) ?? occurrencesToChange(edits, references, "likely");
  if (direct instanceof Refusal) return direct;
  const aliased = usesThroughAliases(snapshot, references).filter(({ file }) => includes(file.path));
  return { references, occurrences: [...direct, ...aliased] };
}

/** The entry of `__all__` that a string occurrence is. */
export function exportEntryAt({ file, start }: Occurrence): Constant | undefined {
  return dunderAllOf(file)?.entries.find((entry) => entry.start <= start && start < entry.end);
}

/** The number of leading parameters of `fn` that Python fills when it is called as `callee`. */
export function filledByPython(snapshot: Snapshot, fn: FunctionDef, callee: Expression): number {
  const kind = methodKind(snapshot, fn);
  if (kind === "function" || kind === "static" || callee.kind !== "Attribute") return 0;
  if (kind !== "instance") return 1;
  const owner = owningClass(fn);
  const { values } = typeOf(snapshot, callee.value);
  const isOwnClass = (value: Value) => value.kind === "class" && value.cls.mro.some(({ node }) => node === owner);
  return values.length > 0 && values.every(isOwnClass) ? 0 : 1;
}

/** What a name stands for, through imports. */
export function definingParts(snapshot: Snapshot, { parts }: PySymbol): Part[] {
  return parts.flatMap((part): Part[] => (part instanceof Variable ? definitionsOf(snapshot, [part]) : [part]));
}

export function hasDecorator({ decorators }: FunctionDef, names: RegExp): boolean {
  return decorators.some(({ value }) => names.test(lastName(value) ?? ""));
}

/** Of one function's overloads and stubs, the one that runs. */
export function implementationAmong(functions: readonly FunctionDef[]): FunctionDef | undefined {
  return functions.find((fn) => !hasDecorator(fn, /^overload$/) && !fileOf(fn).path.endsWith(".pyi")) ?? functions[0];
}

/** The class outside the project whose method `fn` overrides, and which may call it. */
export function libraryBaseOf(snapshot: Snapshot, fn: FunctionDef): PyClass | undefined {
  const owner = owningClass(fn);
  if (!owner) return undefined;
  return classOf(snapshot, owner).mro.find((cls) => !cls.isProject && ownMember(snapshot, cls, fn.name.id));
}

/** Library functions that call one argument with those that follow it, by the place of that argument. */
const RELAYS: readonly (readonly [RegExp, number])[] = [
  [/^(submit|to_thread|addCleanup|call_soon|deprecated_call)$/, 0],
  [/^(raises|warns|assertRaises|assertWarns|assert_raises|call_later)$/, 1],
  [/^assert(Raises|Warns)Regex$/, 2],
];

/** For the `f` of `assertRaises(Error, f, 1)`: that call, and a view of it that reads as `f(1)`. */
export function relayOf(callee: Expression): { call: Call; written: Call } | undefined {
  const written = callee.parent;
  if (written.kind !== "Call") return undefined;
  const place = RELAYS.find(([names]) => names.test(lastName(written.func) ?? ""))?.[1];
  if (place === undefined || written.args[place] !== callee) return undefined;
  return { written, call: { ...written, func: callee, args: written.args.slice(place + 1) } };
}
