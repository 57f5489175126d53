/** What inferred types say about the way a value behaves. */
import type { Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { typeOf } from "../inference/type-of.ts";
import type { Value } from "../inference/values.ts";
import { isPrivateContainer } from "./holders.ts";

/** `constant` never changes, `frozen` may hold things that do, and an `iterator` changes by being read. */
export type Nature = "number" | "constant" | "frozen" | "container" | "iterator" | "object" | "unknown";

const NATURES: readonly (readonly [Nature, RegExp])[] = [
  ["number", /^(int|float|complex|bool)$/],
  [
    "constant",
    /^(str|bytes|NoneType|range|slice|Decimal|Fraction|Pattern|Match|date|datetime|timedelta|PurePath|Enum)$/,
  ],
  ["frozen", /^(tuple|frozenset)$/],
  ["iterator", /^(Iterator|Generator|AsyncIterator|IOBase|IO|map|filter|zip|enumerate|reversed)$/],
  ["container", /^(list|dict|set|deque|bytearray|Sequence|Mapping|AbstractSet|MappingView|Collection)$/],
];

/** From the least that can go wrong to the most. */
const ORDER: readonly Nature[] = ["number", "constant", "frozen", "container", "object", "iterator"];

function natureOfValue(value: Value): Nature {
  if (value.kind !== "instance") return value.kind === "super" ? "object" : "constant";
  const names = value.cls.mro.filter(({ isProject }) => !isProject).map(({ name }) => name);
  const nature = NATURES.find(([, pattern]) => names.some((name) => pattern.test(name)))?.[0];
  if (nature) return nature;
  if (!value.cls.isProject && /^(object|Iterable|Any)$/.test(value.cls.name)) return "unknown";
  return "object";
}

/** The worst among the types that it is known to have. That it may have others too does not count. */
export function natureOf(snapshot: Snapshot, node: Expression): Nature {
  if (node.kind === "GeneratorExp") return "iterator";
  if (node.kind === "JoinedStr") return "constant";
  if (isPrivateContainer(node) || /^(List|Set|Dict)(Comp)?$/.test(node.kind)) return "container";
  const natures = typeOf(snapshot, node).values.map(natureOfValue);
  const worst = ORDER.findLast((nature) => natures.includes(nature)) ?? "unknown";
  return natures.includes("unknown") && isImmutable(worst) ? "unknown" : worst;
}

export function isImmutable(nature: Nature): boolean {
  return nature === "number" || nature === "constant" || nature === "frozen";
}

/** The classes that it is known to be an instance of. */
export function classesOf(snapshot: Snapshot, node: Expression): PyClass[] {
  return typeOf(snapshot, node).values.flatMap((value) => (value.kind === "instance" ? value.cls : []));
}

/** It is surely an instance of one of the library classes whose names match. */
export function isSurely(snapshot: Snapshot, node: Expression, names: RegExp): boolean {
  const { values, isOpen } = typeOf(snapshot, node);
  const fits = (value: Value) => value.kind === "instance" && !value.cls.isProject && names.test(value.cls.name);
  return !isOpen && values.length > 0 && values.every(fits);
}
