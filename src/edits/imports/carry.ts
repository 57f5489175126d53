/** Makes the globals that copied code reads mean the same in another file. */

import { effectsIn } from "../../semantics/loading/effects.ts";
import { loadOrder } from "../../semantics/loading/order.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { moduleOfImport, modulesLoadedBy } from "../../semantics/loading/steps.ts";
import { chainFrom } from "../../semantics/loading/submodules.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { builtinNamed, entitiesAt, globalsNamed, importedBy, starSources } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule } from "../../semantics/modules/module.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { hasLazyAnnotations, tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeOf, Variable } from "../../semantics/scopes/scope.ts";
import { isVariableToken, variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, Expression, Global, NameToken } from "../../syntax/ast.ts";
import { outerSpan } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { blockOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { concat, nameFor, plain } from "../code.ts";
import type { Substitution } from "../copy.ts";
import { lineMates } from "../layout.ts";
import { annotationAround, inQuotes } from "./annotations.ts";
import type { Site } from "./sites.ts";
import {
  absoluteName,
  fromOf,
  type ImportSpec,
  type ImportStatement,
  importOf,
  packageOf,
  relativeName,
  specOf,
  usedName,
} from "./spec.ts";
import { sourceSpan } from "./statement-changes.ts";
import { bindsPackage, closestImport, importsItself, importsOf, partsSpelled } from "./unused.ts";
import type { ImportWriter } from "./writer.ts";

/** The one import that gives a global its value for this use. None if it is chosen at run time, or is no import. */
export function importBehind(variable: Variable, token: NameToken): Alias | undefined {
  const aliases = importsOf(variable);
  if (aliases.length < variable.bindings.length) return undefined;
  const certain = aliases.filter((alias) => importOf(alias).parent.kind === "Module");
  const usable = certain.length > 0 ? certain : aliases.filter(isUnderTypeChecking);
  if (aliases.every(bindsPackage)) {
    const best = closestImport(aliases, token);
    return best && (certain.includes(best) || isUnderTypeChecking(best)) ? best : undefined;
  }
  return usable.at(-1) === aliases.at(-1) && (certain.length > 0 || usable.length === aliases.length)
    ? usable.at(-1)
    : undefined;
}

/** The same import, as the file `to` must spell it. */
function respelled(writer: ImportWriter, spec: ImportSpec, from: SourceFile, to: SourceFile): ImportSpec {
  const { snapshot } = writer.edits;
  const full = spec.from?.startsWith(".") ? absoluteName(packageOf(snapshot, from.path), spec.from) : undefined;
  return full === undefined ? spec : { ...spec, from: relativeName(packageOf(snapshot, to.path), full) };
}

export function carryToken(writer: ImportWriter, token: NameToken, site: Site): Substitution[] {
  const { snapshot } = writer.edits;
  const home = fileOf(token);
  const variable = variableOf(token);
  if (token.parent.kind === "Alias" && home !== site.file && token === importOf(token.parent).names[0]?.name[0])
    return relativeImportInCopy(writer, importOf(token.parent), site);
  if (!isVariableToken(token) || home === site.file || (variable && variable.scope.kind !== "module")) return [];
  if (token.kind !== "Name") return token.parent.kind === "Global" ? withoutGlobal(token.parent, token) : [];
  const spell = (spec: ImportSpec, isTyping = false): Substitution[] => {
    const taken = writer.need([respelled(writer, spec, home, site.file)], site, { isTyping });
    if (usedName(taken) === usedName(spec) && (spec.as ?? spec.name.split(".")[0]) === token.id) return [];
    const whole = spec.from === undefined && !spec.as ? chainFrom(token)[spec.name.split(".").length - 1] : token;
    return [[whole ?? token, whole === token ? nameFor(token, usedName(taken)) : plain(usedName(taken))]];
  };
  const isLive = variable !== undefined && rebindingsOf(snapshot, variable).length > 0;
  const own = isLive ? undefined : ownGlobal(writer, token, site);
  if (own) return own;
  const alias = variable && !isLive ? importBehind(variable, token) : undefined;
  if (alias && !needsSearchPath(snapshot, alias)) {
    const spec = specOf(alias);
    const isPartial = spec.from === undefined && !spec.as && partsSpelled(alias, token) < alias.name.length;
    const name = isPartial ? spec.name.split(".").slice(0, partsSpelled(alias, token)).join(".") : spec.name;
    const isPassedOn = isPartial && chainFrom(token).length <= partsSpelled(alias, token);
    if (isPassedOn) writer.need([spec], site);
    loadSubmodules(writer, token, alias, site);
    return spell({ ...spec, name }, isUnderTypeChecking(alias));
  }
  if (variable) {
    const code = writer.referenceAt(variable, site, { style: isLive ? undefined : "from-global" });
    return code.text === token.id ? [] : [[token, code]];
  }
  const [star] = starSources(snapshot, home, token.id);
  if (star) return spell({ from: fromOf(star.statement), name: token.id });
  const isOpen = scopeOf(token).module.starImports.length > 0 || home.mentions("globals");
  // Nothing shows where the name comes from, but the old module may get it at run time.
  if (isOpen && !builtinNamed(snapshot, token.id) && !isDunder(token.id))
    return [[token, concat(writer.referenceAt(moduleAt(snapshot, home.path), site), `.${token.id}`)]];
  const isTakenThere = globalsNamed(snapshot, site.file, token.id).length > 0 && builtinNamed(snapshot, token.id);
  return isTakenThere ? [[token, plain(`${usedName(writer.need([{ name: "builtins" }], site))}.${token.id}`)]] : [];
}

/** The import follows a change of `sys.path`, so it may work only in its own file. */
function needsSearchPath(snapshot: Snapshot, alias: Alias): boolean {
  const file = fileOf(alias);
  if (!file.mentions("sys") || moduleOfImport(snapshot, alias)?.origin === "standard") return false;
  return file.module.body
    .filter(({ end }) => end < alias.start)
    .flatMap((statement) => effectsIn(snapshot, statement))
    .some(({ state = [] }) =>
      state.some(({ name, scope }) => name === "path" && !snapshot.isProject(fileOf(scope.node).path)),
    );
}

/** `a.b.f` after a plain `import a` worked because something else had loaded `a.b`, which may not be so in the new file. */
function loadSubmodules(writer: ImportWriter, token: NameToken, alias: Alias, site: Site): void {
  const { snapshot } = writer.edits;
  const inner = chainFrom(token)
    .slice(bindsPackage(alias) ? partsSpelled(alias, token) : 1)
    .flatMap((link) => entitiesAt(snapshot, link))
    .findLast((entity) => entity instanceof PyModule);
  if (!inner || site.timing === "never") return;
  const comesAlong =
    inner.origin === "project"
      ? modulesLoadedBy(snapshot, alias).some((module) => loadOrder(snapshot, module).modules.includes(inner))
      : !importsItself(snapshot, fileOf(token), inner);
  if (!comesAlong) writer.need([{ name: moduleName(snapshot, inner) }], site);
}

/** A relative import inside the copied code starts from another package afterwards. */
function relativeImportInCopy(writer: ImportWriter, statement: ImportStatement, site: Site): Substitution[] {
  const from = fromOf(statement);
  const now = respelled(writer, { from, name: "" }, fileOf(statement), site.file).from;
  return statement.kind === "ImportFrom" && now && now !== from ? [[sourceSpan(statement), plain(now)]] : [];
}

/** Where the old file took the name from the new one, the new one needs no import. */
function ownGlobal(writer: ImportWriter, token: NameToken, site: Site): Substitution[] | undefined {
  const { snapshot } = writer.edits;
  for (const link of chainFrom(token)) {
    const direct = entitiesAt(snapshot, link);
    const steps = direct.flatMap((entity) =>
      entity instanceof Variable &&
      entity.bindings.length === 1 &&
      link === token &&
      entity.bindings[0]?.node.kind === "Alias"
        ? importedBy(snapshot, entity.bindings[0].node)
        : entity,
    );
    const own = steps.find((each) => each instanceof Variable && fileOf(each.scope.node) === site.file);
    if (own instanceof Variable && "context" in link && link.context === "load") {
      const isHidden = (scopeOf(token).lookup(own.name)?.scope.kind ?? "module") !== "module";
      const isStaleCopy = link === token && rebindingsOf(snapshot, own).length > 0;
      if (isHidden || isStaleCopy) return undefined;
      return link === token && own.name === token.id ? [] : [[link, nameFor(own)]];
    }
    if (!steps.some((each) => each instanceof PyModule)) break;
  }
  return undefined;
}

/** The copy sets the old module's variable as an attribute, so it has no use for `global`. */
function withoutGlobal(statement: Global, token: NameToken): Substitution[] {
  if (statement.names[0] !== token) return [];
  const block = blockOf(statement);
  const next = block[block.indexOf(statement) + 1];
  const gap = next && fileOf(statement).text.slice(statement.end, outerSpan(next).start);
  const isBare = next && (lineMates(statement).includes(next) || gap?.trim() === "");
  return [isBare ? [{ start: statement.start, end: outerSpan(next).start }, plain("")] : [statement, plain("pass")]];
}

/**
 * Annotations that were never evaluated must stay so. The new file gets `from __future__ import annotations` if it has
 * no annotation of its own for that to change. Otherwise the copied ones go in quotes.
 */
export function keepAnnotationsLazy(writer: ImportWriter, tokens: readonly NameToken[], site: Site): Substitution[] {
  const lazy = tokens.filter((token) => hasLazyAnnotations(fileOf(token).module) && token.kind === "Name");
  const isPlain = (each: Expression) =>
    each.kind === "Constant" ||
    (each.kind === "Name" && /^(int|str|float|bool|bytes|object|list|dict|set|tuple)$/.test(each.id));
  const annotations = [...new Set(lazy.flatMap((token) => annotationAround(token) ?? []))].filter(
    (each) => !isPlain(each),
  );
  if (annotations.length === 0 || hasLazyAnnotations(site.file.module)) return [];
  if (!tokensIn(site.file.module).some(annotationAround)) {
    writer.add(site.file, "from __future__ import annotations");
    return [];
  }
  return annotations.flatMap(inQuotes);
}
