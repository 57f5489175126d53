/**
 * Plays through the loading of the project's modules, to find names that are read before they are set. Every branch is
 * taken and every plain call is followed, so a failure may be one that never happens: `isCertain` tells.
 */
import type { Alias, Expression, FunctionDef, Name, NameToken, Node } from "../../syntax/ast.ts";
import { ancestors } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { isExported } from "../modules/dunder-all.ts";
import { attributeNames, builtinNamed, globalsNamed, modulesNamedBy, starSources } from "../modules/globals.ts";
import { moduleAt, type PyModule, submodule } from "../modules/module.ts";
import { givesValue, takesEffectAt } from "../scopes/bindings.ts";
import { scopeInside, scopeOf } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";
import { functionsRunBy, moduleOfImport, modulesLoadedBy, parentOf, type Step, stepsOf } from "./steps.ts";
import { isUnderTypeChecking } from "./timing.ts";

/** A module that is loading, and how far it has come. */
export interface Frame {
  readonly module: PyModule;
  readonly at: Node | undefined;
}

export interface LoadFailure {
  readonly name: string;
  /** The read, or the star import that would miss the name. */
  readonly node: NameToken | Alias;
  /** The module that does not have the name yet. */
  readonly owner: PyModule;
  /** The modules that are loading, outermost first. */
  readonly stack: readonly Frame[];
  readonly isCertain: boolean;
}

/** Deeper than this, Python's own limit on recursion is near. */
const DEEPEST = 300;

export class Loader {
  readonly failures: LoadFailure[] = [];
  /** The modules that were loading when a cycle closed. Which of them loads first decides whether it fails. */
  readonly inCycles = new Set<PyModule>();
  readonly #loaded = new Set<PyModule>();
  readonly #called = new Set<FunctionDef>();
  readonly #loading = new Map<PyModule, { module: PyModule; at: Node | undefined }>();
  #depth = 0;

  constructor(
    readonly snapshot: Snapshot,
    /** Without it, each module is played alone. */
    readonly followsImports = true,
  ) {}

  has(module: PyModule): boolean {
    return this.#loaded.has(module);
  }

  /** A loader that goes on from where this one has finished. */
  fork(): Loader {
    const next = new Loader(this.snapshot, this.followsImports);
    for (const module of this.#loaded) next.#loaded.add(module);
    for (const called of this.#called) next.#called.add(called);
    next.failures.push(...this.failures);
    return next;
  }

  load(module: PyModule): void {
    if (module.origin !== "project" || this.#loaded.has(module) || this.#depth > DEEPEST) return;
    const parent = this.followsImports ? parentOf(this.snapshot, module) : undefined;
    if (parent && !this.#loading.has(parent)) this.load(parent);
    if (this.#loading.has(module)) for (const each of this.#loading.keys()) this.inCycles.add(each);
    if (this.#loading.has(module) || this.#loaded.has(module)) return;
    const file = module.sourcePath === undefined ? undefined : module.file;
    const frame = { module, at: undefined as Node | undefined };
    this.#loading.set(module, frame);
    for (const step of file ? stepsOf(file.module) : []) {
      frame.at = step.node;
      this.#run(step);
    }
    this.#loading.delete(module);
    this.#loaded.add(module);
  }

  #run(step: Step): void {
    this.#depth++;
    if (step.kind === "import") this.#import(step.node);
    else if (step.kind === "read") this.#read(step.node);
    else this.#call(step.callee);
    this.#depth--;
  }

  #import(alias: Alias): void {
    if (!this.followsImports) return;
    const modules = modulesLoadedBy(this.snapshot, alias);
    for (const module of modules) this.load(module);
    if (modules.some((module) => this.inCycles.has(module)))
      for (const each of this.#loading.keys()) this.inCycles.add(each);
    const source = moduleOfImport(this.snapshot, alias);
    if (alias.parent.kind !== "ImportFrom" || !source?.file || !this.#loading.has(source)) return;
    const [token] = alias.name;
    // `from package import module` finds a module that is still loading in `sys.modules`.
    if (token && !submodule(this.snapshot, source, token.id)) this.#require(source, token.id, token);
    if (token) return;
    const importer = fileOf(alias);
    for (const name of attributeNames(this.snapshot, source, true)) {
      const isWanted = importer.mentions(name) && !scopeInside(importer.module).variables.has(name);
      if (isWanted && isExported(this.snapshot, source.file, name)) this.#require(source, name, alias);
    }
  }

  #read(name: Name): void {
    const variable = variableOf(name);
    const home = moduleAt(this.snapshot, fileOf(name).path);
    const isGlobal = !variable || variable.scope.kind === "module";
    if (isGlobal && this.#lacks(home, name.id) && !builtinNamed(this.snapshot, name.id))
      this.#fail(home, name.id, name);
    if (variable && !variable.bindings.some(({ kind }) => kind === "import")) return;
    for (let link: Expression = name; this.followsImports && link.parent.kind === "Attribute"; link = link.parent) {
      const modules = modulesNamedBy(this.snapshot, link).filter(({ origin }) => origin === "project");
      const { attr, context } = link.parent;
      if (modules.length === 0 || context === "store") return;
      for (const module of modules) {
        const inner = submodule(this.snapshot, module, attr.id);
        const isDefined = module.file && scopeInside(module.file.module).variables.has(attr.id);
        // A submodule becomes an attribute of its package only when it has finished loading.
        if (!inner || (isDefined && !this.#loaded.has(inner))) this.#require(module, attr.id, attr);
        else if (this.#loading.has(inner)) this.#fail(inner, attr.id, attr);
      }
    }
  }

  #call(callee: Expression): void {
    for (const called of this.#depth > DEEPEST ? [] : functionsRunBy(this.snapshot, callee)) {
      // Modules only gain names, so a function that has run once can't fail later.
      if (this.#called.has(called) || (!this.followsImports && fileOf(called) !== fileOf(callee))) continue;
      this.#called.add(called);
      for (const step of stepsOf(called)) this.#run(step);
    }
  }

  #require(module: PyModule, name: string, node: NameToken | Alias): void {
    if (this.#lacks(module, name)) this.#fail(module, name, node);
  }

  /** The module is loading, and will have the name, but does not yet. */
  #lacks(module: PyModule, name: string): boolean {
    const offset = this.#loading.get(module)?.at?.start;
    const file = offset === undefined ? undefined : module.file;
    if (!file || offset === undefined) return false;
    const scope = scopeInside(file.module);
    const isSet = scope.variables
      .get(name)
      ?.bindings.some(
        (binding) =>
          givesValue(binding) &&
          (scopeOf(binding.token) !== scope || takesEffectAt(binding) <= offset) &&
          !isUnderTypeChecking(binding.token),
      );
    if (isSet || globalsNamed(this.snapshot, file, name).length === 0) return false;
    const earlier = scope.starImports.filter(({ end }) => end <= offset);
    if (starSources(this.snapshot, file, name).some(({ statement }) => earlier.includes(statement))) return false;
    return !earlier.some(({ names: [star] }) => {
      const source = star && moduleOfImport(this.snapshot, star)?.file;
      return source && globalsNamed(this.snapshot, source, name).length > 0 && isExported(this.snapshot, source, name);
    });
  }

  #fail(owner: PyModule, name: string, node: NameToken | Alias): void {
    const stack = [...this.#loading.values()].map((frame) => ({ ...frame }));
    const isCertain = [node, ...stack.flatMap(({ at }) => at ?? [])].every(alwaysRuns);
    this.failures.push({ name, node, owner, stack, isCertain });
  }
}

function alwaysRuns(node: Node): boolean {
  return ![...ancestors(node)].some(
    (each) =>
      /^(If|Try|With|For|While|Match|IfExp|BoolOp|ListComp|SetComp|DictComp|GeneratorExp)$/.test(each.kind) ||
      (each.kind === "FunctionDef" && node.start >= each.headerEnd),
  );
}

/** What happens when each module is the first that a program imports. Modules of one package share its loading. */
export class FirstImports {
  readonly #loaders = new Map<PyModule, Loader>();

  constructor(readonly snapshot: Snapshot) {}

  of(module: PyModule): Loader {
    let loader = this.#loaders.get(module);
    if (loader) return loader;
    const parent = parentOf(this.snapshot, module);
    loader = parent ? this.of(parent) : new Loader(this.snapshot);
    if (!loader.has(module)) {
      loader = loader.fork();
      loader.load(module);
    }
    this.#loaders.set(module, loader);
    return loader;
  }
}
