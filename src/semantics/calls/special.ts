/** Calls of the standard library whose results its stubs can't state. */
import type { Call, Expression } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { classMadeBy } from "../classes/synthetic.ts";
import { attributeOf } from "../inference/attributes.ts";
import { type Arguments, argumentsOf, type Context, type Operand } from "../inference/context.ts";
import { classesOf, declaredType } from "../inference/declared.ts";
import { infer, operandType, overValues } from "../inference/expressions.ts";
import { noneType, standardClass, standardModuleOf, typingName } from "../inference/standard.ts";
import { keyType } from "../inference/subscripts.ts";
import {
  type ClassValue,
  type FunctionValue,
  instanceOf,
  mapValues,
  NEVER,
  only,
  type Type,
  UNKNOWN,
  union,
} from "../inference/values.ts";
import { bindingType, concrete } from "../inference/variables.ts";
import { findModule, findRelative } from "../modules/resolution.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";

function superOf(context: Context, call: Call): Type {
  const [named, object] = call.args;
  const method = enclosing(call, "FunctionDef");
  const owner = enclosing(call, "ClassDef");
  const first = method?.params.items[0];
  const binding = first && variableOf(first.name)?.bindings[0];
  const receivers = object ? infer(context, object) : binding ? bindingType(context, binding) : UNKNOWN;
  const own = owner ? only({ kind: "class", cls: classOf(context.snapshot, owner), isExact: true }) : UNKNOWN;
  return mapValues(named ? infer(context, named) : own, (start) => {
    if (start.kind !== "class") return UNKNOWN;
    const known = receivers.values.filter((each) => "cls" in each && each.cls.isSubclassOf(start.cls));
    const usual = { kind: "instance", cls: start.cls, isExact: false } as const;
    const all = receivers.isOpen || known.length < receivers.values.length ? [...known, usual] : known;
    return { values: all.map((receiver) => ({ kind: "super", after: start.cls, receiver })), isOpen: false };
  });
}

/** The result of a call that is known by how it is written, so that no stub is read for it. */
export function spelledResult(context: Context, call: Call): Type | undefined {
  const { snapshot } = context;
  const { func, args } = call;
  const [first, second] = args;
  const isBuiltin = func.kind === "Name" && !variableOf(func);
  const name = lastName(func) ?? "";
  if (isBuiltin && name === "super") return superOf(context, call);
  if (isBuiltin && name === "type" && first && !second) {
    const classes = classesOf(infer(context, first));
    return classes.values.length > 0 || !classes.isOpen
      ? classes
      : union([classes, instanceOf(standardClass(snapshot, "type"))]);
  }
  if (name === "cast" && typingName(snapshot, func) === "cast")
    return concrete(context, declaredType(snapshot, first), call);
  if (name === "importorskip") return importedModule(argumentsOf(context, call), false);
  if (name === "NewType" && second)
    return only({ kind: "callable", result: concrete(context, declaredType(snapshot, second), call) });
  const cls = /^(namedtuple|NamedTuple|TypedDict|\w*Enum|\w*Flag)$/.test(name)
    ? classMadeBy(snapshot, call)
    : undefined;
  return cls && only({ kind: "class", cls, isExact: true });
}

function nodeOf(operand: Operand | undefined): Expression | undefined {
  return operand && "node" in operand ? operand.node : undefined;
}

function stringOf(operand: Operand | undefined): string | undefined {
  const node = nodeOf(operand);
  return node?.kind === "Constant" && node.type === "str" ? node.value : undefined;
}

function importedModule(
  { context: { snapshot }, positional: [name, anchor], keywords, call }: Arguments,
  isTop: boolean,
): Type {
  const [, dots = "", dotted = ""] = /^(\.*)(.*)$/.exec(stringOf(name) ?? "") ?? [];
  if (!call || dotted === "") return UNKNOWN;
  const { path } = fileOf(call);
  const parts = dotted.split(".");
  const base = stringOf(anchor ?? keywords.get("package"))?.split(".") ?? [];
  const absolute = dots === "" ? parts : [...base.slice(0, base.length + 1 - dots.length), ...parts];
  const module =
    dots !== "" && base.length === 0
      ? findRelative(snapshot, dots.length, parts, path)
      : findModule(snapshot, isTop ? absolute.slice(0, 1) : absolute, path);
  return module ? only({ kind: "module", module }) : UNKNOWN;
}

export function specialResult({ node, receiver }: FunctionValue, args: Arguments): Type | undefined {
  if (node.kind === "Lambda") return undefined;
  const { context, positional } = args;
  const [first, second, third] = positional;
  const name = node.name.id;
  if (
    !/^(getattr|import_module|__import__|__subclasses__|get|pop|setdefault)$/.test(name) ||
    !standardModuleOf(context.snapshot, node)
  )
    return undefined;
  if (name === "import_module") return importedModule(args, false);
  if (name === "__subclasses__" && receiver?.kind === "class")
    return instanceOf(standardClass(context.snapshot, "list"), [only({ ...receiver, isExact: false })]);
  if (name === "__import__") return positional.length + args.keywords.size === 1 ? importedModule(args, true) : UNKNOWN;
  if (name === "getattr" && first) {
    const attribute = stringOf(second);
    const found =
      attribute === undefined
        ? UNKNOWN
        : overValues(operandType(first), (value) => attributeOf(context, value, attribute));
    return union([found, third ? operandType(third) : NEVER]);
  }
  if (receiver?.kind !== "instance" || !receiver.cls.isTypedDict) return undefined;
  return union([keyType(context, receiver, nodeOf(first)), second ? operandType(second) : noneType(context.snapshot)]);
}

export function specialObject({ cls }: ClassValue, args: Arguments): Type | undefined {
  const [first, ...rest] = args.positional;
  if (cls.standardName === "builtins.type") return first && rest.length === 0 ? classesOf(operandType(first)) : UNKNOWN;
  if (cls.standardName === "builtins.super") return UNKNOWN;
  if (cls.standardName !== "functools.partial" || !first) return undefined;
  return only({
    kind: "partial",
    callee: operandType(first),
    args: { ...args, key: `${args.key}-`, positional: rest },
  });
}
