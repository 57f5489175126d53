/** The effects of the things that Python does to values: looking inside them, iterating, calling. */
import type { Attribute, Call, Expression, FunctionDef, Lambda, Node } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { textOf } from "../../workspace/source-file.ts";
import { findMember } from "../classes/members.ts";
import { typeOf } from "../inference/type-of.ts";
import { entitiesAt, modulesNamedBy } from "../modules/globals.ts";
import { lastName } from "../scopes/annotations.ts";
import { Variable } from "../scopes/scope.ts";
import { storedName } from "../scopes/variables.ts";
import { isConstructor, methodsNamed, methodsOn } from "./attributes.ts";
import { calleeOf, descriptorMethodsAt, habitOfFunction, propertiesAt } from "./callees.ts";
import { type Access, type Contents, type Effects, Risk, Tally } from "./effects.ts";
import { isPrivateContainer, rootsOf } from "./holders.ts";
import type { Habit } from "./library.ts";
import { isImmutable, natureOf } from "./natures.ts";
import { isSafeCall } from "./safety.ts";

/** `surface` is its length and its own items. `guess` is an operator's look, which says nothing of what it is. */
type Look = "surface" | "deep" | "guess";

function isCondition(node: Expression): boolean {
  const { parent } = node;
  if (parent.kind === "UnaryOp") return parent.op === "not";
  if (parent.kind === "BoolOp") return parent.op === "and" || isCondition(parent);
  if (parent.kind === "ComprehensionFor") return parent.ifs.includes(node);
  return (parent.kind === "If" || parent.kind === "IfExp") && parent.test === node;
}

export abstract class Operations extends Tally {
  constructor(
    readonly snapshot: Snapshot,
    /** The function whose body this is a summary of. */
    readonly summarised?: FunctionDef | Lambda,
  ) {
    super();
  }

  /** What a call of the function does, as seen from outside. Undefined where that can't be told. */
  protected abstract summaryOf(node: FunctionDef | Lambda): Effects | undefined;

  /** Calls are followed no further from here. */
  protected abstract get isAtDeepest(): boolean;

  /** Adds what happens when a generator expression is run. */
  protected abstract runGenerator(node: Expression): void;

  protected unknown(node: Node, { suspends = false, isPresumed = false } = {}): void {
    this.write(node, { kind: "anything", roots: rootsOf(node), suspends }, isPresumed);
    this.raise(Risk.likely);
  }

  protected run(node: Node, functions: readonly (FunctionDef | Lambda)[], isOperator = false): void {
    for (const each of functions) {
      const summary = this.summaryOf(each);
      if (!summary) {
        this.unknown(node, { isPresumed: this.isAtDeepest });
        continue;
      }
      const roots = rootsOf(node);
      const moved = (access: Access): Access => ({
        ...access,
        ...("roots" in access && { roots: [...access.roots, ...roots] }),
        node,
      });
      for (const access of summary.reads) this.reads.push(moved(access));
      for (const access of summary.writes)
        (isOperator && access.isPresumed ? this.reads : this.writes).push(moved(access));
      // The `raise KeyError` of a `__getitem__` is no more than what a dict does.
      this.raise(isOperator && summary.risk > Risk.likely ? Risk.likely : summary.risk);
    }
  }

  /** Runs the special methods that the project gives `value`. */
  protected special(node: Node, value: Expression, ...names: string[]): void {
    // An operator has no effect unless one is seen.
    if (this.isAtDeepest) return;
    for (const name of names) this.run(node, methodsOn(this.snapshot, value, `__${name}__`), true);
  }

  #contents(value: Expression, isShared: boolean, isPrivate: boolean): Contents {
    const path = textOf(value);
    return {
      kind: "contents",
      path,
      roots: rootsOf(value),
      isShared,
      isPrivate: isPrivate && isPrivateContainer(value),
    };
  }

  protected look(node: Node, value: Expression, look: Look): void {
    // What is built on the spot can't have changed, but its parts can.
    if (value.kind === "Tuple" || value.kind === "List" || value.kind === "Set") {
      if (look !== "surface") for (const part of value.elts) this.look(node, part, "guess");
      return;
    }
    if (value.kind === "Constant" || value.kind === "Compare" || value.kind === "Lambda") return;
    const nature = natureOf(this.snapshot, value);
    if (nature === "number" || nature === "constant" || (nature === "frozen" && look === "surface")) return;
    if (value.kind === "BinOp" || value.kind === "UnaryOp") return;
    const isShared = nature === "unknown" ? look !== "guess" : nature !== "frozen";
    this.read(node, { ...this.#contents(value, isShared, look === "surface"), holdsAttributes: nature === "object" });
  }

  protected change(node: Node, value: Expression): void {
    const contents = this.#contents(value, true, true);
    this.write(node, contents.isPrivate ? contents : { ...contents, roots: rootsOf(value, true) });
  }

  protected show(node: Node, value: Expression): void {
    this.look(node, value, "guess");
    this.special(node, value, "str", "repr", "format");
  }

  protected test(node: Node, value: Expression): void {
    if (value.kind === "BoolOp" || value.kind === "Compare" || value.kind === "UnaryOp") return;
    this.look(node, value, natureOf(this.snapshot, value) === "unknown" ? "guess" : "surface");
    this.special(node, value, "bool", "len");
  }

  protected iterate(node: Node, value: Expression, look: Look = "surface"): void {
    if (value.kind === "GeneratorExp") {
      this.runGenerator(value);
      return;
    }
    // The calls that give iterators are charged with all that those will do.
    const callee = value.kind === "Call" ? calleeOf(this.snapshot, value) : undefined;
    if (callee?.kind === "library" && (callee.habit.makesNew || callee.receiver)) return;
    const nature = natureOf(this.snapshot, value);
    if (nature === "iterator" || nature === "object") this.unknown(node, { isPresumed: nature === "object" });
    // It may be an iterator, which is used up.
    else if (nature === "unknown") this.write(node, this.#contents(value, false, true), true);
    this.look(node, value, look);
    this.raise(nature === "unknown" ? Risk.possible : Risk.typed);
  }

  protected attribute(node: Attribute, context: "load" | "store" | "del"): void {
    const { snapshot } = this;
    const name = storedName(node.attr);
    const access = context === "load" ? this.read.bind(this) : this.write.bind(this);
    const modules = modulesNamedBy(snapshot, node.value);
    const globals = entitiesAt(snapshot, node);
    for (const variable of globals) if (variable instanceof Variable) access(node, { kind: "variable", variable });
    if (modules.length > 0 && context === "load") {
      this.raise(globals.length > 0 ? Risk.typed : Risk.possible);
      return;
    }
    const role = { load: /property$|getter/i, store: /setter/, del: /deleter/ }[context];
    const properties = propertiesAt(snapshot, node.value, node.attr.id);
    this.run(
      node,
      properties.filter(({ decorators }) => decorators.some(({ value }) => role.test(lastName(value) ?? ""))),
    );
    this.run(node, descriptorMethodsAt(snapshot, node, context), true);
    const { values, isOpen } = typeOf(snapshot, node.value);
    const isFound =
      values.length > 0 &&
      values.every(
        (value) => (value.kind === "instance" || value.kind === "class") && findMember(snapshot, value.cls, name),
      );
    if (context !== "load") this.special(node, node.value, context === "store" ? "setattr" : "delattr");
    else this.special(node, node.value, "getattribute", ...(isFound ? [] : ["getattr"]));
    this.raise(isFound && !isOpen ? Risk.typed : Risk.possible);
    if (context === "store" && this.#isUnderConstruction(node.value)) return;
    const isCalled = node.parent.kind === "Call" && node.parent.func === node;
    if (isCalled && !/object|unknown/.test(natureOf(snapshot, node.value)) && values[0]?.kind === "instance") return;
    const isMethod = isCalled && properties.length === 0 && methodsNamed(snapshot, node.attr.id).length > 0;
    access(node, { kind: "attribute", name, isCalled, isMethod });
  }

  #isUnderConstruction(value: Expression): boolean {
    const method = enclosing(value, "FunctionDef");
    if (!method || method !== this.summarised || !isConstructor(method)) return false;
    return value.kind === "Name" && value.id === method.params.items[0]?.name.id;
  }

  protected call(node: Call): void {
    // A call of a class is charged with the constructors of all its bases.
    const isInConstructor = this.summarised?.kind === "FunctionDef" && isConstructor(this.summarised);
    if (isInConstructor && /^super\([\w, .]*\)\.__init__$/.test(textOf(node.func))) return;
    const callee = calleeOf(this.snapshot, node);
    if (callee.kind === "library") this.#libraryCall(node, callee.habit, callee.receiver);
    else if (callee.kind === "unknown") this.unknown(node, { isPresumed: isCondition(node) });
    else if (!callee.constructs && callee.functions.some((each) => each.kind === "FunctionDef" && isConstructor(each)))
      this.unknown(node);
    else this.run(node, callee.functions);
  }

  #libraryCall(node: Call, habit: Habit, receiver: Expression | undefined): void {
    const name = lastName(node.func) ?? "";
    this.raise(isSafeCall(this.snapshot, node, name, receiver) ? Risk.typed : habit.risk);
    if (habit.changes === "outside") this.write(node, { kind: "outside" });
    if (receiver) this.look(node, receiver, "surface");
    if (receiver && habit.changes && !isImmutable(natureOf(this.snapshot, receiver))) this.change(node, receiver);
    for (const [index, argument] of node.args.entries()) {
      if (argument.kind === "Starred") this.look(node, argument.value, "deep");
      else if (index === 0 && habit.callsFirst) this.#callback(node, argument);
      else if (habit.use === "measures") this.look(node, argument, "surface");
      else if (habit.use === "iterates" && (node.args.length === 1 || !/^(min|max)$/.test(name)))
        this.iterate(node, argument, "deep");
      else if (habit.use !== "holds") this.show(node, argument);
      if (argument.kind !== "Starred" && !receiver) this.special(node, argument, name);
    }
    for (const { name: keyword, value } of node.keywords) {
      if (keyword?.id === "key" && habit.use !== "reads") this.#callback(node, value);
      else if (!keyword || (/^(file|default|cls|object_hook|out)$/.test(keyword.id) && habit.use === "reads"))
        this.unknown(node);
      else this.look(node, value, "guess");
    }
  }

  #callback(node: Call, func: Expression): void {
    const habit = habitOfFunction(this.snapshot, func);
    if (func.kind === "Lambda") this.run(node, [func]);
    else if (habit && !habit.changes) this.raise(habit.risk);
    else if (func.kind !== "Constant") this.unknown(node);
  }
}
