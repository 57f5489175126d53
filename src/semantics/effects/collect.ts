/** Works out the effects of a statement, an expression or a part of one, and of the project's functions that it calls. */
import type { BinaryOperator, Expression, FunctionDef, Lambda, Name, Node, Subscript } from "../../syntax/ast.ts";
import { OPERATOR_METHODS } from "../../syntax/operators.ts";
import { children, contains, isStatement } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { reachingBindings } from "../flow/reaching.ts";
import { getOrMake, memoized } from "../memo.ts";
import { builtinNamed, definitionsOf, entitiesNamedBy } from "../modules/globals.ts";
import { lastName } from "../scopes/annotations.ts";
import { bindingAt } from "../scopes/bindings.ts";
import { Variable } from "../scopes/scope.ts";
import { owningClass, variableOf } from "../scopes/variables.ts";
import { type Access, type Effects, Risk } from "./effects.ts";
import { classesOf, isImmutable, isSurely, natureOf } from "./natures.ts";
import { Operations } from "./operations.ts";
import { isSafeComparison, isSafeOperator, isTypeConstructor, NUMBER } from "./safety.ts";

/** Calls are followed this far, into functions of up to this many characters. Beyond that they may do anything. */
const DEEPEST_CALL = 3;
const LONGEST_FUNCTION = 4000;

class Collector extends Operations {
  constructor(
    snapshot: Snapshot,
    readonly depth: number,
    summarised?: FunctionDef | Lambda,
  ) {
    super(snapshot, summarised);
  }

  protected summaryOf(node: FunctionDef | Lambda): Effects | undefined {
    if (node === this.summarised) return { reads: [], writes: [], risk: Risk.none };
    if (this.isAtDeepest || node.end - node.start > LONGEST_FUNCTION || !speaksForItself(node)) return undefined;
    return getOrMake(summaries(this.snapshot, node), this.depth, () => {
      const inner = new Collector(this.snapshot, this.depth + 1, node);
      for (const part of node.kind === "Lambda" ? [node.body] : node.body) inner.visit(part);
      return inner.seenFromOutside(node);
    });
  }

  protected get isAtDeepest(): boolean {
    return this.depth >= DEEPEST_CALL;
  }

  protected runGenerator(node: Expression): void {
    for (const part of children(node)) this.visit(part);
  }

  /** Leaves out what happens to the variables of the scopes within `node`. */
  seenFromOutside(node: Node): Effects {
    const isInner = ({ scope }: Variable) => scope.kind !== "module" && contains(node, scope.node);
    const isSeen = (access: Access) =>
      access.kind === "variable"
        ? !isInner(access.variable)
        : !(access.kind === "contents" && access.isPrivate && access.roots.every(isInner));
    return { reads: this.reads.filter(isSeen), writes: this.writes.filter(isSeen), risk: this.risk };
  }

  visit(node: Node): void {
    switch (node.kind) {
      case "Lambda":
        this.visit(node.params);
        return;
      case "GeneratorExp":
        for (const { iter } of node.generators.slice(0, 1)) this.visit(iter);
        this.raise(Risk.possible);
        return;
      case "FunctionDef":
        for (const part of [...node.decorators, node.params, node.name]) this.visit(part);
        return;
      case "Parameter":
        if (node.default) this.visit(node.default);
        return;
      case "AnnAssign":
        if (node.value) for (const part of [node.value, node.target]) this.visit(part);
        return;
    }
    for (const part of children(node)) this.visit(part);
    if (isStatement(node)) this.#statement(node);
    else this.#operation(node);
  }

  #statement(node: Node): void {
    switch (node.kind) {
      case "AugAssign": {
        const { target } = node;
        this.#operator(node, target, node.op, node.value);
        this.special(node, target, `i${OPERATOR_METHODS[node.op]}`);
        // A list, a set or an array is changed in place.
        const isNumber = node.op !== "*" && natureOf(this.snapshot, node.value) === "number";
        if (!isImmutable(natureOf(this.snapshot, target)) && !isNumber) this.change(node, target);
        this.#access(target, "store");
        break;
      }
      case "If":
      case "While":
      case "Assert":
        this.test(node.test, node.test);
        if (node.kind === "Assert") this.raise(Risk.deliberate);
        break;
      case "Assign":
        if (node.targets.some(({ kind }) => kind === "Tuple" || kind === "List")) this.iterate(node, node.value);
        break;
      case "For":
        if (node.isAsync) this.unknown(node, { suspends: true });
        else this.iterate(node.iter, node.iter);
        break;
      case "Match":
        this.look(node, node.subject, "deep");
        break;
      case "Raise":
        this.raise(Risk.deliberate);
        break;
      case "Import":
      case "ImportFrom":
        this.unknown(node);
        break;
    }
  }

  #operation(node: Node): void {
    switch (node.kind) {
      case "Name":
      case "Attribute":
      case "Subscript":
        // The target of `+=` is read here, and written when its statement ends.
        this.#access(node, node.parent.kind === "AugAssign" ? "load" : node.context);
        break;
      case "Identifier": {
        const variable = bindingAt(node) && variableOf(node);
        if (variable) this.write(node, { kind: "variable", variable });
        break;
      }
      case "BinOp":
        this.#operator(node, node.left, node.op, node.right);
        break;
      case "UnaryOp":
        if (node.op === "not") this.test(node, node.operand);
        else if (node.operand.kind !== "Constant") {
          this.look(node, node.operand, "guess");
          this.special(node, node.operand, { "-": "neg", "+": "pos", "~": "invert" }[node.op]);
          this.raise(isSurely(this.snapshot, node.operand, NUMBER) ? Risk.typed : Risk.possible);
        }
        break;
      case "Compare":
        for (const [index, op] of node.ops.entries())
          this.#compare(node, node.comparators[index - 1] ?? node.left, op, node.comparators[index] ?? node.left);
        break;
      case "BoolOp":
        for (const value of node.values.slice(0, -1)) this.test(node, value);
        break;
      case "IfExp":
        this.test(node, node.test);
        break;
      case "ComprehensionFor":
        if (node.isAsync) this.unknown(node, { suspends: true });
        else this.iterate(node.iter, node.iter);
        for (const condition of node.ifs) this.test(condition, condition);
        break;
      case "Starred":
        if (node.context === "load") this.iterate(node, node.value);
        break;
      case "Keyword":
      case "DictEntry":
        if (!(node.kind === "Keyword" ? node.name : node.key)) this.look(node, node.value, "surface");
        break;
      case "FormattedValue":
        this.show(node, node.value);
        this.raise(node.end - node.value.end > 1 ? Risk.possible : Risk.typed);
        break;
      case "Call":
        this.call(node);
        break;
      case "Await":
      case "Yield":
      case "YieldFrom":
        this.unknown(node, { suspends: true });
        break;
      case "WithItem":
      case "Decorator":
        this.unknown(node);
        break;
    }
  }

  #access(node: Expression, context: "load" | "store" | "del"): void {
    if (node.kind === "Attribute") this.attribute(node, context);
    else if (node.kind === "Subscript") this.#item(node, context);
    else if (node.kind === "Name" && context === "load") this.#readName(node);
    else if (node.kind === "Name") {
      const variable = variableOf(node);
      if (variable) this.write(node, { kind: "variable", variable });
    }
  }

  #readName(node: Name): void {
    const variable = variableOf(node);
    if (variable) this.read(node, { kind: "variable", variable });
    if (variable ? reachingBindings(variable, node).mayBeUnbound : !this.#isGiven(node)) this.raise(Risk.possible);
  }

  #isGiven(node: Name): boolean {
    if (/^__\w+__$/.test(node.id) || builtinNamed(this.snapshot, node.id)) return true;
    return definitionsOf(this.snapshot, entitiesNamedBy(this.snapshot, node)).some((each) => each instanceof Variable);
  }

  #item(node: Subscript, context: "load" | "store" | "del"): void {
    const { value } = node;
    if (isTypeConstructor(this.snapshot, value)) return;
    const fillsItself = classesOf(this.snapshot, value).some(({ mro }) =>
      mro.some(({ name }) => name === "defaultdict"),
    );
    if (context !== "load" || fillsItself) this.change(node, value);
    else this.look(node, value, "surface");
    this.special(node, value, ...{ load: ["getitem", "missing"], store: ["setitem"], del: ["delitem"] }[context]);
    this.raise(node.slice.kind === "Slice" || context === "store" ? Risk.possible : Risk.likely);
  }

  #operator(node: Node, left: Expression, op: BinaryOperator, right: Expression): void {
    const { snapshot } = this;
    const isText = op === "%" && natureOf(snapshot, left) === "constant";
    // Only `*` takes a number and a container.
    const isArithmetic = op !== "*" && !isText && [left, right].some((each) => natureOf(snapshot, each) === "number");
    for (const operand of [left, right]) {
      if (!isArithmetic || natureOf(snapshot, operand) !== "unknown") this.look(node, operand, "guess");
    }
    if (isText) this.show(node, right);
    this.special(node, left, OPERATOR_METHODS[op]);
    this.special(node, right, `r${OPERATOR_METHODS[op]}`);
    const isLiteral = right.kind === "Constant" && Number(right.value.replaceAll("_", "")) > 0;
    if (/^(\/|\/\/|%|\*\*|<<|>>)$/.test(op) && !isLiteral && !isText) this.raise(Risk.likely);
    else this.raise(isSafeOperator(snapshot, left, op, right) ? Risk.typed : Risk.possible);
  }

  #compare(node: Node, left: Expression, op: string, right: Expression): void {
    if (op.startsWith("is")) return;
    if (op.endsWith("in")) {
      const nature = natureOf(this.snapshot, right);
      if (nature === "iterator") this.iterate(node, right);
      else this.look(node, right, "deep");
      this.special(node, right, "contains", "iter");
    } else if (left.kind !== "Constant" || natureOf(this.snapshot, right) !== "unknown")
      this.look(node, right, "guess");
    if (right.kind !== "Constant" || natureOf(this.snapshot, left) !== "unknown") this.look(node, left, "guess");
    for (const operand of [left, right])
      this.special(node, operand, ...(/[<>]/.test(op) ? ["lt", "le", "gt", "ge"] : ["eq", "ne"]));
    this.raise(isSafeComparison(this.snapshot, left, op, right) ? Risk.typed : Risk.possible);
  }
}

/** Its body is what a call of it runs: no decorator wraps it, and it is no placeholder for code elsewhere. */
function speaksForItself(node: FunctionDef | Lambda): boolean {
  if (node.kind === "Lambda") return true;
  const isPlain = node.decorators.every(({ value }) =>
    /^(staticmethod|classmethod|(cached_)?property|[gs]etter|deleter|override)$/.test(lastName(value) ?? ""),
  );
  const isEmpty = node.body.every(
    (each) => each.kind === "Raise" || (each.kind === "Expr" && each.value.kind === "Constant"),
  );
  return isPlain && !node.isAsync && !(isEmpty && owningClass(node));
}

const summaries = memoized((_snapshot, _node: FunctionDef | Lambda) => new Map<number, Effects>());

/** What running `node` may do. The bodies of the functions and generators that it makes are not run. */
export const effectsOf = memoized((snapshot, node: Node): Effects => {
  const collector = new Collector(snapshot, 0);
  collector.visit(node);
  return collector.seenFromOutside(node);
});

/** The part of `node` that may have an effect, if any does. */
export function effectIn(snapshot: Snapshot, node: Node): Node | undefined {
  return effectsOf(snapshot, node).writes[0]?.node;
}
