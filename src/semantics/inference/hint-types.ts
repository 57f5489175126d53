/** Reads a type as docstrings and comments write it: `pkg.Name`, `list[T]`, `list of T`, `A or B`, `(A, B) -> C`. */
import type { Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { TYPING_ALIASES } from "../classes/bases.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { builtinNamed, definitionsOf, type Entity, globalsNamed, moduleAttribute } from "../modules/globals.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { scopeInside, scopeOf, Variable } from "../scopes/scope.ts";
import { classesOf, tupleOf } from "./declared.ts";
import { noneType, standardClass } from "./standard.ts";
import { liveBindings } from "./stubs.ts";
import { instanceOf, only, type Type, UNKNOWN, union } from "./values.ts";

const MOST_TOKENS = 200;

const WORDS: ReadonlyMap<string, string> = new Map([
  ["string", "str"],
  ["integer", "int"],
  ["boolean", "bool"],
  ["dictionary", "dict"],
  ["iterable", "typing.Iterable"],
  ["iterator", "typing.Iterator"],
  ["sequence", "typing.Sequence"],
]);

function inside(snapshot: Snapshot, entities: readonly Entity[], name: string): Entity[] {
  return definitionsOf(snapshot, entities).flatMap((entity) =>
    entity instanceof Variable
      ? entity.bindings.flatMap(({ node }) => (node.kind === "ClassDef" && scopeInside(node).lookupOwn(name)) || [])
      : moduleAttribute(snapshot, entity, name),
  );
}

function classAmong(snapshot: Snapshot, entities: readonly Entity[]): PyClass | undefined {
  const bindings = definitionsOf(snapshot, entities).flatMap((each) =>
    each instanceof Variable ? liveBindings(snapshot, each) : [],
  );
  const node = bindings.findLast((binding) => binding.node.kind === "ClassDef")?.node;
  return node?.kind === "ClassDef" ? classOf(snapshot, node) : undefined;
}

function classNamed(snapshot: Snapshot, dotted: string, place: Node): PyClass | undefined {
  const [first = "", ...rest] = dotted.split(".");
  const file = fileOf(place);
  const local = scopeOf(place).lookup(first);
  const inScope = [...(local ? [local] : []), ...globalsNamed(snapshot, file, first)];
  const found = classAmong(
    snapshot,
    rest.reduce((outer, name) => inside(snapshot, outer, name), inScope),
  );
  if (found) return found;
  const last = rest.at(-1) ?? first;
  const isStandard = rest.length === 0 || /^(typing|collections)$/.test(first);
  const word = isStandard ? (WORDS.get(last) ?? TYPING_ALIASES.get(last)) : undefined;
  if (word) return standardClass(snapshot, word);
  const builtin = rest.length === 0 ? builtinNamed(snapshot, first) : undefined;
  const entities = rest.length > 0 ? entitiesAtPath(snapshot, [first, ...rest], file.path) : builtin ? [builtin] : [];
  const isAbstract = isStandard && /^(Async)?(Itera|Generator|Mapping|Sequence|Mutable|Awaitable)/.test(last);
  return classAmong(snapshot, entities) ?? (isAbstract ? standardClass(snapshot, `typing.${last}`) : undefined);
}

class Reader {
  #at = 0;
  readonly #tokens: readonly string[];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly place: Node,
    text: string,
  ) {
    const plain = text.replace(/:(py:)?(class|obj|any):|[`~'"*]/g, "");
    this.#tokens = (plain.match(/\.\.\.|->|[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}_][\p{L}\p{N}_]*)*|\S/gu) ?? []).slice(
      0,
      MOST_TOKENS,
    );
  }

  #take(...wanted: string[]): boolean {
    const isNext = wanted.includes(this.#tokens[this.#at] ?? "");
    if (isNext) this.#at++;
    return isNext;
  }

  alternatives(): Type {
    const found = [this.#single()];
    while (this.#take("|", "or")) found.push(this.#single());
    return union(found);
  }

  list(close: string): Type[] {
    const items: Type[] = [];
    while (this.#at < this.#tokens.length && !this.#take(close)) {
      if (!this.#take(",", "...")) items.push(this.alternatives());
    }
    return items;
  }

  #single(): Type {
    const token = this.#tokens[this.#at++] ?? "";
    if (token === "(" || token === "[") {
      const items = this.list(token === "(" ? ")" : "]");
      if (this.#take("->")) return only({ kind: "callable", result: this.alternatives() });
      return items.length === 1 ? (items[0] ?? UNKNOWN) : tupleOf(this.snapshot, items);
    }
    if (!/^[\p{L}_]/u.test(token)) return UNKNOWN;
    const args = this.#take("[") ? this.list("]") : this.#take("of") ? [this.#single()] : undefined;
    return this.#applied(token, args);
  }

  #applied(name: string, args: Type[] | undefined): Type {
    const { snapshot } = this;
    const form = name.replace(/^(typing|t)\./, "");
    if (form === "None") return noneType(snapshot);
    if (form === "Optional" && args) return union([...args, noneType(snapshot)]);
    if (form === "Union" && args) return union(args);
    if (form === "Callable") return only({ kind: "callable", result: args?.at(-1) ?? UNKNOWN });
    const cls = form === "Any" || form === "object" ? undefined : classNamed(snapshot, name, this.place);
    if (cls?.standardName === "builtins.type") return classesOf(args?.[0] ?? UNKNOWN);
    if (cls?.standardName === "builtins.tuple" && args && args.length > 1) return tupleOf(snapshot, args);
    return instanceOf(cls, args);
  }
}

/** Names are looked up from `place`. Whatever follows the type is ignored. */
export function readHint(snapshot: Snapshot, text: string, place: Node): Type {
  return new Reader(snapshot, place, text).alternatives();
}

/** The same for types between commas. */
export function readHints(snapshot: Snapshot, text: string, place: Node): Type[] {
  return new Reader(snapshot, place, text).list(")");
}
