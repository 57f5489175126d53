/** What the expressions in a class's header stand for. */
import type { ClassDef, Expression } from "../../syntax/ast.ts";
import { contains } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { standardClass, typingName } from "../inference/standard.ts";
import { isInStub, liveBindings } from "../inference/stubs.ts";
import { typeOf } from "../inference/type-of.ts";
import { definitionsOf, entitiesAt } from "../modules/globals.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { Variable } from "../scopes/scope.ts";
import { classOf, type PyClass } from "./class.ts";

export interface Bases {
  readonly bases: readonly PyClass[];
  readonly expressions: ReadonlyMap<PyClass, Expression>;
  /** Those of `Generic`, `Protocol` and `TypedDict` that it lists. */
  readonly forms: readonly string[];
  readonly hasUnknownBase: boolean;
}

/** The classes that `typing` gives other names. */
export const TYPING_ALIASES: ReadonlyMap<string, string> = new Map([
  ["List", "list"],
  ["Dict", "dict"],
  ["Set", "set"],
  ["FrozenSet", "frozenset"],
  ["Tuple", "tuple"],
  ["Type", "type"],
  ["Text", "str"],
  ["LiteralString", "str"],
  ["DefaultDict", "collections.defaultdict"],
  ["OrderedDict", "collections.OrderedDict"],
  ["Counter", "collections.Counter"],
  ["ChainMap", "collections.ChainMap"],
  ["Deque", "collections.deque"],
  ["NamedTuple", "typing.NamedTuple"],
  ["TypedDict", "typing._TypedDict"],
]);

/** The class of a name that one `class` statement binds, which needs no inference. */
function plainClass(snapshot: Snapshot, node: Expression): PyClass | undefined {
  const [entity, ...others] = definitionsOf(snapshot, entitiesAt(snapshot, node));
  if (!(entity instanceof Variable) || others.length > 0) return undefined;
  const [binding, ...rest] = liveBindings(snapshot, entity);
  if (binding?.node.kind !== "ClassDef" || (rest.length > 0 && !isInStub(binding.node))) return undefined;
  return binding.node === node.parent && contains(binding.node, node) ? undefined : classOf(snapshot, binding.node);
}

function resolve(snapshot: Snapshot, node: Expression): { classes: PyClass[]; isOpen: boolean } {
  const alias = TYPING_ALIASES.get(typingName(snapshot, node) ?? "");
  const plain = alias ? standardClass(snapshot, alias) : plainClass(snapshot, node);
  if (plain) return { classes: [plain], isOpen: false };
  const { values, isOpen } = typeOf(snapshot, node);
  const classes = values.flatMap((value) => (value.kind === "class" ? value.cls : []));
  if (classes.length > 0 || node.kind !== "Call") return { classes, isOpen: isOpen || classes.length < values.length };
  // A call such as `with_metaclass(Meta, Base)` most likely makes a subclass of the classes that it is given.
  const given = [...node.args, ...node.keywords.map(({ value }) => value)].flatMap(
    (each) => plainClass(snapshot, each) ?? [],
  );
  return { classes: given.filter((cls) => !cls.inherits("builtins.type")), isOpen: true };
}

/** The classes that an expression may be. */
export function classesNamedBy(snapshot: Snapshot, node: Expression): PyClass[] {
  return resolve(snapshot, node).classes;
}

export function basesOf(snapshot: Snapshot, node: ClassDef): Bases {
  const expressions = new Map<PyClass, Expression>();
  const forms: string[] = [];
  let hasUnknownBase = false;
  for (const expression of node.bases) {
    const head = expression.kind === "Subscript" ? expression.value : expression;
    if (head.kind === "Name" && head.id === "object" && spelledName(snapshot, head) === "builtins.object") continue;
    const form = typingName(snapshot, head) ?? "";
    if (/^(Generic|Protocol|TypedDict)$/.test(form)) forms.push(form);
    if (form === "Generic" || form === "Protocol") continue;
    const { classes, isOpen } = form === "Any" ? { classes: [], isOpen: true } : resolve(snapshot, head);
    hasUnknownBase ||= isOpen;
    for (const cls of classes) if (cls.standardName !== "builtins.object") expressions.set(cls, expression);
  }
  return { bases: [...expressions.keys()], expressions, forms, hasUnknownBase };
}
