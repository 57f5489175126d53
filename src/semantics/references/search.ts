/** Finds a symbol's occurrences. Only the files that the name index gives are opened. */
import type { FunctionDef, NameToken, Span } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { withProgress } from "../../workspace/task.ts";
import { getOrMake } from "../memo.ts";
import { bystanderTest } from "../modules/bystanders.ts";
import { importedBy } from "../modules/globals.ts";
import { Variable } from "../scopes/scope.ts";
import { owningClass, variableOf } from "../scopes/variables.ts";
import { type Candidate, candidatesIn, type Role, resolveCandidate } from "./candidates.ts";
import { Closure, isPassedByName } from "./closure.ts";
import { guessedInterfaces } from "./duck-typing.ts";
import { Likelihood } from "./likelihood.ts";
import { type Mention, mentionsInSettings, mentionsInStrings } from "./mentions.ts";
import {
  isMember,
  isParameter,
  isProjectPart,
  LooseAttribute,
  type Part,
  partOf,
  type Resolution,
  variableIn,
} from "./parts.ts";
import { definesFixture, isInjected } from "./pytest.ts";
import { type PySymbol, symbolOf } from "./symbol.ts";

export interface Occurrence extends Span {
  readonly file: SourceFile;
  /** There is none for a word in a string that Python looks up. */
  readonly token?: NameToken;
  readonly certainty: "sure" | "likely" | "unsure";
  /** What this place itself stands for, as far as is known. */
  readonly parts: readonly Part[];
}

export interface References {
  /** Everything that must keep one name. */
  readonly parts: ReadonlySet<Part>;
  /** By file, and in order within each. Definitions and imports are among them. */
  readonly occurrences: readonly Occurrence[];
  /** Strings and settings that may mean it, though Python does not look them up. */
  readonly mentions: readonly Mention[];
  /** The files that may mention the name, less those that have no way to reach the symbol. */
  readonly paths: readonly string[];
  /** The files that mention the name and don't parse. They are not searched. */
  readonly brokenFiles: readonly SourceFile[];
  /** The parts that are not the project's to change. */
  readonly libraryParts: readonly Part[];
}

export interface SearchOptions {
  /** Takes in overrides, protocols and implicit interfaces. */
  readonly inHierarchy: boolean;
  readonly includes?: (path: string) => boolean;
  /** Importers that keep their own name for it. Their imports are occurrences, and their uses are not. */
  readonly pinned?: ReadonlySet<Variable>;
  /** Reads what it can of a file that does not parse, and does not list it as broken. */
  readonly tolerant?: boolean;
}

export function findReferences(snapshot: Snapshot, symbol: PySymbol, options: SearchOptions): References {
  return new Search(snapshot, symbol, options).run();
}

/** The functions that a symbol's parts define. */
export function functionsOf(parts: Iterable<Part>): FunctionDef[] {
  return [...parts]
    .flatMap((part) => variableIn(part)?.bindings ?? [])
    .flatMap(({ node }) => (node.kind === "FunctionDef" ? node : []));
}

function isConstructor(fn: FunctionDef): boolean {
  return /^__(init|new|init_subclass)__$/.test(fn.name.id) && owningClass(fn) !== undefined;
}

class Search {
  readonly #closure: Closure;
  readonly #resolved = new Map<Candidate, Resolution | undefined>();
  readonly #candidates = new Map<SourceFile, readonly Candidate[]>();
  #guessed = new Map<Candidate, Resolution>();
  readonly #broken = new Set<SourceFile>();
  readonly #functionSearches = new Map<FunctionDef, References>();

  constructor(
    readonly snapshot: Snapshot,
    readonly symbol: PySymbol,
    readonly options: SearchOptions,
  ) {
    // Each constructor has its own callers, and a subclass's need not take what its base's does.
    const relatives = (fn: FunctionDef) =>
      functionsOf(isConstructor(fn) ? [variableOf(fn.name) ?? []].flat() : this.#referencesTo(fn).parts);
    this.#closure = new Closure(snapshot, symbol.parts, { ...options, relatives });
  }

  run(): References {
    const { snapshot, symbol } = this;
    const { parts } = this.#closure;
    // A new part may widen the search, as when a parameter turns out to be a fixture.
    let paths = this.#paths();
    const reachNow = () => `${this.#roles()} ${paths.bystanders.length}`;
    for (let reach: string | undefined; reach !== reachNow(); paths = this.#paths()) {
      reach = reachNow();
      this.#resolveIn(paths.wanted);
      if (this.options.inHierarchy) this.#guessed = guessedInterfaces(snapshot, this.#resolved);
      this.#closure.absorb([
        ...[...this.#resolved.values()].filter((each) => each !== undefined),
        ...this.#guessed.values(),
      ]);
    }
    const candidates = [...this.#candidates.values()]
      .flat()
      .filter(({ file }) => this.options.includes?.(file.path) ?? true);
    const occurrences = this.#classify(candidates, paths.bystanders);
    const data = candidates.filter((each) => each.string && this.#resolved.has(each) && !this.#resolved.get(each));
    let mentions: Mention[] | undefined;
    const findMentions = () => [
      ...mentionsInStrings(snapshot, data, parts, this.#filesUnpacking()),
      ...mentionsInSettings(snapshot, symbol.name, parts),
    ];
    return {
      parts,
      occurrences,
      get mentions() {
        mentions ??= findMentions();
        return mentions;
      },
      paths: paths.wanted,
      brokenFiles: [...this.#broken].filter(({ path }) => this.options.includes?.(path) ?? true),
      libraryParts: [...parts].filter((part) => !isProjectPart(snapshot, part)),
    };
  }

  /** The ways in which other files can spell the symbol. None, for a plain local. */
  #roles(): Role[] {
    const parts = [...this.#closure.parts];
    const isLocal = (part: Part) => part instanceof Variable && part.scope.kind !== "module";
    if (!parts.every(isLocal))
      return [
        "variable",
        "import",
        "attribute",
        "string",
        "comment",
        ...(parts.some(isMember) ? ["keyword" as const] : []),
      ];
    return parts.some((part) => isParameter(part) && isPassedByName(part)) ? ["variable", "keyword", "string"] : [];
  }

  #spellings(): string[] {
    const { name, stored } = this.symbol;
    const written = [...this.#closure.parts].flatMap((part) => [
      variableIn(part)?.bindings[0]?.token.id,
      isMember(part) ? part.assignments[0]?.attr.id : undefined,
    ]);
    return [...new Set([name, stored, ...written.filter((each) => each !== undefined)])];
  }

  /** The files that define it, by path. */
  #homes(): Map<string, SourceFile> {
    const { token } = this.symbol;
    const own = [...this.#closure.parts].flatMap((part) => (part instanceof Variable ? fileOf(part.scope.node) : []));
    return new Map([...own, ...(token ? [fileOf(token)] : [])].map((file) => [file.path, file]));
  }

  /** The files that may use it, and those that mention its name but can't. pytest hands out a fixture with no import. */
  #paths(): { wanted: string[]; bystanders: string[] } {
    const { snapshot } = this;
    const homes = [...this.#homes().keys()];
    if (this.#roles().length === 0) return { wanted: homes.sort(), bystanders: [] };
    const spellings = this.#spellings();
    const mentioning = spellings.flatMap((word) => snapshot.filesMentioning(word));
    const all = [...new Set([...homes.filter((path) => snapshot.isProject(path)), ...mentioning])].sort();
    const isImported = (part: Part) =>
      part instanceof Variable && part.scope.kind === "module" && !definesFixture(part);
    if (![...this.#closure.parts].every(isImported) || homes.length === 0) return { wanted: all, bystanders: [] };
    const isBystander = bystanderTest(snapshot, homes);
    const bystanders = new Set(all.filter((path) => spellings.every((word) => isBystander(path, word))));
    return { wanted: all.filter((path) => !bystanders.has(path)), bystanders: [...bystanders] };
  }

  #resolveIn(paths: readonly string[]): void {
    const { snapshot, symbol } = this;
    const [roles, spellings, homes] = [this.#roles(), this.#spellings(), this.#homes()];
    // Outside its function, a parameter can only be a keyword or a key.
    const isKeywordOnly =
      !roles.includes("attribute") && ![...this.#closure.parts].some((part) => isParameter(part) && isInjected(part));
    const asKeyword = isKeywordOnly && /^\w+$/.test(symbol.name) && new RegExp(`${symbol.name}(\\s*[=:,)]|["'])`);
    for (const path of withProgress("Searching", paths)) {
      const file = homes.get(path) ?? snapshot.file(path);
      if (!file || (asKeyword && !homes.has(path) && file.text !== "" && !asKeyword.test(file.text))) continue;
      if (!this.options.tolerant && spellings.some((word) => file.mentions(word)) && file.problem) {
        this.#broken.add(file);
        continue;
      }
      for (const candidate of getOrMake(this.#candidates, file, () => candidatesIn(file, spellings, symbol.stored))) {
        const isWanted = roles.includes(candidate.role) || candidate.role === "variable" || candidate.role === "string";
        if (isWanted && !this.#resolved.has(candidate))
          this.#resolved.set(candidate, resolveCandidate(snapshot, candidate));
      }
    }
  }

  #classify(candidates: readonly Candidate[], bystanders: readonly string[]): Occurrence[] {
    const { snapshot } = this;
    const { parts } = this.#closure;
    // An attribute that nothing defines or sets belongs to an object that was taken for the wrong type.
    const stores = candidates.filter(
      ({ token }) => token?.parent.kind === "Attribute" && token.parent.context === "store",
    );
    const set = new Set(stores.flatMap((each) => this.#resolved.get(each)?.parts ?? []));
    const exists = (part: Part) => !(part instanceof LooseAttribute) || set.has(part) || !isProjectOwned(part);
    const namesakes = () => {
      this.#resolveIn(bystanders);
      const all = [...this.#resolved.values()].flatMap((each) => each?.parts ?? []);
      return [...new Set(all.filter((part) => !parts.has(part) && exists(part)))];
    };
    const likelihood = new Likelihood(snapshot, this.symbol.stored, [...parts], namesakes, (fn) => this.#escapes(fn));
    return candidates.flatMap((candidate): Occurrence[] => {
      const resolution = this.#resolved.get(candidate);
      if (!resolution) return [];
      const { file, start, end, token } = candidate;
      const isSure = resolution.parts.some((part) => parts.has(part)) || this.#importsSymbol(token);
      const isUntold = resolution.isOpen || (resolution.parts.length > 0 && !resolution.parts.some(exists));
      const isGuessed = this.#guessed.get(candidate)?.parts.some((part) => parts.has(part));
      const judged = isSure
        ? "sure"
        : isGuessed
          ? "likely"
          : ((isUntold ? likelihood.judge(candidate) : undefined) ??
            likelihood.judgeStrayKeyword(candidate, resolution));
      const certainty =
        judged === "likely" && resolution.parts.some((part) => !(part instanceof LooseAttribute)) ? "unsure" : judged;
      return certainty ? [{ file, start, end, token, certainty, parts: resolution.parts }] : [];
    });
  }

  /** The token binds a variable that is not of the symbol, by importing something that is. */
  #importsSymbol(token: NameToken | undefined): boolean {
    const alias = token?.parent;
    if (alias?.kind !== "Alias" || alias.asname || alias.name[0] !== token) return false;
    return importedBy(this.snapshot, alias).some((entity) => this.#closure.parts.has(partOf(this.snapshot, entity)));
  }

  #referencesTo(fn: FunctionDef): References {
    const known = this.#functionSearches.get(fn);
    if (known) return known;
    const named = (isConstructor(fn) && owningClass(fn)) || fn;
    const found = findReferences(this.snapshot, symbolOf(this.snapshot, named.name), {
      inHierarchy: this.options.inHierarchy,
      tolerant: true,
    });
    for (const each of [fn, ...functionsOf(found.parts)]) this.#functionSearches.set(each, found);
    return found;
  }

  #escapes(fn: FunctionDef): boolean {
    if (fn.name.id === "__call__") return true;
    return this.#referencesTo(fn).occurrences.some(({ token }) => {
      const use = token?.kind === "Name" ? token : token?.parent;
      if ((use?.kind !== "Name" && use?.kind !== "Attribute") || use.context !== "load") return false;
      return use.parent.kind !== "Attribute" && !(use.parent.kind === "Call" && use.parent.func === use);
    });
  }

  /** The files that call a parameter's function with `**`. */
  #filesUnpacking(): Set<SourceFile> {
    const functions = [...this.#closure.parts]
      .filter(isParameter)
      .filter(isPassedByName)
      .map(({ scope }) => scope.node);
    const uses = functions.flatMap((fn) => (fn.kind === "FunctionDef" ? this.#referencesTo(fn).occurrences : []));
    return new Set(
      uses.flatMap(({ file, token }) => {
        const call = token?.kind === "Name" ? token.parent : token?.parent.parent;
        return call?.kind === "Call" && call.keywords.some(({ name }) => !name) ? file : [];
      }),
    );
  }
}

function isProjectOwned({ owner }: LooseAttribute): boolean {
  return "mro" in owner && owner.isProject;
}
