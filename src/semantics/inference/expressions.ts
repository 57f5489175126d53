/** The type of each kind of expression. */
import type { Attribute, BoolOp, Call, Expression } from "../../syntax/ast.ts";
import { argumentsAt } from "../calls/forwarding.ts";
import { callType } from "../calls/results.ts";
import { spelledResult } from "../calls/special.ts";
import { storedName } from "../scopes/variables.ts";
import { attributeOf } from "./attributes.ts";
import type { Context, Operand } from "./context.ts";
import { typeOfName, typeOfPath } from "./flow-types.ts";
import { awaited, delegatedResult } from "./iteration.ts";
import { falsy, truthy } from "./narrowing.ts";
import { binaryResult, comparisonResult, unaryResult } from "./operators.ts";
import { solve, unionOver } from "./solver.ts";
import { noneType, standardClass, standardInstance } from "./standard.ts";
import { subscriptResult } from "./subscripts.ts";
import { exactInstanceOf, only, opened, type Type, UNKNOWN, type Value } from "./values.ts";

/** The type of `node`, which is in the code that `context` runs. */
export function infer(context: Context, node: Expression): Type {
  if (node.kind !== "Constant") return solve(context.table, node, () => evaluate(context, node));
  if (node.type === "None") return noneType(context.snapshot);
  return node.type === "Ellipsis" ? UNKNOWN : standardInstance(context.snapshot, node.type);
}

export function operandType(operand: Operand): Type {
  return "node" in operand ? infer(operand.context, operand.node) : operand;
}

/** Like `mapValues`, for work that may be costly. */
export function overValues(type: Type, each: (value: Value) => Type): Type {
  return opened(unionOver(type.values, each), type.isOpen);
}

const DISPLAYED: Partial<Record<Expression["kind"], string>> = {
  List: "list",
  ListComp: "list",
  Set: "set",
  SetComp: "set",
  Dict: "dict",
  DictComp: "dict",
  Tuple: "tuple",
  GeneratorExp: "typing.Generator",
};

function evaluate(context: Context, node: Expression): Type {
  const { snapshot } = context;
  switch (node.kind) {
    case "Name":
      return typeOfName(context, node);
    case "Attribute":
      return typeOfPath(context, node, () => lookUp(context, node));
    case "Call":
      return resultOf(context, node);
    case "Subscript":
      return subscriptResult(context, node);
    case "BinOp":
      return binaryResult(context, node);
    case "UnaryOp":
      return unaryResult(context, node);
    case "Compare":
      return comparisonResult(context, node);
    case "BoolOp":
      return chosenBy(context, node);
    case "IfExp":
      return unionOver([node.body, node.orelse], (each) => infer(context, each));
    case "NamedExpr":
      return infer(context, node.value);
    case "Lambda":
      return only({ kind: "function", node, closure: context.invocation && context });
    case "Await":
      return awaited(context, infer(context, node.value));
    case "YieldFrom":
      return delegatedResult(context, infer(context, node.value));
    case "JoinedStr":
      return standardInstance(snapshot, "str");
    case "TemplateStr":
      return standardInstance(snapshot, "string.templatelib.Template");
    case "Slice":
      return standardInstance(snapshot, "slice");
    default: {
      const isAsync = node.kind === "GeneratorExp" && node.generators.some((each) => each.isAsync);
      const name = isAsync ? "typing.AsyncGenerator" : DISPLAYED[node.kind];
      return name ? exactInstanceOf(standardClass(snapshot, name), { node, context }) : UNKNOWN;
    }
  }
}

function lookUp(context: Context, node: Attribute): Type {
  const name = storedName(node.attr);
  return overValues(infer(context, node.value), (value) => attributeOf(context, value, name));
}

function resultOf(context: Context, call: Call): Type {
  return spelledResult(context, call) ?? callType(infer(context, call.func), argumentsAt(context, call));
}

function chosenBy(context: Context, { op, values }: BoolOp): Type {
  return unionOver(values, (each) => {
    const type = infer(context, each);
    return each === values.at(-1) ? type : op === "or" ? truthy(type) : falsy(context.snapshot, type);
  });
}
