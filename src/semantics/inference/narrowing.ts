/** What the outcome of a test tells about the type of its subject. */
import type { Call, Compare, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import type { PyClass } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import type { Context } from "./context.ts";
import { alternativesOf, classesOf, declaredType, unquoted, variablesNamedBy } from "./declared.ts";
import { infer } from "./expressions.ts";
import { variablesIn } from "./generics.ts";
import { noneType } from "./standard.ts";
import { conforms } from "./unify.ts";
import {
  filterValues,
  instanceOf,
  isNever,
  isNone,
  mapValues,
  NEVER,
  only,
  opened,
  type Type,
  union,
  type Value,
} from "./values.ts";
import { instancesOf } from "./variables.ts";

/** The `x` of `type(x)` or `x.__class__`. */
function classSubject(node: Expression): Expression | undefined {
  if (node.kind === "Attribute") return node.attr.id === "__class__" ? node.value : undefined;
  return node.kind === "Call" && lastName(node.func) === "type" && node.args.length === 1 ? node.args[0] : undefined;
}

function isNoneLiteral(node: Expression | undefined): boolean {
  return node?.kind === "Constant" && node.type === "None";
}

/** The expression that a test may tell something about. */
export function subjectOf(test: Expression): Expression | undefined {
  if (test.kind === "Call")
    return /^(len|hasattr|callable|any|all)$/.test(lastName(test.func) ?? "") ? undefined : test.args[0];
  if (test.kind !== "Compare") return test;
  if (test.ops.length !== 1 || !/^(is|is not|==|!=)$/.test(test.ops[0] ?? "")) return undefined;
  return isNoneLiteral(test.comparators[0]) ? test.left : classSubject(test.left);
}

export function truthy(type: Type): Type {
  return filterValues(type, (value) => !isNone(value));
}

export function falsy(snapshot: Snapshot, type: Type): Type {
  return filterValues(type, (value) => {
    if (value.kind !== "instance" || !value.isExact || value.cls.isStandard || value.cls.hasUnknownBase) return true;
    return Boolean(findMember(snapshot, value.cls, "__bool__") ?? findMember(snapshot, value.cls, "__len__"));
  });
}

export function narrowedToNone({ snapshot }: Context, type: Type, isIt: boolean): Type {
  if (!isIt) return truthy(type);
  // Code that tests a declared value for `None` knows better than its annotation.
  const mayBe = type.isOpen || type.values.some((each) => isNone(each) || (each.kind === "instance" && !each.isExact));
  return mayBe ? noneType(snapshot) : NEVER;
}

/** Its instances need not inherit from it. */
function isLoose(cls: PyClass): boolean {
  return (
    cls.isProtocol ||
    (/^(typing|numbers|_collections_abc|os|io|types)\./.test(cls.standardName) && cls.name !== "NoneType")
  );
}

function mayBeInstance(snapshot: Snapshot, value: Value, cls: PyClass): boolean {
  if (conforms(snapshot, value, cls)) return true;
  if (value.kind !== "instance")
    return cls.isStandard ? !/^builtins\.(?!object|type)/.test(cls.standardName) : value.kind === "callable";
  return (
    value.cls.hasUnknownBase ||
    (isLoose(cls) && !cls.isProtocol && !isNone(value) && /^(numbers|io)\./.test(cls.standardName))
  );
}

/** `wanted` holds an instance of each class in the test. */
export function narrowedToInstances({ snapshot }: Context, type: Type, wanted: Type, isIt: boolean): Type {
  const classes = wanted.values.flatMap((each) => (each.kind === "instance" ? [each] : []));
  if (!isIt) return filterValues(type, (value) => !classes.some(({ cls }) => conforms(snapshot, value, cls)));
  if (isNever(type)) return type;
  const parts = classes.map((instance) => {
    const { cls } = instance;
    const kept = type.values.filter((value) => mayBeInstance(snapshot, value, cls));
    const mayBeSubclass = type.values.some(
      (value) =>
        "isExact" in value &&
        !value.isExact &&
        !isNone(value) &&
        !kept.includes(value) &&
        (cls.isSubclassOf(value.cls) || value.cls.isProtocol || kept.length === 0),
    );
    const rest = type.isOpen || mayBeSubclass ? opened(only(instance), type.isOpen && isLoose(cls)) : NEVER;
    return union([{ values: kept, isOpen: false }, rest]);
  });
  return union([...parts, wanted.isOpen ? opened(type) : NEVER]);
}

/** The classes that a test names. One that only may be a class rules nothing out, so a false outcome leaves it out. */
export function testedInstances(context: Context, node: Expression, outcome: boolean): Type {
  const parts = node.kind === "Tuple" ? node.elts : alternativesOf(node);
  if (parts[0] !== node) return union(parts.map((each) => testedInstances(context, each, outcome)));
  if (isNoneLiteral(node)) return noneType(context.snapshot);
  const type = infer(context, node);
  const [first, ...others] = type.values;
  const isSure = !type.isOpen && others.length === 0 && first?.kind === "class" && first.isExact;
  return outcome || isSure ? instancesOf(context, type) : NEVER;
}

function narrowedByCall(context: Context, type: Type, test: Call, outcome: boolean): Type {
  const { func } = test;
  const [, classes] = test.args;
  if (func.kind === "Name" && classes && !variableOf(func)) {
    if (func.id === "isinstance")
      return narrowedToInstances(context, type, testedInstances(context, classes, outcome), outcome);
    if (func.id !== "issubclass" || !outcome) return type;
    const instances = mapValues(type, (value) =>
      value.kind === "class" ? only({ ...value, kind: "instance" }) : opened(NEVER),
    );
    return classesOf(narrowedToInstances(context, instances, testedInstances(context, classes, true), true));
  }
  const guard = variablesNamedBy(context.snapshot, func)[0]?.bindings.at(-1)?.node;
  const returns = guard?.kind === "FunctionDef" && guard.returns ? unquoted(guard.returns) : undefined;
  if (returns?.kind !== "Subscript") return type;
  const form = lastName(returns.value);
  if (form !== "TypeIs" && (form !== "TypeGuard" || !outcome)) return type;
  const guarded = declaredType(context.snapshot, returns.slice);
  if (guarded.isOpen || variablesIn(guarded).length > 0 || guarded.values.some(({ kind }) => kind !== "instance"))
    return type;
  return form === "TypeIs" ? narrowedToInstances(context, type, guarded, outcome) : guarded;
}

function narrowedByComparison(
  context: Context,
  type: Type,
  { ops: [op], comparators: [right] }: Compare,
  outcome: boolean,
): Type {
  const isSame = (op === "is" || op === "==") === outcome;
  if (isNoneLiteral(right)) return narrowedToNone(context, type, isSame);
  if (!isSame || !right) return type;
  const wanted = mapValues(infer(context, right), (value) =>
    instanceOf(value.kind === "class" ? value.cls : undefined),
  );
  return narrowedToInstances(context, type, wanted, true);
}

/** The type of the subject of `test`, which was `type`, once the test has had that outcome. */
export function narrowedByTest(context: Context, type: Type, test: Expression, outcome: boolean): Type {
  if (test.kind === "Call") return narrowedByCall(context, type, test, outcome);
  if (test.kind === "Compare") return narrowedByComparison(context, type, test, outcome);
  return outcome ? truthy(type) : falsy(context.snapshot, type);
}
