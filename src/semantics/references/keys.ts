/** Strings that are keys of a mapping: keywords on their way to a call, fields of a typed dict, members of an enum. */
import type { Call, Constant, Dict, Expression, Node } from "../../syntax/ast.ts";
import { enclosing } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { bindArguments } from "../calls/arguments.ts";
import { callTargets } from "../calls/targets.ts";
import { findMember } from "../classes/members.ts";
import { recordKind } from "../classes/records.ts";
import { typeOf } from "../inference/type-of.ts";
import { globalsNamed } from "../modules/globals.ts";
import { lastName, quotedCodeOf } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import { KeywordResolver } from "./keywords.ts";
import { isProjectClass, merged, NOTHING, type Resolution, resolvedTo } from "./parts.ts";
import { readsLike } from "./unpacking.ts";

const BY_KEY = /^(get|pop|setdefault|__getitem__|__contains__)$/;

/** The call that has the string as its argument at `index`. */
export function callTaking(string: Constant, index: number): Call | undefined {
  const { parent } = string;
  return parent.kind === "Call" && parent.args[index] === string ? parent : undefined;
}

/** The mapping in which `key` is looked up: by subscript, by `in`, or by `get` and its kin. */
export function mappingOf(key: Constant): Expression | undefined {
  const { parent } = key;
  if (parent.kind === "Subscript" && parent.slice === key) return parent.value;
  if (parent.kind === "Compare" && parent.left === key && parent.ops[0]?.endsWith("in")) return parent.comparators[0];
  const func = callTaking(key, 0)?.func;
  return func?.kind === "Attribute" && BY_KEY.test(func.attr.id) ? func.value : undefined;
}

/** Undefined for a string that is no such key. */
export function resolveKey(snapshot: Snapshot, key: Constant, name: string): Resolution | undefined {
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
