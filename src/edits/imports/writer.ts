/** The one place that writes imports. Ask it for names while you edit, then call `flush` once, before `finish`. */

import { isSurelySet } from "../../semantics/loading/presence.ts";
import { rebindingsOf } from "../../semantics/loading/rebinding.ts";
import { importsAtLoad, moduleOfImport } from "../../semantics/loading/steps.ts";
import { isReachableByDots } from "../../semantics/loading/submodules.ts";
import { isUnderTypeChecking } from "../../semantics/loading/timing.ts";
import { definitionsOf, type Entity, globalsNamed, importedBy } from "../../semantics/modules/globals.ts";
import { moduleAt, PyModule } from "../../semantics/modules/module.ts";
import { moduleName } from "../../semantics/modules/resolution.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { scopeInside, type Variable } from "../../semantics/scopes/scope.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Alias, NameToken, Node } from "../../syntax/ast.ts";
import { parse } from "../../syntax/parse.ts";
import type { ImportStyle } from "../../workspace/preferences.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import type { EditBuilder } from "../builder.ts";
import { Code, concat, nameFor, plain } from "../code.ts";
import type { Substitution } from "../copy.ts";
import { carryToken, keepAnnotationsLazy } from "./carry.ts";
import { type Deferral, NewImports, whereCycleFails } from "./new-imports.ts";
import { importsInForce, isHidden, type Site, siteAt } from "./sites.ts";
import {
  type ImportSpec,
  type ImportStatement,
  isImport,
  isSameImport,
  moduleImport,
  sourceIn,
  specOf,
  usedName,
} from "./spec.ts";
import { StatementChanges } from "./statement-changes.ts";
import { bindsPackage, importsOf, importsUsedBy, isNeededForLoading } from "./unused.ts";
import { reasonToKeepName, usesOf } from "./usage.ts";

export interface ReferenceOptions {
  /** For a new import. The default is the user's preference. */
  readonly style?: ImportStyle | undefined;
  /** Read it through its module each time, since it may be set again. Found out for a variable that exists. */
  readonly isLive?: boolean;
}

export class ImportWriter {
  readonly #changes: StatementChanges;
  readonly #added: NewImports;
  readonly #reused = new Set<Alias>();
  readonly #gone = new Set<NameToken>();

  /** By default, an import that would close a failing cycle goes inside the function that needs it. */
  constructor(
    readonly edits: EditBuilder,
    defers: Deferral = whereCycleFails(edits.snapshot),
    { quotesAnnotations = false } = {},
  ) {
    this.#changes = new StatementChanges(edits);
    this.#added = new NewImports(this.#changes, this.#gone, defers, quotesAnnotations);
  }

  /** The text that names a global or a module at `at`. A file stands for its top level, just after its imports. */
  reference(entity: Entity, at: Node | SourceFile, options: ReferenceOptions = {}): Code {
    return this.referenceAt(entity, siteAt(at), options);
  }

  /** As `reference`, for a global that `home` does not have yet. `spelling` is its name, perhaps with a meaning. */
  referenceNew(home: SourceFile, spelling: Code, at: Node | SourceFile, options: ReferenceOptions = {}): Code {
    const site = siteAt(at);
    if (home === site.file && !isHidden(site, spelling.text)) return spelling;
    return this.#through(moduleAt(this.edits.snapshot, home.path), spelling, site, options);
  }

  referenceAt(entity: Entity, site: Site, options: ReferenceOptions = {}): Code {
    const { snapshot } = this.edits;
    if (entity instanceof PyModule) return this.#through(entity, undefined, site, options);
    const home = fileOf(entity.scope.node);
    if (home === site.file) return nameFor(entity);
    const isLive = options.isLive ?? rebindingsOf(snapshot, entity).length > 0;
    if (!isLive) {
      const alias = this.#reusable(site).find((each) => this.#gives(importedBy(snapshot, each), entity));
      if (alias) return nameFor(entity, this.#reuse(alias));
      const isStarred =
        site.timing !== "load" || scopeInside(site.file.module).starImports.every(({ end }) => end <= site.offset);
      const seen = isStarred && !site.scope.lookup(entity.name) && !isHidden(site, entity.name);
      if (seen && this.#gives(globalsNamed(snapshot, site.file, entity.name), entity)) return nameFor(entity);
    }
    const module = moduleAt(snapshot, home.path);
    if (module.origin !== "project" || isSurelySet(entity))
      return this.#through(module, nameFor(entity), site, { ...options, isLive });
    // A `from` import would fail where the name is not set, though the code that reads it may not run there.
    if (site.timing !== "never") return this.#through(module, nameFor(entity), site, { isLive: true });
    const spec = { from: sourceIn(snapshot, site.file, moduleName(snapshot, module)), name: entity.name };
    return nameFor(entity, usedName(this.need([spec], site, { isTyping: true })));
  }

  /**
   * Makes the globals among `tokens`, which are being copied to `at`, mean the same there. Imports are copied, and the
   * old module's own names are imported from it. Give the result to `copy`.
   */
  carry(tokens: readonly NameToken[], at: Node | SourceFile): Substitution[] {
    const site = siteAt(at);
    const foreign = tokens.filter((token) => fileOf(token) !== site.file);
    const substitutions = [
      ...keepAnnotationsLazy(this, foreign, site),
      ...foreign.flatMap((token) => carryToken(this, token, siteAt(at, token))),
    ];
    return [...this.#added.takeForCopies(site.file), ...substitutions];
  }

  /**
   * Adds import statements as they are written, ahead of `firstUse`, less what the file has there already. False if the
   * text is anything else.
   */
  add(file: SourceFile, statements: string, firstUse?: Node): boolean {
    const { module, errors } = parse(`${statements.trim()}\n`);
    if (errors.length > 0 || !module.body.every(isImport)) return false;
    const top = siteAt(file);
    const use = firstUse && siteAt(firstUse);
    const present = file.module.body
      .filter(isImport)
      .filter(({ start }) => use?.timing !== "load" || start < use.offset)
      .flatMap(({ names }) => names);
    for (const spec of module.body.flatMap(({ names }) => names.map(specOf))) {
      const alias = present.find(
        (each) => !this.#changes.isChanged(each) && isSameImport(this.edits.snapshot, file, specOf(each), spec),
      );
      if (alias) this.#reuse(alias);
      else this.#added.add(spec, { ...top, offset: Math.min(top.offset, (use ?? top).offset) });
    }
    return true;
  }

  /** Puts a definition just after the docstring and the imports of a file, new imports included. Once for a file. */
  define(file: SourceFile, code: Code): void {
    this.#added.define(file, code);
  }

  /** How the site can name the module by an import that it has already. */
  nameInForce(module: PyModule, site: Site): string | undefined {
    const { snapshot } = this.edits;
    const alias = this.#reusable(site).find((each) =>
      bindsPackage(each) ? moduleOfImport(snapshot, each) === module : importedBy(snapshot, each).includes(module),
    );
    return alias && this.#reuse(alias);
  }

  remove(alias: Alias): void {
    this.#changes.replace(alias, []);
  }

  /** Puts other imports in the place of one name of an import. */
  replace(alias: Alias, specs: readonly ImportSpec[]): void {
    this.#changes.replace(alias, specs);
  }

  /** Adds a name to an import statement, or else in a new one just after it. */
  addBeside(statement: ImportStatement, spec: ImportSpec): void {
    this.#changes.append(statement, spec);
  }

  /** These tokens are going away. An import that only they used goes too, unless something else needs it. */
  removeIfUnused(tokens: Iterable<NameToken>): void {
    for (const token of tokens) this.#gone.add(token);
  }

  /** The first of `choices` that the site has, or whose name is free there; failing that, the first with an `as`. */
  need(choices: readonly [ImportSpec, ...ImportSpec[]], site: Site, { isTyping = false } = {}): ImportSpec {
    const [first] = choices;
    const alias = this.#reusable(site).find((each) =>
      isSameImport(this.edits.snapshot, site.file, specOf(each), first),
    );
    if (alias) {
      this.#reuse(alias);
      return first;
    }
    const spec = this.#added.choose(choices, site);
    this.#added.add(spec, site, isTyping);
    return spec;
  }

  /** As `need`, for an import that the caller writes with `replace`. Its name must be free at each of `sites`. */
  reserve(choices: readonly [ImportSpec, ...ImportSpec[]], sites: readonly [Site, ...Site[]]): ImportSpec {
    const spec = this.#added.choose(choices, ...sites);
    this.#added.reserve(spec, sites[0]);
    return spec;
  }

  flush(): void {
    this.#added.flush((site) => this.need([{ from: "typing", name: "TYPE_CHECKING" }], site));
    this.#removeUnused();
    for (const { test } of this.#changes.emptiedBlocks()) this.removeIfUnused(tokensIn(test));
    this.#removeUnused();
    this.#changes.flush();
  }

  #removeUnused(): void {
    const { snapshot } = this.edits;
    for (const variable of new Set([...this.#gone].flatMap((token) => variableOf(token) ?? []))) {
      if (importsOf(variable).length === 0) continue;
      const uses = usesOf(variable);
      const stillUsed = importsUsedBy(
        variable,
        uses.filter((token) => !this.#gone.has(token)),
      );
      for (const alias of importsUsedBy(variable, uses)) {
        if (stillUsed.has(alias) || this.#reused.has(alias) || this.#changes.isChanged(alias)) continue;
        const isPlain = alias.parent.parent === variable.scope.node || isUnderTypeChecking(alias);
        if (!isPlain || reasonToKeepName(snapshot, alias)) continue;
        const removed = new Set(
          importsAtLoad(fileOf(alias).module).filter((each) => this.#changes.specsFor(each).length === 0),
        );
        if (!isNeededForLoading(snapshot, alias, removed, this.#gone)) this.remove(alias);
      }
    }
  }

  /** `module`, or its global `member`, through an import of the module that is there already or a new import. */
  #through(module: PyModule, member: Code | undefined, site: Site, { style, isLive }: ReferenceOptions): Code {
    const { snapshot } = this.edits;
    const name = moduleName(snapshot, module);
    const within = (text: string) => (member ? concat(text, ".", member) : plain(text));
    const wanted = style ?? snapshot.prefs["imports.preferred_import_style"];
    const direct = member && !isLive ? { from: sourceIn(snapshot, site.file, name), name: member.text } : undefined;
    const present = direct && style === "from-global" ? undefined : this.nameInForce(module, site);
    if (present) return within(present);
    const choices: [ImportSpec, ...ImportSpec[]] =
      wanted === "normal-import" ? [{ name }, moduleImport(name)] : [moduleImport(name), { name }];
    if (direct && (wanted === "from-global" || !isReachableByDots(snapshot, name.split("."), site.file.path)))
      choices.splice(0, choices.length, direct);
    else if (direct) choices.push(direct);
    const spec = this.need(choices, site);
    if (!member || spec.from !== direct?.from || spec.name !== direct?.name) return within(usedName(spec));
    return new Code([{ ...member.pieces[0], text: usedName(spec) }]);
  }

  #gives(entities: readonly Entity[], variable: Variable): boolean {
    const [end, ...others] = definitionsOf(this.edits.snapshot, entities);
    return (entities.length === 1 && entities[0] === variable) || (end === variable && others.length === 0);
  }

  #reusable(site: Site): Alias[] {
    return importsInForce(site).filter((alias) => !this.#changes.isChanged(alias));
  }

  #reuse(alias: Alias): string {
    this.#reused.add(alias);
    return usedName(specOf(alias));
  }
}
