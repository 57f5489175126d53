/** Whether a place that could not be told is likely to be the symbol. */
import type { Expression, FunctionDef, Node } from "../../syntax/ast.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { findMember } from "../classes/members.ts";
import { modulesNamedBy } from "../modules/globals.ts";
import { moduleAt } from "../modules/module.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf, Variable } from "../scopes/scope.ts";
import { owningClass, storedName, tokensOf, variableOf } from "../scopes/variables.ts";
import type { Candidate } from "./candidates.ts";
import { KeywordResolver } from "./keywords.ts";
import { libraryHasAttribute } from "./library-names.ts";
import { isMember, isParameter, LooseAttribute, type Part, type Resolution } from "./parts.ts";
import { receiverOfString } from "./strings.ts";

export class Likelihood {
  #namesakes: readonly Part[] | undefined;

  constructor(
    readonly snapshot: Snapshot,
    readonly name: string,
    readonly own: readonly Part[],
    /** The other things of that name that the project defines or uses. */
    readonly findNamesakes: () => readonly Part[],
    /** The function is passed around as a value, so a call of something unknown may be a call of it. */
    readonly escapes: (fn: FunctionDef) => boolean,
  ) {}

  get namesakes(): readonly Part[] {
    this.#namesakes ??= this.findNamesakes();
    return this.#namesakes;
  }

  /** Undefined when it can't be the symbol after all. */
  judge(candidate: Candidate): "likely" | "unsure" | undefined {
    const { token, string, role } = candidate;
    if (role === "keyword")
      return token?.parent.parent?.kind === "Call" ? this.#keyword(token.parent.parent.func) : undefined;
    const receiver = token?.parent.kind === "Attribute" ? token.parent.value : string && receiverOfString(string);
    if (this.own.some((part) => isMember(part) || part instanceof LooseAttribute))
      return this.#member(receiver) ? "likely" : "unsure";
    const globals = this.own.filter((part) => part instanceof Variable && part.scope.kind === "module");
    if (globals.length === 0 && this.own.every((part) => part instanceof Variable)) return undefined;
    return this.#global(receiver) ? "likely" : "unsure";
  }

  /** A keyword that fills no parameter is a string in disguise. Through `setattr` or `__dict__` it may set the attribute. */
  judgeStrayKeyword({ role, token }: Candidate, { parts }: Resolution): "likely" | "unsure" | undefined {
    const call = token?.parent.parent;
    const isAttribute = this.own.some(
      (part) => isMember(part) && !part.variable?.bindings.some(({ kind }) => kind === "function"),
    );
    if (role !== "keyword" || call?.kind !== "Call" || parts.length > 0 || !isAttribute) return undefined;
    const resolver = new KeywordResolver(this.snapshot, this.name);
    resolver.inCall(call);
    const takers = [...resolver.reached].filter((fn) => this.snapshot.isProject(fileOf(fn).path));
    if ([call.func, ...takers].some((node) => /\b(setattr\(|__dict__|vars\()/.test(textOf(node))))
      return this.#member(undefined) ? "likely" : "unsure";
    return takers.length > 0 || /^(dict|update|SimpleNamespace|Namespace|\w*Mock)$/.test(lastName(call.func) ?? "")
      ? "unsure"
      : undefined;
  }

  #member(receiver: Expression | undefined): boolean {
    const { snapshot } = this;
    const rivals = this.namesakes.filter((part) => isMember(part) || part instanceof LooseAttribute);
    if (rivals.length === 0 && !libraryHasAttribute(snapshot, this.name)) return true;
    // Other classes have the name, but the object's other attributes may rule them out.
    const alsoUsed = attributesUsedOn(receiver).filter((name) => name !== this.name && !name.startsWith("__"));
    const fits = (part: Part) => isMember(part) && alsoUsed.every((name) => findMember(snapshot, part.cls, name));
    const lacksOne = (part: Part) => isMember(part) && !part.cls.hasUnknownBase && !fits(part);
    if (alsoUsed.length === 0 || !this.own.some(fits) || !rivals.every(lacksOne)) return false;
    return [this.name, ...alsoUsed].some((name) => !libraryHasAttribute(snapshot, name));
  }

  /** An unknown object is seldom a module, unless it is called like one. A lazy package serves what lies in it. */
  #global(receiver: Expression | undefined): boolean {
    const homes = this.own.flatMap((part) => (part instanceof Variable ? fileOf(part.scope.node).path : []));
    const folders = receiver ? modulesNamedBy(this.snapshot, receiver).flatMap((module) => module.folders) : [];
    const isInside = folders.some((folder) => homes.some((path) => isWithin(folder, path)));
    if (isInside && !this.namesakes.some((part) => part instanceof Variable && part.scope.kind === "module"))
      return true;
    const called = lastName(receiver)?.replace(/^_+/, "");
    const modules = homes.map((path) => moduleAt(this.snapshot, path).name);
    const looksLikeModule = called !== undefined && (modules.includes(called) || /(^|_)mod(ule)?$/.test(called));
    return looksLikeModule && !this.namesakes.some(isMember) && !libraryHasAttribute(this.snapshot, this.name);
  }

  #keyword(callee: Expression): "likely" | "unsure" | undefined {
    const functionsOf = (parts: readonly Part[]) =>
      parts.filter(isParameter).flatMap(({ scope: { node } }) => (node.kind === "FunctionDef" ? node : []));
    const namesOf = (parts: readonly Part[]) => [
      ...functionsOf(parts).map((fn) => (/^__(init|new)__$/.test(fn.name.id) ? owningClass(fn) : fn)?.name.id),
      ...parts.filter(isMember).map(({ cls }) => cls.name),
    ];
    const called = lastName(callee);
    const rivals = this.namesakes.filter((part) => isParameter(part));
    if (called !== undefined && namesOf(this.own).includes(called)) {
      return namesOf(rivals).includes(called) ? "unsure" : "likely";
    }
    if (this.#isForeign(callee) || !functionsOf(this.own).some(this.escapes)) return undefined;
    return rivals.length === 0 && callee.kind !== "Attribute" ? "likely" : "unsure";
  }

  /** It is reached through an import that does not resolve, so it is a library's. */
  #isForeign(callee: Node): boolean {
    if (callee.kind === "Attribute") return this.#isForeign(callee.value);
    return callee.kind === "Name" && (variableOf(callee)?.bindings.every(({ kind }) => kind === "import") ?? false);
  }
}

/** The attributes that are read from the same variable, where that is a parameter or is bound once. */
function attributesUsedOn(receiver: Expression | undefined): string[] {
  const variable = receiver?.kind === "Name" ? variableOf(receiver) : undefined;
  if (variable?.bindings.length !== 1 || !receiver || scopeOf(receiver).kind === "class") return [];
  const reads = tokensOf(variable).flatMap(({ parent }) =>
    parent.kind === "Attribute" && parent.context === "load" ? storedName(parent.attr) : [],
  );
  return [...new Set(reads)];
}
