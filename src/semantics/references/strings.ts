/** Strings that Python, or a well-known tool, will look up as a name. */

import type { Call, Constant, Dict, Expression, Node } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { enclosing, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { bindArguments } from "../calls/arguments.ts";
import { callTargets } from "../calls/targets.ts";
import { classOf } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { recordKind } from "../classes/records.ts";
import { classMadeBy, madeFields } from "../classes/synthetic.ts";
import { typeOf } from "../inference/type-of.ts";
import { dunderAllOf } from "../modules/dunder-all.ts";
import { globalsNamed, moduleAttribute } from "../modules/globals.ts";
import { moduleAt } from "../modules/module.ts";
import { lastName, quotedCodeOf } from "../scopes/annotations.ts";
import { scopeOf } from "../scopes/scope.ts";
import { tokensOf, variableOf } from "../scopes/variables.ts";
import { resolveAttribute } from "./attributes.ts";
import { KeywordResolver } from "./keywords.ts";
import { isProjectClass, merged, NOTHING, type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";
import { pathParts, resolveInPath, resolvePath } from "./paths.ts";
import { parametrizedBy } from "./pytest.ts";
import { readsLike } from "./unpacking.ts";

export { pathParts, resolvePath };

const BY_ATTRIBUTE = /^(getattr|setattr|hasattr|delattr|__setattr__|__getattribute__|__delattr__|getattr_static)$/;
const BY_KEY = /^(get|pop|setdefault|__getitem__|__contains__)$/;
const NAMES_ITSELF = /^(TypeVar|ParamSpec|TypeVarTuple|NewType|namedtuple|NamedTuple|TypedDict|(Int|Str)?(Enum|Flag))$/;

function callTaking(string: Constant, index: number): Call | undefined {
  const { parent } = string;
  return parent.kind === "Call" && parent.args[index] === string ? parent : undefined;
}

/** The mapping in which `key` is looked up: by subscript, by `in`, or by `get` and its kin. */
function mappingOf(key: Constant): Expression | undefined {
  const { parent } = key;
  if (parent.kind === "Subscript" && parent.slice === key) return parent.value;
  if (parent.kind === "Compare" && parent.left === key && parent.ops[0]?.endsWith("in")) return parent.comparators[0];
  const func = callTaking(key, 0)?.func;
  return func?.kind === "Attribute" && BY_KEY.test(func.attr.id) ? func.value : undefined;
}

/** The object whose attribute the string names, as in `getattr(object, "name")` or `object.__dict__["name"]`. */
export function receiverOfString(string: Constant): Expression | undefined {
  const second = callTaking(string, 1);
  const callee = lastName(second?.func) ?? "";
  const patches = second?.func.kind === "Attribute" && callee === "object" && lastName(second.func.value) === "patch";
  const { parent } = string;
  if (parent.kind === "Keyword" && parent.name?.id === "attribute" && parent.parent.kind === "Call") {
    const { func, args, keywords } = parent.parent;
    if (lastName(func) === "object") return args[0] ?? keywords.find(({ name }) => name?.id === "target")?.value;
  }
  if (second && (BY_ATTRIBUTE.test(callee) || patches || callee === "spy")) return second.args[0];
  const method = callTaking(string, 0)?.func;
  if (method?.kind === "Attribute" && /^__(setattr|getattribute|delattr)__$/.test(method.attr.id)) return method.value;
  const mapping = mappingOf(string);
  if (mapping?.kind === "Attribute" && mapping.attr.id === "__dict__") return mapping.value;
  return mapping?.kind === "Call" && /^(vars|dir)$/.test(lastName(mapping.func) ?? "") ? mapping.args[0] : undefined;
}

function assignedName(string: Constant): Expression | undefined {
  const statement = statementOf(string);
  return statement?.kind === "Assign"
    ? statement.targets[0]
    : statement?.kind === "AnnAssign" || statement?.kind === "AugAssign"
      ? statement.target
      : undefined;
}

/** What `name`, which is the whole of `string`, is looked up as. Undefined for a string that is only data. */
function resolveWholeString(snapshot: Snapshot, string: Constant, name: string): Resolution | undefined {
  const file = fileOf(string);
  if (dunderAllOf(file)?.entries.includes(string)) {
    const own = globalsNamed(snapshot, file, name);
    return resolvedTo(snapshot, own.length > 0 ? own : moduleAttribute(snapshot, moduleAt(snapshot, file.path), name));
  }
  const target = assignedName(string);
  const owner = scopeOf(string).node;
  if (owner.kind === "ClassDef" && /^__(slots|match_args)__$/.test(lastName(target) ?? "")) {
    const member = findMember(snapshot, classOf(snapshot, owner), mangle(name, owner.name.id));
    return member && { parts: [member], isOpen: false };
  }
  const callee = lastName(callTaking(string, 0)?.func) ?? "";
  const named =
    target?.kind === "Name" && target.id === name && NAMES_ITSELF.test(callee) ? variableOf(target) : undefined;
  if (named) return resolvedTo(snapshot, [named]);
  const receiver = receiverOfString(string);
  if (receiver) return resolveAttribute(snapshot, receiver, name);
  if (callee === "methodcaller" || (string.parent.kind === "Call" && lastName(string.parent.func) === "attrgetter"))
    return UNKNOWN;
  return resolveKey(snapshot, string, name);
}

function resolveKey(snapshot: Snapshot, key: Constant, name: string): Resolution | undefined {
  const { parent } = key;
  const mapping = mappingOf(key);
  if (mapping?.kind === "Call" && lastName(mapping.func) === "globals")
    return resolvedTo(snapshot, globalsNamed(snapshot, fileOf(key), name));
  const display =
    parent.kind === "DictEntry" && parent.key === key && parent.parent.kind === "Dict" ? parent.parent : undefined;
  const holder = mapping?.kind === "Name" ? variableOf(mapping) : undefined;
  const uses = display ? [display] : mapping ? readsLike(mapping) : [];
  const resolver = new KeywordResolver(snapshot, name);
  const passed = merged([resolver.inMapping(uses), holder ? resolver.inOverridden(holder) : NOTHING]);
  const values = mapping
    ? typeOf(snapshot, mapping).values
    : display
      ? expectedOf(snapshot, display).flatMap((each) => typeOf(snapshot, each).values)
      : [];
  const fields = values.flatMap((value) => {
    if ((value.kind !== "instance" && value.kind !== "class") || !isProjectClass(snapshot, value.cls)) return [];
    const isEnum = value.kind === "class" && mapping && value.cls.mro.some((cls) => cls.name === "Enum");
    return isEnum || recordKind(snapshot, value.cls) === "typeddict"
      ? (findMember(snapshot, value.cls, name) ?? [])
      : [];
  });
  const found = merged([passed, { parts: fields, isOpen: false }]);
  return found.parts.length > 0 ? { ...found, isOpen: false } : undefined;
}

/** The names in the annotation that says what a dict display is: of its variable, its parameter or the result. */
function expectedOf(snapshot: Snapshot, display: Dict): Expression[] {
  let node: Node = display;
  while (/^(List|Tuple|ListComp|GeneratorExp|IfExp|Keyword)$/.test(node.parent?.kind ?? "") && node.parent)
    node = node.parent;
  const { parent } = node;
  let annotations: (Expression | undefined)[] = [];
  if (parent?.kind === "AnnAssign" || parent?.kind === "Parameter") annotations = [parent.annotation];
  else if (parent?.kind === "Return" || parent?.kind === "Yield")
    annotations = [enclosing(parent, "FunctionDef")?.returns];
  else if (parent?.kind === "Assign" && parent.targets[0]?.kind === "Name") {
    annotations =
      variableOf(parent.targets[0])?.bindings.map(({ node }) => ("annotation" in node ? node.annotation : undefined)) ??
      [];
  } else if (parent?.kind === "Call") {
    annotations = callTargets(snapshot, parent).targets.map(
      ({ function: fn, skipped }) =>
        [...bindArguments(fn.params, parent, skipped).given].find(([, argument]) => argument === node)?.[0].annotation,
    );
    if (lastName(parent.func) === "cast") annotations = [parent.args[0]];
  }
  return annotations.flatMap(namesInType);
}

function namesInType(type: Expression | undefined): Expression[] {
  if (type?.kind === "Constant") return namesInType(quotedCodeOf(type));
  if (type?.kind === "Subscript") return [type.value, ...namesInType(type.slice)];
  if (type?.kind === "BinOp") return [type.left, type.right].flatMap(namesInType);
  if (type?.kind === "Tuple") return type.elts.flatMap(namesInType);
  return type ? [type] : [];
}

/** The field that the string gives to `namedtuple` or its kin, directly or through a variable. */
function madeField(snapshot: Snapshot, string: Constant, name: string): Resolution | undefined {
  const target = assignedName(string);
  const holder = target?.kind === "Name" && !enclosing(string, "Call") ? variableOf(target) : undefined;
  for (const call of [string, ...(holder ? tokensOf(holder) : [])].flatMap((node) => enclosing(node, "Call") ?? [])) {
    const isListed =
      NAMES_ITSELF.test(lastName(call.func) ?? "") &&
      madeFields(call)?.some((field) => field.node === string && field.name === name);
    const cls = isListed ? classMadeBy(snapshot, call) : undefined;
    const member = cls && findMember(snapshot, cls, name);
    if (member) return { parts: [member], isOpen: false };
  }
  return undefined;
}

/** What the word at `index` of the string's value is looked up as. Undefined where it is only data. */
export function resolveInString(
  snapshot: Snapshot,
  string: Constant,
  index: number,
  name: string,
): Resolution | undefined {
  return (
    resolveInPath(snapshot, string, index + name.length, lastName(mappingOf(string)) === "modules") ??
    madeField(snapshot, string, name) ??
    parametrizedBy(snapshot, string, name) ??
    (string.value === name ? resolveWholeString(snapshot, string, name) : inAttributePath(string))
  );
}

/** As in `attrgetter("owner.name")`. */
function inAttributePath({ parent, value }: Constant): Resolution | undefined {
  return parent.kind === "Call" && lastName(parent.func) === "attrgetter" && pathParts(value) ? UNKNOWN : undefined;
}
