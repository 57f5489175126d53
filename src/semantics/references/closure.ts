/** Widens a symbol to everything that must keep one name with it. */
import type { Alias, FunctionDef } from "../../syntax/ast.ts";
import { ancestors } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { subclassesOf } from "../classes/hierarchy.ts";
import { findMember, isMethod, type Member, ownMember } from "../classes/members.ts";
import { mayMeet } from "../modules/bystanders.ts";
import { importedBy } from "../modules/globals.ts";
import { moduleAt } from "../modules/module.ts";
import { lastName } from "../scopes/annotations.ts";
import { type Scope, scopeInside, Variable } from "../scopes/scope.ts";
import { owningClass } from "../scopes/variables.ts";
import { libraryHasAttribute } from "./library-names.ts";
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
import { fixturePart, isInjected, overriddenFixtures } from "./pytest.ts";

export interface ClosureRules {
  readonly inHierarchy: boolean;
  /** Importers that keep their own name for it, as they would after an `as`. */
  readonly pinned?: ReadonlySet<Variable>;
  /** The functions whose parameters of one name are one symbol with those of `fn`. */
  relatives(fn: FunctionDef): readonly FunctionDef[];
}

/** The imports that bind a variable under the imported thing's own name. */
export function plainImportsOf(part: Part): Alias[] {
  const aliases = variableIn(part)?.bindings.flatMap(({ node }) => (node.kind === "Alias" ? node : [])) ?? [];
  return aliases.filter(({ asname, name }) => !asname || asname.id === name.at(-1)?.id);
}

export function isImportOnly(part: Part): boolean {
  return (
    part instanceof Variable &&
    part.bindings.every(({ kind, node }) => kind === "del" || plainImportsOf(part).some((alias) => alias === node))
  );
}

export class Closure {
  readonly parts = new Set<Part>();
  /** The search began at something that the project does not define, so imports are followed out of it. */
  readonly #leavesProject: boolean;

  constructor(
    readonly snapshot: Snapshot,
    start: readonly Part[],
    readonly rules: ClosureRules,
  ) {
    const reached = this.#withImported(start);
    this.#leavesProject = !reached.some((part) => isProjectPart(snapshot, part) && !isImportOnly(part));
    // Starting from an importer that keeps its name, the symbol is what it imports.
    for (const part of reached)
      if (!(part instanceof Variable && rules.pinned?.has(part)) && this.#mayJoin(part)) this.add(part);
  }

  /** Adds a part, with what it imports, overrides, and is described by. */
  add(part: Part): void {
    if (this.parts.has(part)) return;
    this.parts.add(part);
    if (!isProjectPart(this.snapshot, part) && !this.#leavesProject) return;
    for (const next of [...this.#twins(part), ...this.#above(part), ...this.#overridden(part)]) this.add(next);
  }

  /** Takes in whatever among these places is bound to the symbol: importers, overrides, and what shares a use with it. */
  absorb(resolutions: readonly Resolution[]): void {
    const others = this.#withImported(resolutions.flatMap(({ parts }) => parts));
    const shared = resolutions.filter(({ parts }) => parts.length > 1);
    for (let size = -1; size !== this.parts.size; ) {
      size = this.parts.size;
      for (const part of others) if (!this.parts.has(part) && this.#isBoundToSymbol(part)) this.add(part);
      for (const { parts } of shared) {
        const isLink = this.rules.inHierarchy || !parts.some((part) => isMember(part) || isParameter(part));
        if (isLink && parts.some((part) => this.parts.has(part))) for (const part of parts) this.add(part);
      }
      if (size === this.parts.size && this.rules.inHierarchy) this.#addMixins(others.filter(isMember));
    }
  }

  #mayJoin(part: Part): boolean {
    return this.#leavesProject || isProjectPart(this.snapshot, part) || isMember(part) || isParameter(part);
  }

  #imported(part: Part): Part[] {
    return plainImportsOf(part).flatMap((alias) =>
      importedBy(this.snapshot, alias).map((entity) => partOf(this.snapshot, entity)),
    );
  }

  #withImported(parts: readonly Part[]): Part[] {
    const all = new Set(parts);
    for (const part of all) for (const next of this.#imported(part)) all.add(next);
    return [...all];
  }

  #isBoundToSymbol(part: Part): boolean {
    const has = (other: Part) => this.parts.has(other);
    if (part instanceof Variable && this.rules.pinned?.has(part)) return false;
    // An importer that may get the name from elsewhere too keeps its own name, so that the other source is not touched.
    const sources = plainImportsOf(part).map((alias) =>
      importedBy(this.snapshot, alias).map((each) => partOf(this.snapshot, each)),
    );
    if (sources.length > 0 && sources.every((source) => source.some(has))) return true;
    if (part instanceof LooseAttribute) return this.#looseKin(part);
    if (this.#overridden(part).some(has)) return true;
    if (isMember(part)) return this.#above(part).some(has) || (this.rules.inHierarchy && this.#sharesProtocol(part));
    return isParameter(part) && isInjected(part) && this.#above(part).some(has);
  }

  #overridden(part: Part): Part[] {
    const variable = this.rules.inHierarchy ? variableIn(part) : undefined;
    return variable ? overriddenFixtures(this.snapshot, variable) : [];
  }

  /** An attribute that is set from outside on a class is the same attribute in its subclasses and bases. */
  #looseKin({ owner }: LooseAttribute): boolean {
    const classOfPart = (part: Part) =>
      isMember(part) ? part.cls : part instanceof LooseAttribute && "mro" in part.owner ? part.owner : undefined;
    if (!("mro" in owner) || !owner.isProject) return false;
    return [...this.parts]
      .map(classOfPart)
      .some((cls) => cls?.isProject && (cls.mro.includes(owner) || owner.mro.includes(cls)));
  }

  /** What a member overrides; for a parameter, its namesakes in related functions, or the fixture that fills it. */
  #above(part: Part): Part[] {
    const { snapshot, rules } = this;
    if (isMember(part)) {
      const inherited = part.cls.mro.slice(1).flatMap((cls) => ownMember(snapshot, cls, part.name) ?? []);
      // An object has one attribute of a name, whichever class sets it.
      return rules.inHierarchy ? inherited : inherited.filter((member) => !isMethod(member) && !isMethod(part));
    }
    const fn = isParameter(part) ? part.scope.node : undefined;
    if (!isParameter(part) || fn?.kind !== "FunctionDef") return [];
    const fixture = isInjected(part) ? fixturePart(snapshot, fn, part.name) : undefined;
    if (fixture) return [fixture];
    const cls = owningClass(fn);
    const initVar =
      cls && fn.name.id === "__post_init__" ? findMember(snapshot, classOf(snapshot, cls), part.name) : undefined;
    if (initVar?.variable) return [initVar];
    if (!isPassedByName(part)) return [];
    const namesakes = rules.relatives(fn).flatMap((other) => scopeInside(other).lookupOwn(part.name) ?? []);
    return namesakes.filter((other) => isParameter(other) && isPassedByName(other));
  }

  /** The same thing in the stub that describes its file, or in the file that its stub describes. */
  #twins(part: Part): Part[] {
    const node = part instanceof Variable ? part.scope.node : isMember(part) ? part.cls.node : undefined;
    if (!node || !this.snapshot.isProject(fileOf(node).path) || part instanceof LooseAttribute) return [];
    const twin = moduleAt(this.snapshot, fileOf(node).path).files.find((file) => file !== fileOf(node));
    if (!twin || (part instanceof Variable && part.scope.kind !== "module" && !isParameter(part))) return [];
    let scopes: Scope[] = [scopeInside(twin.module)];
    for (const owner of [node, ...ancestors(node)].reverse()) {
      if (owner.kind !== "ClassDef" && owner.kind !== "FunctionDef") continue;
      const bindings = scopes.flatMap((scope) => scope.lookupOwn(owner.name.id)?.bindings ?? []);
      scopes = bindings.flatMap(({ node }) =>
        node.kind === "ClassDef" || node.kind === "FunctionDef" ? scopeInside(node) : [],
      );
    }
    return scopes.flatMap((scope): Part | Part[] => {
      if (scope.node.kind === "ClassDef")
        return ownMember(this.snapshot, classOf(this.snapshot, scope.node), part.name) ?? [];
      return scope.variables.get(part.name) ?? [];
    });
  }

  #sharesProtocol(member: Member): boolean {
    const implementsAll = (cls: PyClass, protocol: PyClass) =>
      protocol.isProject &&
      cls.isProject &&
      protocol.isProtocol &&
      protocol.mro
        .filter((each) => each.isProtocol)
        .every(({ node }) =>
          [...scopeInside(node).variables.keys()].every((name) => findMember(this.snapshot, cls, name)),
        );
    return [...this.parts]
      .filter(isMember)
      .some(({ cls }) => implementsAll(member.cls, cls) || implementsAll(cls, member.cls));
  }

  /**
   * Two unrelated classes share a member when a third inherits from both. Finding subclasses is costly, so that is done
   * only where the member could be met: in a namesake that is still apart, or in a library's class.
   */
  #addMixins(namesakes: readonly Member[]): void {
    const { snapshot } = this;
    const highest = (members: readonly Member[]) =>
      members.filter(
        ({ cls }) =>
          cls.isProject &&
          !members.some((other) => other.cls !== cls && other.cls.isProject && cls.mro.includes(other.cls)),
      );
    const own = highest([...this.parts].filter(isMember));
    const mayMeetOwn = ({ cls }: Member) =>
      own.some((each) => mayMeet(snapshot, fileOf(each.cls.node).path, fileOf(cls.node).path));
    const apart = highest(namesakes.filter((member) => !this.parts.has(member))).filter(mayMeetOwn);
    const cost = (members: readonly Member[]) =>
      members.reduce((sum, { cls }) => sum + snapshot.filesMentioning(cls.name).length, 0);
    // A class that joins two sides lies below both, so the search starts from the side that fewer files know.
    const start =
      own.some(({ name }) => libraryHasAttribute(snapshot, name)) || (apart.length > 0 && cost(own) < cost(apart))
        ? own
        : apart;
    for (const { cls, name } of own.length > 0 ? start : []) {
      for (const heir of subclassesOf(snapshot, cls).filter((each) => each.bases.length > 1)) {
        const joined = heir.mro.flatMap((base) => ownMember(snapshot, base, name) ?? []);
        if (joined.some((member) => this.parts.has(member))) for (const member of joined) this.add(member);
      }
    }
  }
}

/** A caller may give it as a keyword. The receiver of a method does not count. */
export function isPassedByName(parameter: Variable): boolean {
  const node = parameter.bindings[0]?.node;
  if (node?.kind !== "Parameter" || (node.mode !== "ordinary" && node.mode !== "keyword_only")) return false;
  const fn = parameter.scope.node;
  if (fn.kind !== "FunctionDef" || fn.params.items[0] !== node || !owningClass(fn)) return true;
  return node.mode === "keyword_only" || fn.decorators.some(({ value }) => lastName(value) === "staticmethod");
}
