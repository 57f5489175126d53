/** Names in the fields of `str.format` and `%`, which Python looks up: `"{0.name}"`, and `"%(name)s" % locals()`. */
import type { Constant, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf } from "../scopes/scope.ts";
import { resolveAttribute } from "./attributes.ts";
import { type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";

/** What the word at `offset` of the file stands for, if it is in a field of this format. */
export function resolveInFormat(
  snapshot: Snapshot,
  string: Constant,
  offset: number,
  name: string,
): Resolution | undefined {
  const { parent } = string;
  const call =
    parent.kind === "Attribute" && /^format(_map)?$/.test(parent.attr.id) && parent.parent.kind === "Call"
      ? parent.parent
      : undefined;
  const isPercent = parent.kind === "BinOp" && parent.op === "%" && parent.left === string;
  if (!call && !isPercent) return undefined;
  const before = fileOf(string)
    .text.slice(string.start, offset)
    .replaceAll(isPercent ? "%%" : "{{", "");
  const field = isPercent ? /%\(()()$/.exec(before) : /\{(?:(\w*)(\.))?$/.exec(before);
  // Further along, as in `{0.owner.name}` or `{jobs[0].name}`, the object is not followed.
  if (!field) return call && /\{\w*(\.\w+|\[[^\]]*\])+\.$/.test(before) ? UNKNOWN : undefined;
  const [, key = "", dot] = field;
  if (call && dot) {
    const position = key === "" ? before.split(/\{[.[!:}]/).length - 2 : Number(key);
    const argument = call.args[position] ?? call.keywords.find((each) => each.name?.id === key)?.value;
    return argument && argument.kind !== "Starred" ? resolveAttribute(snapshot, argument, name) : undefined;
  }
  const mappings = isPercent
    ? [parent.right]
    : [...(call?.args ?? []), ...(call?.keywords.filter((each) => !each.name).map(({ value }) => value) ?? [])];
  return mappings.map((mapping) => inNamespace(snapshot, mapping, name)).find(Boolean);
}

function inNamespace(snapshot: Snapshot, mapping: Expression, name: string): Resolution | undefined {
  if (mapping.kind === "Attribute" && mapping.attr.id === "__dict__")
    return resolveAttribute(snapshot, mapping.value, name);
  const callee = mapping.kind === "Call" ? lastName(mapping.func) : undefined;
  if (mapping.kind !== "Call" || !/^(locals|globals|vars)$/.test(callee ?? "")) return undefined;
  if (mapping.args[0]) return resolveAttribute(snapshot, mapping.args[0], name);
  const variable = (callee === "globals" ? scopeOf(mapping).module : scopeOf(mapping)).lookup(name);
  return variable && resolvedTo(snapshot, [variable]);
}
