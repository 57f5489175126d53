/**
 * What is put in a container after it is made. The container is followed forward: into variables and attributes, into
 * the functions that it is passed to, and out to the callers of one that returns it. Where the trail is lost, anything
 * may be put in it.
 */
import type { Attribute, Call, Expression, Node } from "../../syntax/ast.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { bindArguments, parameterTaking } from "../calls/arguments.ts";
import { findSites } from "../calls/sites.ts";
import { targetsIn } from "../calls/targets.ts";
import { methodKind } from "../classes/members.ts";
import { frameAround } from "../flow/graph.ts";
import { lastName } from "../scopes/annotations.ts";
import type { Variable } from "../scopes/scope.ts";
import { isRead, tokensOf, variableOf } from "../scopes/variables.ts";
import { mappingPart } from "./containers.ts";
import type { Context } from "./context.ts";
import { infer } from "./expressions.ts";
import { iterated, unpacked } from "./iteration.ts";
import { tokensInProject } from "./search.ts";
import { AFTERTHOUGHT, sparingly, spend, unionOver } from "./solver.ts";
import { standardInstance } from "./standard.ts";
import { isInStub } from "./stubs.ts";
import { type Instance, NEVER, opened, type Type, UNKNOWN } from "./values.ts";
import { assignedType } from "./variables.ts";

const MUTABLE =
  /^(builtins\.(list|set|dict)|collections\.(deque|defaultdict|OrderedDict|Counter)|(asyncio\.queues|queue)\.\w*Queue|(weakref|_weakrefset)\.Weak\w+)$/;
const ADDS_ONE = /^(append|appendleft|add|insert|put|put_nowait)$/;
const ADDS_MANY = /^(extend|extendleft|update|symmetric_difference_update)$/;
const PUSHES = /^(heappush|heappushpop|heapreplace|insort|insort_left|insort_right)$/;

class Trail {
  /** Each gives what one place puts in. */
  readonly fills: (() => Type)[] = [];
  isLost = false;
  readonly #seen = new Set<Node | Variable>();
  readonly #pending: Expression[] = [];

  constructor(
    private readonly context: Context,
    private readonly start: Expression,
    private readonly isMapping: boolean,
    /** 1 for the values of a mapping. */
    private readonly index: number,
  ) {
    this.#reach(start);
    for (const node of this.#pending) {
      if (spend(1)) sparingly(() => this.#follow(node), this.isLost ? AFTERTHOUGHT : 0.6);
      else this.isLost = true;
    }
  }

  #reach(node: Expression): void {
    if (!this.#seen.has(node)) this.#pending.push(node);
    this.#seen.add(node);
  }

  #contextAt(node: Node): Context {
    return this.context.of(frameAround(node));
  }

  #type(node: Expression | undefined): Type {
    return node ? infer(this.#contextAt(node), node) : UNKNOWN;
  }

  /** `node` is an expression whose value may be the container. */
  #follow(node: Expression): void {
    const { parent } = node;
    switch (parent.kind) {
      case "Assign":
        for (const target of parent.targets) this.#store(target);
        break;
      case "AnnAssign":
        this.#store(parent.target);
        break;
      case "NamedExpr":
        this.#store(parent.target);
        this.#reach(parent);
        break;
      case "Parameter":
        this.#variable(variableOf(parent.name));
        break;
      case "AugAssign":
        if (parent.target === node && /[+|^]/.test(parent.op)) this.fills.push(() => this.#contentsOf(parent.value));
        break;
      case "BoolOp":
      case "IfExp":
        this.#reach(parent);
        break;
      case "Attribute":
        this.#method(parent);
        break;
      case "Subscript":
        if (parent.value !== node || parent.context !== "store") break;
        this.fills.push(() => {
          if (this.isMapping && this.index === 0) return this.#type(parent.slice);
          const stored = assignedType(this.#contextAt(parent), parent);
          return parent.slice.kind === "Slice" ? iterated(this.context, stored) : stored;
        });
        break;
      case "Keyword":
        if (parent.name && parent.parent.kind === "Call") this.#pass(node, parent.parent);
        break;
      case "Call":
        this.#pass(node, parent);
        break;
      case "Return":
        this.#return(parent);
        break;
      case "Tuple":
        this.#pair(node, parent);
        break;
      default:
        this.isLost ||= /^(List|Set|DictEntry|ListComp|SetComp|DictComp|GeneratorExp|Yield|Lambda)$/.test(parent.kind);
    }
  }

  /** `a, b = [], []` */
  #pair(node: Expression, tuple: Expression & { kind: "Tuple" }): void {
    const [targets] = tuple.parent.kind === "Assign" ? tuple.parent.targets : [];
    const target = targets?.kind === "Tuple" ? targets.elts[tuple.elts.indexOf(node)] : undefined;
    if (target) this.#store(target);
    else this.isLost = true;
  }

  #store(target: Expression): void {
    if (target.kind === "Name") this.#variable(variableOf(target));
    else if (target.kind === "Attribute") this.#namesakes(target.attr.id, target);
    else this.isLost ||= target.kind === "Subscript";
  }

  #variable(variable: Variable | undefined): void {
    if (!variable || this.#seen.has(variable)) return;
    this.#seen.add(variable);
    for (const token of tokensOf(variable)) if (isRead(token)) this.#reach(token);
    if (variable.scope.kind === "module" || variable.scope.kind === "class")
      this.#namesakes(variable.name, variable.scope.node);
  }

  /** Follows each use of a name, in any file, that inference shows to be the container. */
  #namesakes(name: string, home: Node): void {
    const { tokens, isComplete } = tokensInProject(this.context, name, fileOf(home));
    this.isLost ||= !isComplete;
    for (const token of tokens) {
      const use = token.kind === "Name" ? token : token.parent;
      this.isLost ||= use.kind === "Alias" && use.asname !== undefined;
      if (use.kind !== "Name" && use.kind !== "Attribute") continue;
      if (this.#seen.has(use) || (use.context !== "load" && use.parent.kind !== "AugAssign") || isOnlyRead(use))
        continue;
      if (use.kind === "Name" && variableOf(use)?.bindings.every(({ kind }) => kind !== "import")) continue;
      const { values, isOpen } = sparingly(() => infer(this.context.root, use), 0.3);
      if (values.some((each) => each.kind === "instance" && each.origin?.node === this.start)) this.#reach(use);
      else this.isLost ||= isOpen;
    }
  }

  #contentsOf(node: Expression | undefined): Type {
    const type = this.#type(node);
    if (!this.isMapping) return iterated(this.context, type);
    const isMapping = type.values.every((each) => each.kind === "instance" && each.cls.inherits("typing.Mapping"));
    return isMapping
      ? mappingPart(this.context, type, this.index)
      : unpacked(this.context, iterated(this.context, type), this.index, 2, -1);
  }

  #method(method: Attribute): void {
    const name = method.attr.id;
    if (!isFiller(name)) return;
    const call = method.parent;
    if (call.kind !== "Call" || call.func !== method) this.isLost = true;
    else if (ADDS_ONE.test(name)) this.fills.push(() => this.#type(call.args[name === "insert" ? 1 : 0]));
    else if (!ADDS_MANY.test(name)) this.fills.push(() => this.#type(call.args[this.isMapping ? this.index : 1]));
    else {
      for (const argument of call.args) this.fills.push(() => this.#contentsOf(argument));
      for (const { name: key, value } of call.keywords) {
        const keys = standardInstance(this.context.snapshot, "str");
        this.fills.push(() => (!key ? this.#contentsOf(value) : this.index === 0 ? keys : this.#type(value)));
      }
    }
  }

  #pass(node: Expression, call: Call): void {
    const name = lastName(call.func) ?? "";
    if (PUSHES.test(name) && call.args[0] === node) this.fills.push(() => this.#type(call.args[1]));
    if (isKeptBy(name) || (name === "dict" && node.parent.kind === "Keyword")) this.isLost = true;
    if (/^(setdefault|get|pop|getattr|cast)$/.test(name)) this.#reach(call);
    if (isOnlyRead(node)) return;
    const { targets, isOpen } = targetsIn(this.#contextAt(call), call);
    this.isLost ||= isOpen || targets.length === 0;
    for (const target of targets) {
      if (isInStub(target.function)) continue;
      const parameter = parameterTaking(bindArguments(target.function.params, call, target.skipped), node);
      if (parameter) this.#variable(variableOf(parameter.name));
      else this.isLost = true;
    }
  }

  #return(statement: Node): void {
    const fn = frameAround(statement);
    if (fn.kind !== "FunctionDef" || this.#seen.has(fn)) return;
    this.#seen.add(fn);
    if (methodKind(this.context.snapshot, fn) === "property") this.#namesakes(fn.name.id, fn);
    else if (this.context.reach !== "thorough" || fn.isAsync) this.isLost = true;
    else {
      const { sites, isOpen } = findSites(this.context.root, fn);
      this.isLost ||= isOpen;
      for (const { call } of sites) this.#reach(call);
    }
  }
}

function isFiller(method: string): boolean {
  return ADDS_ONE.test(method) || ADDS_MANY.test(method) || method === "setdefault" || method === "__setitem__";
}

/** A function of the standard library with this name stores its argument where others can reach it. */
function isKeptBy(name: string): boolean {
  return ADDS_ONE.test(name) || /^(setdefault|setattr|partial|Thread|submit)$/.test(name);
}

/** The place plainly neither changes a container nor hands it on. */
function isOnlyRead({ parent }: Expression): boolean {
  if (parent.kind === "Attribute") return !isFiller(parent.attr.id);
  if (parent.kind === "Subscript") return parent.context !== "store";
  if (parent.kind !== "Call")
    return /^(For|ComprehensionFor|Compare|BinOp|UnaryOp|If|While|Starred|FormattedValue)$/.test(parent.kind);
  if (parent.func.kind === "Attribute") return /^(join|format|extend|update)$/.test(parent.func.attr.id);
  return /^(len|print|sorted|list|set|tuple|iter|enumerate|zip|sum|min|max|any|all|reversed|isinstance|repr|str)$/.test(
    lastName(parent.func) ?? "",
  );
}

/** What later code adds to the type argument at `index` of a container that has an origin. */
export function addedLater({ cls, origin }: Instance, index: number): Type {
  if (!origin || origin.node.kind === "FunctionDef") return NEVER;
  if (!MUTABLE.test(cls.standardName))
    return !cls.isStandard && cls.mro.some((each) => MUTABLE.test(each.standardName)) ? UNKNOWN : NEVER;
  if (origin.node.kind === "ClassDef") return UNKNOWN;
  const trail = new Trail(origin.context, origin.node, cls.inherits("typing.Mapping"), index);
  return opened(
    unionOver(trail.fills, (fill) => fill()),
    trail.isLost,
  );
}
