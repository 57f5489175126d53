/** The imports that a refactoring adds: the name that each can safely bind, and where it will stand. */

import { loadOrder } from "../../semantics/loading/order.ts";
import { getOrMake } from "../../semantics/memo.ts";
import { builtinNamed, definitionsOf, globalsNamed } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule, submodule } from "../../semantics/modules/module.ts";
import { findRelative } from "../../semantics/modules/resolution.ts";
import { tokensSpelled } from "../../semantics/scopes/annotations.ts";
import { scopeInside } from "../../semantics/scopes/scope.ts";
import { isVariableToken, variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, FunctionDef, NameToken, Span } from "../../syntax/ast.ts";
import { KEYWORDS } from "../../syntax/names.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { EditBuilder } from "../builder.ts";
import type { Code } from "../code.ts";
import type { Substitution } from "../copy.ts";
import { numbered } from "../fresh-names.ts";
import { newLoadFailures } from "../verify/cycles.ts";
import { inQuotes, isReadAtRunTime, quotableAnnotation } from "./annotations.ts";
import { addAtTop, addInCopy, addInFunction, typeCheckingBlockOf } from "./placement.ts";
import { isHidden, type Site, siteAt } from "./sites.ts";
import { boundName, type ImportSpec, importText, isSameImport, usedName } from "./spec.ts";
import { StatementChanges } from "./statement-changes.ts";

/** Whether an import should stay out of the top of a file: inside the function that needs it, or for type checkers only. */
export type Deferral = (file: SourceFile, spec: ImportSpec) => boolean;

interface Need {
  readonly spec: ImportSpec;
  readonly site: Site;
  readonly place: "top" | "typing" | FunctionDef;
  /** The annotation that must go in quotes for the import to wait. */
  readonly quoted?: Expression | undefined;
}

/** The project's modules that `spec`, written in `file`, asks for. */
export function modulesOfSpec(snapshot: Snapshot, file: SourceFile, { from, name }: ImportSpec): PyModule[] {
  const rest = (from ?? name).replace(/^\.+/, "");
  const source = findRelative(snapshot, (from ?? name).length - rest.length, rest ? rest.split(".") : [], file.path);
  const inner = source && from !== undefined ? submodule(snapshot, source, name) : undefined;
  return [source, inner].filter((module): module is PyModule => module?.origin === "project");
}

/** Defers an import that would, by itself, close a cycle that fails. */
export function whereCycleFails(snapshot: Snapshot): Deferral {
  const known = new Map<string, boolean>();
  return (file, spec) =>
    getOrMake(known, `${file.path}\0${importText(spec)}`, () => {
      const importer = moduleAt(snapshot, file.path);
      const loadsImporter = (module: PyModule) => loadOrder(snapshot, module).modules.includes(importer);
      if (!modulesOfSpec(snapshot, file, spec).some(loadsImporter)) return false;
      const trial = new StatementChanges(new EditBuilder(snapshot));
      addAtTop(trial, file, { plain: [spec], typing: [], flag: "", before: file.text.length });
      trial.flush();
      return newLoadFailures(trial.edits.draft()).length > 0;
    });
}

export class NewImports {
  readonly #needs = new Map<SourceFile, Need[]>();
  readonly #definitions = new Map<SourceFile, Code>();
  readonly #written = new Set<Need>();

  constructor(
    readonly changes: StatementChanges,
    readonly gone: ReadonlySet<NameToken>,
    readonly defers: Deferral,
    readonly quotesAnnotations: boolean,
  ) {}

  /** The first of `choices` whose name is free at each site; failing that, the first with an `as`. */
  choose(choices: readonly [ImportSpec, ...ImportSpec[]], ...sites: readonly Site[]): ImportSpec {
    const [first] = choices;
    const fits = (each: ImportSpec) => sites.every((site) => this.isFree(each, site));
    const stem = first.as ?? first.name.replaceAll(".", "_");
    let spec = choices.find(fits);
    for (let count = first.name.includes(".") && !first.as ? 1 : 2; !spec; count++) {
      const renamed = { ...first, as: numbered(stem, count) };
      if (fits(renamed)) spec = renamed;
    }
    return spec;
  }

  add(spec: ImportSpec, site: Site, isTyping = false): void {
    this.#needsOf(site.file).push({ spec, site, ...this.#placeFor(spec, site, isTyping) });
  }

  #placeFor(spec: ImportSpec, site: Site, isTyping: boolean): Pick<Need, "place" | "quoted"> {
    const { snapshot } = this.changes.edits;
    const { timing, holder, file } = site;
    const use = site.copied ?? site.node;
    if (timing === "later") return { place: holder && this.defers(file, spec) ? holder : "top" };
    if (timing === "never") {
      const waits = isTyping || (this.defers(file, spec) && !(use && isReadAtRunTime(snapshot, use)));
      return { place: waits ? "typing" : "top" };
    }
    const quoted =
      this.quotesAnnotations && use && this.defers(file, spec) ? quotableAnnotation(snapshot, use) : undefined;
    return { place: quoted ? "typing" : "top", quoted };
  }

  /** Keeps other imports from taking the name of one that is written elsewhere. */
  reserve(spec: ImportSpec, site: Site): void {
    const need: Need = { spec, site, place: "top" };
    this.#needsOf(site.file).push(need);
    this.#written.add(need);
  }

  define(file: SourceFile, code: Code): void {
    this.#needsOf(file);
    this.#definitions.set(file, code);
  }

  /** The imports that go inside the functions that are being copied to `file`, and the quotes of their annotations. */
  takeForCopies(file: SourceFile): Substitution[] {
    const needs = this.#pending(file);
    const inside = needs.filter(({ place }) => typeof place !== "string" && fileOf(place) !== file);
    for (const need of inside) this.#written.add(need);
    return [
      ...holdersOf(inside).map((holder) => addInCopy(holder, specsAt(inside, holder))),
      ...quotesFor(needs.filter(({ site }) => site.copied)),
    ];
  }

  /** `flagFor` gives the text that names `TYPE_CHECKING` in a file, and may add an import. */
  flush(flagFor: (site: Site) => ImportSpec): void {
    for (const file of this.#needs.keys()) {
      const typing = specsAt(this.#pending(file), "typing");
      const flag = typing.length > 0 && !typeCheckingBlockOf(file) ? usedName(flagFor(siteAt(file))) : "";
      const needs = this.#pending(file);
      for (const [span, mark] of quotesFor(needs.filter(({ site }) => !site.copied)))
        this.changes.edits.insert(file, span.start, mark);
      for (const holder of holdersOf(needs)) addInFunction(this.changes.edits, holder, specsAt(needs, holder));
      const before = needs.reduce(
        (least, { place, site }) => (place === "top" ? Math.min(least, site.offset) : least),
        file.text.length,
      );
      addAtTop(this.changes, file, {
        plain: specsAt(needs, "top"),
        typing,
        flag,
        before,
        definition: this.#definitions.get(file),
      });
    }
    this.#needs.clear();
  }

  /** The import's name can be a global of the site's file: nothing there means something else by it. */
  isFree(spec: ImportSpec, site: Site): boolean {
    const { snapshot } = this.changes.edits;
    const { file } = site;
    const name = boundName(spec);
    const bindsPackage = (each: ImportSpec) => each.from === undefined && !each.as;
    const agrees = (other: ImportSpec) =>
      boundName(other) !== name ||
      isSameImport(snapshot, file, spec, other) ||
      (bindsPackage(spec) && bindsPackage(other));
    if (KEYWORDS.has(name) || isHidden(site, name) || !this.#needsOf(file).every((need) => agrees(need.spec)))
      return false;
    const variable = scopeInside(file.module).variables.get(name);
    if (variable) {
      return variable.bindings.every(({ node, token }) =>
        node.kind === "Alias" ? this.changes.specsFor(node).every(agrees) : this.gone.has(token),
      );
    }
    const starred = definitionsOf(snapshot, globalsNamed(snapshot, file, name));
    if (
      starred.length > 0 &&
      bindsPackage(spec) &&
      starred.every((each) => each instanceof PyModule && each.name === name)
    )
      return true;
    const isGlobalUse = (token: NameToken) => isVariableToken(token) && !variableOf(token) && !this.gone.has(token);
    const isDefinedElsewhere = starred.length > 0 || builtinNamed(snapshot, name) !== undefined;
    return !isDefinedElsewhere || !tokensSpelled(file, name).some(isGlobalUse);
  }

  /** What is still to write. An import that is needed at the top serves the other places too. */
  #pending(file: SourceFile): Need[] {
    const needs = this.#needsOf(file).filter((need) => !this.#written.has(need));
    const onTop = new Set(specsAt(needs, "top").map(importText));
    return needs.filter(({ place, spec }) => place === "top" || !onTop.has(importText(spec)));
  }

  #needsOf(file: SourceFile): Need[] {
    return getOrMake(this.#needs, file, () => []);
  }
}

function quotesFor(needs: readonly Need[]): [Span, Code][] {
  return [...new Set(needs.flatMap(({ quoted }) => quoted ?? []))].flatMap(inQuotes);
}

function holdersOf(needs: readonly Need[]): FunctionDef[] {
  return [...new Set(needs.flatMap(({ place }) => (typeof place === "string" ? [] : place)))];
}

function specsAt(needs: readonly Need[], place: Need["place"]): ImportSpec[] {
  return [
    ...new Map(needs.filter((need) => need.place === place).map(({ spec }) => [importText(spec), spec])).values(),
  ];
}
