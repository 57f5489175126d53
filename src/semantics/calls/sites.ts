/** The calls of a function in the project, and whether they are all that can call it. */

import type { Attribute, Call, Expression, FunctionDef, NameToken } from "../../syntax/ast.ts";
import { nodeAt } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { callOf, expressionOf, uncalled } from "../../syntax/uses.ts";
import { contains, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { checkpoint } from "../../workspace/task.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { directSubclassesOf } from "../classes/hierarchy.ts";
import { membersInOrder, methodKind } from "../classes/members.ts";
import { type Context, rootContext } from "../inference/context.ts";
import { variablesNamedBy } from "../inference/declared.ts";
import { infer } from "../inference/expressions.ts";
import { askIn, filesToSearch, pathsMentioning, tokensInFile } from "../inference/search.ts";
import { AFTERTHOUGHT, sparingly, spend } from "../inference/solver.ts";
import type { Value } from "../inference/values.ts";
import { dunderAllOf } from "../modules/dunder-all.ts";
import { isInAnnotation, lastName } from "../scopes/annotations.ts";
import { scopeOf, type Variable } from "../scopes/scope.ts";
import { owningClass, storedName, tokensOf, variableOf } from "../scopes/variables.ts";
import { constructorOf } from "./constructors.ts";
import { isCalledByDecorators } from "./decorators.ts";
import { calleeType, targetsOf } from "./targets.ts";

export interface CallSite {
  readonly call: Call;
  /** As in `CallTarget`. */
  readonly skipped: number;
}

export interface CallSites {
  /** With the calls of a method that it overrides, which may reach it. */
  readonly sites: readonly CallSite[];
  /** Calls on unknown receivers, when nothing else that was looked at defines the name. */
  readonly likelySites: readonly CallSite[];
  /** The places that use it as a value. */
  readonly handovers: readonly Expression[];
  /** It may also be called from somewhere else: it is used as a value, or a namesake's receiver is unknown. */
  readonly isOpen: boolean;
}

const COMMON_METHOD =
  /^(get|add|pop|copy|update|append|extend|insert|remove|index|count|join|split|format|replace|read|write|items|keys|values|sort|find|match|search|encode|decode)$/;

/** The expression that a token is the name of, if it is read. */
function useOf(token: NameToken): Expression | undefined {
  const node = expressionOf(token);
  return node?.context === "load" ? node : undefined;
}

/** The use of a class or a function neither calls it nor hands it to code that may. */
function isHarmless(use: Expression): boolean {
  const whole = use.parent.kind === "Tuple" || use.parent.kind === "BinOp" ? use.parent : use;
  const { parent } = whole;
  if (parent.kind === "Call")
    return /^(isinstance|issubclass|super|raises|cast|assertRaises|assertIsInstance)$/.test(
      lastName(parent.func) ?? "",
    );
  if (parent.kind === "Subscript" && parent.parent.kind === "ClassDef") return true;
  return /^(Attribute|Compare|ClassDef|ExceptHandler|MatchClass)$/.test(parent.kind) || isInAnnotation(use);
}

class Search implements CallSites {
  readonly sites: CallSite[] = [];
  likelySites: CallSite[] = [];
  readonly handovers: Expression[] = [];
  isOpen = false;
  readonly #snapshot: Snapshot;

  constructor(
    private readonly context: Context,
    private readonly fn: FunctionDef,
    /** Each place gets a question's worth of fuel, and every file is searched. */
    private readonly isExhaustive: boolean,
  ) {
    const { snapshot } = context;
    this.#snapshot = snapshot;
    const owner = owningClass(fn);
    const variable = scopeOf(fn).lookup(fn.name.id);
    this.isOpen = isCalledByDecorators(snapshot, fn);
    if (!owner) this.#searchVariable(variable);
    else if (/^__(init|new)__$/.test(fn.name.id)) this.#searchConstructor(classOf(snapshot, owner));
    else if (methodKind(snapshot, fn) === "property" || (isDunder(fn.name.id) && !isExhaustive)) this.isOpen = true;
    else this.#searchMethod(classOf(snapshot, owner));
  }

  #files(name: string, home: SourceFile): readonly SourceFile[] {
    const all = () => pathsMentioning(this.#snapshot, name).flatMap((path) => this.#snapshot.file(path) ?? []);
    const { files, isComplete } = this.isExhaustive
      ? { files: all(), isComplete: true }
      : filesToSearch(this.context, name, home);
    this.isOpen ||= !isComplete || files.some((file) => isNamedInString(file, name));
    return files;
  }

  #each(tokens: readonly NameToken[], visit: (token: NameToken) => void): void {
    let next = 0;
    const visitWhile = (goesOn: () => boolean) => {
      for (let token = tokens[next]; token && goesOn(); token = tokens[++next]) {
        checkpoint();
        const current = token;
        if (this.isExhaustive) askIn(this.#snapshot, () => visit(current));
        else sparingly(() => visit(current), 0.3);
      }
    };
    visitWhile(() => this.isExhaustive || (!this.isOpen && spend(1)));
    sparingly(() => visitWhile(() => spend(1)), AFTERTHOUGHT);
    this.isOpen ||= next < tokens.length;
  }

  #add(call: Call, skipped: number): void {
    if (!this.sites.some((site) => site.call === call)) this.sites.push({ call, skipped });
  }

  /** The uses of a function or a class, under its own name and those that imports give it. */
  #searchVariable(variable: Variable | undefined, skipped = 0): void {
    if (!variable) return;
    const home = fileOf(variable.scope.node);
    const names = new Set([variable.bindings[0]?.token.id ?? variable.name]);
    for (const name of names) {
      const tokens =
        variable.scope.kind === "function"
          ? tokensOf(variable)
          : this.#files(name, home).flatMap((file) => tokensInFile(file, name));
      this.#each(tokens, (token) => {
        if (token.parent.kind === "Alias" && token.parent.asname) names.add(token.parent.asname.id);
        const use = useOf(token);
        if (!use || !this.#names(use, variable)) return;
        const call = callOf(use.parent.kind === "Subscript" ? use.parent : use);
        if (call) this.#add(call, skipped);
        else if (!isHarmless(use)) {
          this.handovers.push(use);
          this.isOpen = true;
        }
      });
    }
  }

  #names(use: Expression, variable: Variable): boolean {
    const named = variablesNamedBy(this.#snapshot, use);
    if (named.length > 0 || use.kind !== "Attribute") return named.includes(variable);
    const isIt = (value: Value) =>
      variable.bindings.some(
        ({ node }) => node === (value.kind === "class" ? value.cls.node : "node" in value && value.node),
      );
    return infer(this.context, use).values.some(isIt);
  }

  #searchConstructor(owner: PyClass): void {
    const name = this.fn.name.id;
    const classes = new Set([owner]);
    for (const cls of classes) {
      const inherits = constructorOf(this.#snapshot, cls, name)?.fn === this.fn;
      const file = fileOf(cls.node);
      this.#each(
        tokensInFile(file, name).filter((token) => contains(cls.node, token)),
        (token) => this.#tryCall(useOf(token)),
      );
      if (!inherits) continue;
      if (!this.isExhaustive && !spend(pathsMentioning(this.#snapshot, cls.name).length * 10)) {
        this.isOpen = true;
        if (cls !== owner) return;
      } else for (const subclass of directSubclassesOf(this.#snapshot, cls)) classes.add(subclass);
      this.#searchVariable(scopeOf(cls.node).lookup(cls.name), 1);
      this.isOpen ||= cls.node.decorators.some(
        ({ value }) => !/^(final|total_ordering|dataclass)$/.test(lastName(uncalled(value)) ?? ""),
      );
      this.isOpen ||= cls.hasUnknownBase || cls.metaclass?.isProject === true;
      for (const { node } of cls.mro.filter((each) => each.isProject)) {
        const tokens = ["cls", "type", "__class__"].flatMap((word) => tokensInFile(fileOf(node), word));
        this.#each(
          tokens.filter((token) => contains(node, token)),
          (token) => {
            const use = useOf(token);
            this.#tryCall(use && token.id === "type" ? callOf(use) : use);
          },
        );
      }
    }
  }

  /** Adds the call of `callee`, if it may run this constructor. */
  #tryCall(callee: Expression | undefined): void {
    const call = callOf(callee);
    if (!call) return;
    const type = calleeType(this.context, call.func);
    const target = targetsOf(this.context, type).targets.find((each) => each.function === this.fn);
    if (target) this.#add(call, target.skipped);
    else if (type.values.some((each) => each.kind === "class" && !each.isExact)) this.#add(call, 1);
  }

  #searchMethod(owner: PyClass): void {
    const { id } = this.fn.name;
    const inherited = [...membersInOrder(this.#snapshot, owner, storedName(this.fn.name), owner)];
    this.isOpen ||= isDunder(id) || owner.hasUnknownBase || inherited.some(({ cls }) => !cls.isProject);
    let hasNamesake = COMMON_METHOD.test(id);
    this.#each(
      this.#files(id, fileOf(this.fn)).flatMap((file) => tokensInFile(file, id)),
      (token) => {
        hasNamesake ||= token.parent.kind === "FunctionDef" && token.parent !== this.fn;
        const use = useOf(token);
        if (use?.kind === "Attribute") this.#tryMethod(use, owner);
        else if (use) this.isOpen ||= variableOf(token)?.scope.node === owner.node;
      },
    );
    if (hasNamesake) this.likelySites = [];
  }

  #tryMethod(use: Attribute, owner: PyClass): void {
    const { values, isOpen } = infer(this.context, use.value);
    const kind = methodKind(this.#snapshot, this.fn);
    const name = storedName(use.attr);
    const reaching = values.find((value) => {
      const holder = value.kind === "super" ? value.receiver : value;
      if (holder.kind !== "instance" && holder.kind !== "class") return false;
      const [found] = membersInOrder(
        this.#snapshot,
        holder.cls,
        name,
        value.kind === "super" ? value.after : undefined,
      );
      if (found?.cls === owner) return true;
      return (
        value.kind !== "super" && !holder.isExact && (owner.isSubclassOf(holder.cls) || holder.cls.isProtocol || !found)
      );
    });
    const call = callOf(use);
    const skipped = kind === "static" || (kind === "instance" && reaching?.kind === "class") ? 0 : 1;
    if (call && reaching) this.#add(call, skipped);
    else if (reaching) this.handovers.push(use);
    else if (call && isOpen) this.likelySites.push({ call, skipped });
    this.isOpen ||= reaching ? !call : isOpen;
  }
}

/** A string that is just the name may be looked up, unless it is in `__all__`. */
function isNamedInString(file: SourceFile, name: string): boolean {
  const { text } = file;
  for (const quoted of [`"${name}"`, `'${name}'`]) {
    for (let at = text.indexOf(quoted); at >= 0; at = text.indexOf(quoted, at + 1)) {
      const node = nodeAt(file.module, at);
      if (node.kind !== "Constant" || node.value !== name || isInAnnotation(node) || !statementOf(node)) continue;
      if (!dunderAllOf(file)?.entries.includes(node)) return true;
    }
  }
  return false;
}

/** The calls that the fuel of the running question can find. */
export function findSites(context: Context, fn: FunctionDef): CallSites {
  return sparingly(() => new Search(context, fn, false));
}

export function callSitesOf(snapshot: Snapshot, fn: FunctionDef): CallSites {
  return new Search(rootContext(snapshot), fn, true);
}
