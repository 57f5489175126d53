/** What annotations declare. The types given here may hold type variables. */
import type { ClassDef, Expression, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { TYPING_ALIASES } from "../classes/bases.ts";
import { classOf, type PyClass } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { classMadeBy } from "../classes/synthetic.ts";
import { perSnapshot } from "../memo.ts";
import { builtinNamed, definitionsOf, entitiesAt } from "../modules/globals.ts";
import { lastName, quotedCodeOf } from "../scopes/annotations.ts";
import { Variable } from "../scopes/scope.ts";
import { variableOf } from "../scopes/variables.ts";
import { substitute, variablesIn } from "./generics.ts";
import { noneType, standardClass, standardInstance, typingName } from "./standard.ts";
import { isInStub, liveBindings, twinOf } from "./stubs.ts";
import { instanceOf, mapValues, NEVER, only, opened, shallow, type Type, UNKNOWN, union } from "./values.ts";

const DEEPEST = 60;
let depth = 0;

const tables = perSnapshot(() => new Map<Node, Type>());

/** The values that an annotation allows. An alias that holds itself is unknown there. */
export function declaredType(snapshot: Snapshot, node: Expression | undefined): Type {
  if (!node || depth > DEEPEST) return UNKNOWN;
  const table = tables(snapshot);
  let type = table.get(node);
  if (type) return type;
  table.set(node, UNKNOWN);
  depth++;
  try {
    type = evaluate(snapshot, node);
    return type;
  } finally {
    depth--;
    if (type) table.set(node, type);
    else table.delete(node);
  }
}

export function unquoted(node: Expression): Expression | undefined {
  return node.kind === "Constant" && node.type === "str" ? quotedCodeOf(node) : node;
}

export function subscriptItems(slice: Expression): readonly Expression[] {
  return slice.kind === "Tuple" ? slice.elts : [slice];
}

/** The operands of `a | b | c`. */
export function alternativesOf(node: Expression): Expression[] {
  const found: Expression[] = [];
  let rest = node;
  for (; rest.kind === "BinOp" && rest.op === "|"; rest = rest.left) found.push(rest.right);
  return [rest, ...found.reverse()];
}

function evaluate(snapshot: Snapshot, node: Expression): Type {
  switch (node.kind) {
    case "Constant":
      return node.type === "None" ? noneType(snapshot) : declaredType(snapshot, quotedCodeOf(node));
    case "BinOp":
      return node.op === "|" ? union(alternativesOf(node).map((each) => declaredType(snapshot, each))) : UNKNOWN;
    case "Subscript":
      return applied(snapshot, node.value, subscriptItems(node.slice));
    default:
      return applied(snapshot, node, undefined);
  }
}

/** The variables that `a` or `a.b` ends in, through imports and nested classes. It needs no inference. */
export function variablesNamedBy(snapshot: Snapshot, node: Expression): Variable[] {
  const entities = entitiesAt(snapshot, node);
  if (entities.length > 0) return definitionsOf(snapshot, entities).filter((each) => each instanceof Variable);
  if (node.kind === "Name") return [variableOf(node) ?? builtinNamed(snapshot, node.id) ?? []].flat();
  if (node.kind !== "Attribute") return [];
  return variablesNamedBy(snapshot, node.value)
    .flatMap(({ bindings }) => bindings.flatMap((each) => (each.node.kind === "ClassDef" ? each.node : [])))
    .flatMap((owner) => findMember(snapshot, classOf(snapshot, owner), node.attr.id)?.variable ?? []);
}

function applied(snapshot: Snapshot, head: Expression, items: readonly Expression[] | undefined): Type {
  const form = typingName(snapshot, head);
  const special = form === undefined ? undefined : specialForm(snapshot, form, items ?? []);
  if (special) return special;
  const alias = TYPING_ALIASES.get(form ?? "");
  if (alias) return appliedClass(snapshot, standardClass(snapshot, alias), items);
  const bindings = variablesNamedBy(snapshot, head).flatMap((variable) => liveBindings(snapshot, variable));
  const definitions = bindings.filter(({ kind }) => kind !== "import");
  return definitions.length > 0
    ? union(definitions.map(({ node }) => appliedDefinition(snapshot, node, items)))
    : UNKNOWN;
}

function specialForm(snapshot: Snapshot, form: string, items: readonly Expression[]): Type | undefined {
  const item = (index: number) => declaredType(snapshot, items[index]);
  switch (form) {
    case "Any":
    case "TypeAlias":
    case "Unpack":
    case "Concatenate":
      return UNKNOWN;
    case "NoReturn":
    case "Never":
      return NEVER;
    case "Self":
      return only({ kind: "variable", node: undefined });
    case "Optional":
      return union([item(0), noneType(snapshot)]);
    case "Union":
      return items.length > 0 ? union(items.map((_, index) => item(index))) : UNKNOWN;
    case "Annotated":
    case "ClassVar":
    case "Final":
    case "Required":
    case "NotRequired":
    case "ReadOnly":
      return item(0);
    case "TypeGuard":
    case "TypeIs":
      return standardInstance(snapshot, "bool");
    case "Callable": {
      const listed = items[0]?.kind === "List" ? items[0].elts : undefined;
      const parameters = listed?.map((each) => shallow(declaredType(snapshot, each)));
      return only({ kind: "callable", parameters, result: shallow(item(1)) });
    }
    case "Literal":
      return union(items.map((each) => literalType(snapshot, each)));
    default:
      return undefined;
  }
}

function literalType(snapshot: Snapshot, node: Expression): Type {
  if (node.kind === "UnaryOp") return literalType(snapshot, node.operand);
  if (node.kind === "Constant" && node.type !== "None") return instanceOf(standardClass(snapshot, node.type));
  const asEnumMember = node.kind === "Attribute" ? declaredType(snapshot, node.value) : UNKNOWN;
  return asEnumMember.isOpen ? declaredType(snapshot, node) : asEnumMember;
}

/** A class of one of the project's stubs stands for the class in the source. */
export function describedClass(snapshot: Snapshot, node: ClassDef): PyClass {
  const twin = isInStub(node) ? twinOf(snapshot, node) : undefined;
  return classOf(snapshot, twin?.kind === "ClassDef" ? twin : node);
}

function appliedDefinition(snapshot: Snapshot, node: Node, items: readonly Expression[] | undefined): Type {
  if (node.kind === "ClassDef") return appliedClass(snapshot, describedClass(snapshot, node), items);
  if (node.kind === "TypeParam") return only({ kind: "variable", node });
  if (node.kind !== "Assign" && node.kind !== "AnnAssign" && node.kind !== "TypeAlias") return UNKNOWN;
  const { value } = node;
  if (value?.kind === "Call") {
    const maker = lastName(value.func) ?? "";
    if (/^(TypeVar|ParamSpec|TypeVarTuple)$/.test(maker)) return only({ kind: "variable", node: value });
    return maker === "NewType" ? declaredType(snapshot, value.args[1]) : instanceOf(classMadeBy(snapshot, value));
  }
  const aliased = declaredType(snapshot, value);
  const parameters: readonly (Node | undefined)[] = node.kind === "TypeAlias" ? node.typeParams : variablesIn(aliased);
  if (parameters.length === 0) return aliased;
  return substitute(aliased, (variable) => declaredType(snapshot, items?.[parameters.indexOf(variable)]));
}

/** The classes of the instances that a type allows. */
export function classesOf(type: Type): Type {
  return mapValues(type, (value) => {
    if (value.kind === "variable") return only({ ...value, isClass: true });
    return value.kind === "instance"
      ? only({ kind: "class", cls: value.cls, isExact: value.isExact, args: value.args })
      : UNKNOWN;
  });
}

export function tupleOf(snapshot: Snapshot, items: readonly Type[]): Type {
  const cls = standardClass(snapshot, "tuple");
  return cls ? only({ kind: "instance", cls, isExact: false, items: items.map(shallow) }) : UNKNOWN;
}

function appliedClass(snapshot: Snapshot, cls: PyClass | undefined, items: readonly Expression[] | undefined): Type {
  const args = items?.map((each) => declaredType(snapshot, each));
  switch (cls?.standardName) {
    case "builtins.object":
      return UNKNOWN;
    case "types.ModuleType":
      return opened(instanceOf(cls));
    case "dataclasses.InitVar":
      return args?.[0] ?? UNKNOWN;
    case "builtins.type":
      return args?.[0]?.values.length ? classesOf(args[0]) : opened(instanceOf(cls));
    case "builtins.tuple": {
      const last = items?.at(-1);
      if (last?.kind === "Constant" && last.type === "Ellipsis") return instanceOf(cls, args?.slice(0, 1));
      const isVariadic = items?.some(
        (each) => each.kind === "Starred" || (each.kind === "Subscript" && lastName(each.value) === "Unpack"),
      );
      return args && !isVariadic ? tupleOf(snapshot, args) : instanceOf(cls);
    }
    default:
      return instanceOf(cls, args);
  }
}
