/** Strings that Python, or a well-known tool, will look up as a name. */

import type { Constant, Expression } from "../../syntax/ast.ts";
import { mangle } from "../../syntax/names.ts";
import { enclosing, statementOf } from "../../syntax/walk.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { classMadeBy, madeFields } from "../classes/synthetic.ts";
import { dunderAllOf } from "../modules/dunder-all.ts";
import { globalsNamed, moduleAttribute } from "../modules/globals.ts";
import { moduleAt } from "../modules/module.ts";
import { lastName } from "../scopes/annotations.ts";
import { scopeOf } from "../scopes/scope.ts";
import { tokensOf, variableOf } from "../scopes/variables.ts";
import { resolveAttribute } from "./attributes.ts";
import { callTaking, mappingOf, resolveKey } from "./keys.ts";
import { type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";
import { pathParts, resolveInPath, resolvePath } from "./paths.ts";
import { parametrizedBy } from "./pytest.ts";

export { pathParts, resolvePath };

const BY_ATTRIBUTE = /^(getattr|setattr|hasattr|delattr|__setattr__|__getattribute__|__delattr__|getattr_static)$/;
const NAMES_ITSELF = /^(TypeVar|ParamSpec|TypeVarTuple|NewType|namedtuple|NamedTuple|TypedDict|(Int|Str)?(Enum|Flag))$/;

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
