/** Finds the calls of a function that are to be inlined, and what goes with its definition. */

import type { EditBuilder } from "../../edits/builder.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { classOf } from "../../semantics/classes/class.ts";
import { methodKind } from "../../semantics/classes/members.ts";
import { typeOf } from "../../semantics/inference/type-of.ts";
import { moduleAt } from "../../semantics/modules/module.ts";
import { functionsOf, type References } from "../../semantics/references/search.ts";
import type { PySymbol } from "../../semantics/references/symbol.ts";
import { bindingAt } from "../../semantics/scopes/bindings.ts";
import { scopeOf } from "../../semantics/scopes/scope.ts";
import { owningClass, variableOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Expression, FunctionDef, Name, NameToken } from "../../syntax/ast.ts";
import { isDunder } from "../../syntax/names.ts";
import { callOf, expressionOf } from "../../syntax/uses.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { warnOfCallsByName } from "../by-name.ts";
import {
  exportEntryAt,
  type Found,
  filledByPython,
  findUses,
  hasDecorator,
  libraryBaseOf,
} from "../call-sites/uses.ts";
import { warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { Callee } from "./callee.ts";
import { functionsRunBy } from "./dispatch.ts";
import type { Site } from "./inputs.ts";
import { keepsForOthers, refuseRemoval, refuseReplacement } from "./removal.ts";
import { chosenUses, type InlineValues } from "./target.ts";

/** An entry of a file's `__all__`. */
export interface Export {
  readonly path: string;
  readonly name: string;
}

export interface Survey {
  readonly sites: readonly Site[];
  readonly doomed: readonly NameToken[];
  readonly exporters: readonly Export[];
}

/** The expression that runs the body: the call, its `await` or `yield from`, or the read of a property. */
export function wholeUse(snapshot: Snapshot, { fn, isGenerator }: Callee, token: NameToken): Expression | undefined {
  const use = expressionOf(token);
  if (use?.context !== "load") return undefined;
  const call = methodKind(snapshot, fn) === "property" ? (use.kind === "Attribute" ? use : undefined) : callOf(use);
  if (!call || !(fn.isAsync || isGenerator)) return call;
  const { parent } = call;
  if (isGenerator) return parent.kind === "YieldFrom" && !fn.isAsync ? parent : undefined;
  return parent.kind === "Await" ? parent : undefined;
}

export function surveyUses(
  edits: EditBuilder,
  symbol: PySymbol,
  fn: FunctionDef,
  values: InlineValues,
): Survey | Refusal {
  const { snapshot } = edits;
  const callee = new Callee(fn);
  const name = `\`${fn.name.id}\``;
  const found = findUses(edits, fn.name, values);
  if (found instanceof Refusal) return found;
  const { references, occurrences } = found;
  const rival = refuseRival(snapshot, fn, found) ?? refuseReplacement(fn.name.id, occurrences);
  if (rival) return rival;
  const reach = new Map<Name | Attribute, FunctionDef[]>();
  for (const use of occurrences.flatMap(({ token }) => expressionOf(token) ?? [])) {
    const functions = functionsRunBy(snapshot, use, references);
    if (functions.includes(fn) || functions.length === 0) reach.set(use, functions);
  }
  const tokenOf = (use: Name | Attribute) => (use.kind === "Name" ? use : use.attr);
  const isProperty = methodKind(snapshot, fn) === "property";
  const isRun = (use: Name | Attribute) =>
    isProperty
      ? use.kind === "Attribute" && use.context === "load" && isOnInstance(snapshot, use) !== false
      : callOf(use) !== undefined;
  const all = [...reach.keys()].filter(isRun);
  const uses = chosenUses(all, symbol, values);
  if (uses instanceof Refusal) return uses;
  for (const use of uses) {
    if (fileOf(use) === fileOf(fn) && contains(fn, use))
      return refuse(`${name} calls itself, so its body can't take the place of its calls.`, use);
    const other = reach.get(use)?.find((each) => each !== fn);
    if (other)
      return refuse(
        `${quote(use)} may also run the ${name} of \`${owningClass(other)?.name.id ?? "another module"}\`.`,
        use,
      );
    if (!wholeUse(snapshot, callee, tokenOf(use))) {
      const what = callee.isGenerator
        ? "a generator, whose body runs only as it is read"
        : "a coroutine, whose body runs only when it is awaited";
      return refuse(`${quote(callOf(use) ?? use)} makes ${what}.`, use);
    }
  }
  const sites = uses.map((use) => ({
    token: tokenOf(use),
    skipped: filledByPython(snapshot, fn, use),
    isOnInstance: isOnInstance(snapshot, use),
  }));
  if (!values.remove || uses.length < all.length || keepsForOthers(edits, fn.name, references, values))
    return sites.length > 0
      ? { sites, doomed: [], exporters: [] }
      : refuse(`No call of ${name} can be inlined.`, fn.name);

  const asValue = [...reach.keys()].find((use) => !isRun(use) && use.context === "load");
  if (asValue && sites.length > 0 && occurrences.every((each) => each.token || exportEntryAt(each))) {
    edits.warn(`The definition of ${name} stays, since it is used as a value here.`, asValue);
    return { sites, doomed: [], exporters: [] };
  }
  const obstacle =
    refuseImplicitUse(snapshot, fn, references) ??
    refuseRemoval(fn.name.id, occurrences, (use) => !reach.has(use) || uses.includes(use));
  if (obstacle) return obstacle;
  warnOfMentions(
    edits,
    references.mentions.filter((each) => !(each.file === fileOf(fn) && contains(fn, each))),
  );
  warnOfCallsByName(edits, references, fn.name.id);
  warnOfOutsideLinks(edits, fn.name.id);
  const isTwin = (other: FunctionDef) =>
    owningClass(other)?.name.id === owningClass(fn)?.name.id &&
    moduleAt(snapshot, fileOf(other).path) === moduleAt(snapshot, fileOf(fn).path);
  const doomed = occurrences.flatMap(({ token }) =>
    token && !expressionOf(token) && (token.parent.kind !== "FunctionDef" || isTwin(token.parent)) ? token : [],
  );
  const exporters = occurrences.flatMap((each) => {
    const entry = each.token ? undefined : exportEntryAt(each);
    return entry ? { path: each.file.path, name: entry.value } : [];
  });
  return { sites, doomed, exporters };
}

function isOnInstance(snapshot: Snapshot, use: Name | Attribute): boolean | undefined {
  const values = use.kind === "Attribute" ? typeOf(snapshot, use.value).values : [];
  const kinds = new Set(values.map((value) => (value.kind === "super" ? value.receiver : value).kind));
  return kinds.size === 1 ? kinds.has("instance") : undefined;
}

/** A name that is bound to something else too may not be this function when it is called. */
function refuseRival(snapshot: Snapshot, fn: FunctionDef, { occurrences }: Found): Refusal | undefined {
  const own = variableOf(fn.name);
  const isAccessor = methodKind(snapshot, fn) === "property";
  for (const { token, file } of occurrences) {
    if (!token || token === fn.name || file.path.endsWith(".pyi")) continue;
    const { parent } = token;
    const use = expressionOf(token);
    const isHarmless =
      parent.kind === "FunctionDef" &&
      (hasDecorator(parent, /^(overload|setter|deleter)$/) || (owningClass(parent) && variableOf(token) !== own));
    const binds = use
      ? use.context !== "load" && !isAccessor
      : bindingAt(token) && !isHarmless && (parent.kind !== "Alias" || variableOf(token) === own);
    if (binds) return refuse(`\`${token.id}\` is also bound here, so a call may not run this body.`, token);
  }
  return undefined;
}

/** Callers that don't name it, and would miss it. */
function refuseImplicitUse(snapshot: Snapshot, fn: FunctionDef, references: References): Refusal | undefined {
  const name = `\`${fn.name.id}\``;
  if (isDunder(fn.name.id) && scopeOf(fn).kind !== "function")
    return refuse(`Python calls ${name} by itself, so it can't be removed.`, fn.name);
  const base = libraryBaseOf(snapshot, fn);
  if (base)
    return refuse(
      `${name} overrides a method of \`${base.name}\`, whose code may call it. Set \`remove\` to no to keep it.`,
      fn.name,
    );
  const others = functionsOf(references.parts).filter((each) => each !== fn);
  const needed = others.find((each) => {
    const owner = owningClass(each);
    return (
      hasDecorator(each, /^(abstractmethod|setter|deleter)$/) ||
      (owner && owner !== owningClass(fn) && classOf(snapshot, owner).isProtocol)
    );
  });
  return (
    needed &&
    refuse(`${name} can't be removed while this definition needs it. Set \`remove\` to no to keep it.`, needed.name)
  );
}
