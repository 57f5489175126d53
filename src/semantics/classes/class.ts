/** Classes and their method order. */
import type { Call, ClassDef, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { standardModuleOf } from "../inference/standard.ts";
import { memoized } from "../memo.ts";
import { type Bases, basesOf, classesNamedBy } from "./bases.ts";

/** A line of inheritance longer than this ends in an unknown base. */
const LONGEST_LINE = 150;
let lineLength = 0;

interface Lineage extends Bases {
  readonly mro: readonly PyClass[];
}

/** A snapshot has one object for each class. */
export class PyClass {
  readonly name: string;
  readonly #snapshot: Snapshot;
  #lineage: Lineage | undefined;
  #isResolving = false;
  #standardName: string | undefined;

  constructor(
    snapshot: Snapshot,
    readonly node: ClassDef,
    /** The call, such as `namedtuple(…)`, that makes it. Its `node` is then in a stub that is on no disk. */
    readonly madeBy?: Call,
  ) {
    this.#snapshot = snapshot;
    this.name = node.name.id;
  }

  get isProject(): boolean {
    return !this.madeBy && this.#snapshot.isProject(fileOf(this.node).path);
  }

  /** Such as `builtins.list`, for a class of the standard library's stubs. Otherwise empty. */
  get standardName(): string {
    if (this.#standardName === undefined) {
      const module = this.madeBy ? undefined : standardModuleOf(this.#snapshot, this.node);
      this.#standardName = module ? `${module}.${this.name}` : "";
    }
    return this.#standardName;
  }

  get isStandard(): boolean {
    return this.standardName !== "";
  }

  /** Without `object`, `Generic` and `Protocol`. A base that may be one of several classes gives them all. */
  get bases(): readonly PyClass[] {
    return this.#resolved.bases;
  }

  /** Python's method order, itself first. `object` is left out, so that most questions need no stub. */
  get mro(): readonly PyClass[] {
    return this.#resolved.mro;
  }

  /** It, or a class that it inherits from, has a base that could not be told. */
  get hasUnknownBase(): boolean {
    return this.#resolved.hasUnknownBase;
  }

  /** It lists `Protocol` as a base. */
  get isProtocol(): boolean {
    return this.#resolved.forms.includes("Protocol");
  }

  /** It lists `TypedDict` as a base, or inherits from a class that does. */
  get isTypedDict(): boolean {
    return this.mro.some((each) => each.#resolved.forms.includes("TypedDict"));
  }

  /** The expression in its header that gives one of its `bases`. */
  baseExpression(base: PyClass): Expression | undefined {
    return this.#resolved.expressions.get(base);
  }

  /** The nearest metaclass that it or a base names. */
  get metaclass(): PyClass | undefined {
    for (const { node } of this.mro) {
      const named = node.keywords.find(({ name }) => name?.id === "metaclass");
      if (named) return classesNamedBy(this.#snapshot, named.value)[0];
    }
    return undefined;
  }

  /** It is `other`, or inherits from it. */
  isSubclassOf(other: PyClass): boolean {
    return this === other || this.mro.includes(other) || other.standardName === "builtins.object";
  }

  /** It is, or inherits from, the class of the standard library with that dotted name. */
  inherits(standardName: string): boolean {
    return this.mro.some((each) => each.standardName === standardName);
  }

  get #resolved(): Lineage {
    if (this.#lineage) return this.#lineage;
    if (this.#isResolving || lineLength > LONGEST_LINE)
      return { bases: [], expressions: new Map(), forms: [], hasUnknownBase: true, mro: [this] };
    this.#isResolving = true;
    lineLength++;
    try {
      const found = basesOf(this.#snapshot, this.node);
      const bases = found.bases.filter((base) => !base.#isResolving && !base.mro.includes(this));
      const hasUnknownBase =
        found.hasUnknownBase || bases.length < found.bases.length || bases.some((base) => base.hasUnknownBase);
      this.#lineage = { ...found, bases, hasUnknownBase, mro: [this, ...linearize(bases)] };
      return this.#lineage;
    } finally {
      this.#isResolving = false;
      lineLength--;
    }
  }
}

/** C3. Where Python would reject the order, the leftmost class goes first. */
function linearize(bases: readonly PyClass[]): readonly PyClass[] {
  if (bases.length <= 1) return bases[0]?.mro ?? [];
  const order: PyClass[] = [];
  let lists = [...bases.map((base) => base.mro), bases];
  for (;;) {
    const heads = lists.flatMap((list) => list[0] ?? []);
    const next = heads.find((head) => lists.every((list) => list.indexOf(head) <= 0)) ?? heads[0];
    if (!next) return order;
    order.push(next);
    lists = lists.map((list) => list.filter((each) => each !== next));
  }
}

/** The calls behind the classes that are written for them. */
export const makers = new WeakMap<ClassDef, Call>();

export const classOf = memoized((snapshot, node: ClassDef): PyClass => new PyClass(snapshot, node, makers.get(node)));
