/** What an object holds: the type arguments of a container, a generator or any other generic class. */
import type { Expression } from "../../syntax/ast.ts";
import { returnedType, yieldedType } from "../calls/bodies.ts";
import { constructedArgument } from "../calls/constructors.ts";
import type { PyClass } from "../classes/class.ts";
import { recordFields } from "../classes/records.ts";
import { memberType } from "./attributes.ts";
import type { Context, Operand } from "./context.ts";
import { declaredType } from "./declared.ts";
import { infer, operandType, overValues } from "./expressions.ts";
import { addedLater } from "./fills.ts";
import { asBase, substitute, typeParametersOf } from "./generics.ts";
import { iterated } from "./iteration.ts";
import { AFTERTHOUGHT, solve, sparingly, unionOver } from "./solver.ts";
import { type Instance, idOf, type Origin, type Type, UNKNOWN, union } from "./values.ts";

/** The items of a tuple whose length is known. */
export function itemsOf(context: Context, value: Instance): readonly Operand[] | undefined {
  const { cls, items, origin } = value;
  if (items) return items;
  if (origin?.node.kind === "Tuple") {
    const { elts } = origin.node;
    return elts.some(({ kind }) => kind === "Starred")
      ? undefined
      : elts.map((node) => ({ node, context: origin.context }));
  }
  if (cls.inherits("typing.NamedTuple"))
    return recordFields(context.snapshot, cls).map((field) => memberType(context, value, field) ?? UNKNOWN);
  const base = cls.bases.find((each) => each.standardName === "builtins.tuple");
  const [declared] = base ? declaredType(context.snapshot, cls.baseExpression(base)).values : [];
  return declared?.kind === "instance" ? declared.items?.map((item) => substitute(item, () => UNKNOWN)) : undefined;
}

/** The type argument at `index` of the value's own class. */
function ownArgument(value: Instance, index: number): Type {
  const { args, items, origin, cls } = value;
  if (args) return args[index] ?? UNKNOWN;
  if (items) return union(items);
  if (!origin) return UNKNOWN;
  return solve(origin.context.table, `${idOf(origin.node)} ${idOf(cls)} ${index}`, () => {
    const first = sparingly(() => initialArgument(value, origin, index));
    return union([first, sparingly(() => addedLater(value, index), first.isOpen ? AFTERTHOUGHT : 1)]);
  });
}

/** The type argument at `index` of `value` as an instance of `base`. */
export function argumentAs(context: Context, value: Instance, base: PyClass, index: number): Type {
  const { snapshot } = context;
  const items = value.cls.isStandard || !base.isStandard ? undefined : itemsOf(context, value);
  if (items) return unionOver(items, operandType);
  const parameters = typeParametersOf(snapshot, value.cls);
  const inherited = asBase(snapshot, value.cls, base)[index] ?? UNKNOWN;
  return substitute(inherited, (variable) => ownArgument(value, parameters.indexOf(variable)));
}

/** The keys (0) or the values (1) of a mapping. */
export function mappingPart(context: Context, type: Type, index: number): Type {
  return overValues(type, (value) => {
    const base = value.kind === "instance" && value.cls.mro.find((each) => each.standardName === "typing.Mapping");
    return base ? argumentAs(context, value, base, index) : UNKNOWN;
  });
}

function initialArgument(value: Instance, { node, context, args }: Origin, index: number): Type {
  if (args) return constructedArgument(value, args, index);
  const element = (each: Expression) =>
    each.kind === "Starred" ? iterated(context, infer(context, each.value)) : infer(context, each);
  switch (node.kind) {
    case "List":
    case "Set":
    case "Tuple":
      return unionOver(node.elts, element);
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return index === 0 ? infer(context, node.elt) : UNKNOWN;
    case "DictComp":
      return infer(context, index === 0 ? node.key : node.value);
    case "Dict":
      return unionOver(node.entries, (entry) =>
        entry.key
          ? infer(context, index === 0 ? entry.key : entry.value)
          : mappingPart(context, infer(context, entry.value), index),
      );
    case "FunctionDef":
      return index === 0 ? yieldedType(context, node) : index === 2 ? returnedType(context, node) : UNKNOWN;
    default:
      return UNKNOWN;
  }
}
