/** Dotted paths in strings that a well-known function imports or patches, whole or built from pieces. */
import type { Call, Constant, Expression, JoinedStr, Node } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf } from "../../workspace/source-file.ts";
import { classOf } from "../classes/class.ts";
import { findMember } from "../classes/members.ts";
import { definitionsOf } from "../modules/globals.ts";
import { PyModule } from "../modules/module.ts";
import { entitiesAtPath } from "../modules/qualified-names.ts";
import { findModule, findRelative, moduleName } from "../modules/resolution.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import { NOTHING, type Resolution, resolvedTo, UNKNOWN } from "./parts.ts";

const TAKES_MODULE = /^(import_module|__import__|find_spec|importorskip|run_module|get_data|files)$/;
const TAKES_PATH = /^(patch|setattr|delattr|resolve_name|import_string|locate)$/;

interface PathArgument {
  readonly call: Call;
  /** What comes before the string's own text. Undefined if that can't be told. */
  readonly prefix: string | undefined;
  /** More pieces follow the string. */
  readonly goesOn: boolean;
}

function piecesOf(node: Node): readonly Expression[] | undefined {
  return node.kind === "BinOp" && node.op === "+" ? [node.left, node.right] : undefined;
}

function joined(snapshot: Snapshot, pieces: readonly Expression[], depth: number): string | undefined {
  const texts = pieces.map((each) => textIn(snapshot, each, depth));
  return texts.includes(undefined) ? undefined : texts.join("");
}

const DEEPEST = 8;

/** The value of a string that is made of literals, constants and the module's own name. */
function textIn(snapshot: Snapshot, node: Expression, depth: number): string | undefined {
  if (depth > DEEPEST) return undefined;
  if (node.kind === "Constant") return node.type === "str" ? node.value : undefined;
  const pieces = piecesOf(node);
  if (pieces || node.kind !== "Name") return pieces && joined(snapshot, pieces, depth + 1);
  const { path } = fileOf(node);
  if (node.id === "__name__") return moduleName(snapshot, path);
  if (node.id === "__package__") return moduleName(snapshot, path.replace(/[^\\/]*$/, "__init__.py"));
  const [binding, ...others] = variableOf(node)?.bindings ?? [];
  const isConstant = binding?.node.kind === "Assign" && others.length === 0;
  return isConstant ? textIn(snapshot, binding.node.value, depth + 1) : undefined;
}

/** The call whose first argument the string is, or is a piece or the format of. */
function pathArgumentAt(snapshot: Snapshot, string: Expression): PathArgument | undefined {
  const before: Expression[] = [];
  let whole: Expression = string;
  let goesOn = false;
  for (;;) {
    const parent: Node = whole.parent;
    const pieces = piecesOf(parent);
    if (pieces) before.unshift(...pieces.slice(0, pieces.indexOf(whole)));
    goesOn ||= pieces !== undefined && pieces.at(-1) !== whole;
    if (pieces || (parent.kind === "BinOp" && parent.op === "%" && parent.left === whole)) whole = parent as Expression;
    else if (parent.kind === "Attribute" && parent.attr.id === "format" && parent.parent.kind === "Call")
      whole = parent.parent;
    else break;
  }
  const { parent } = whole;
  const isNamed = parent.kind === "Keyword" && /^(target|name)$/.test(parent.name?.id ?? "");
  const call = isNamed ? parent.parent : parent;
  if (call.kind !== "Call" || (!isNamed && call.args[0] !== whole)) return undefined;
  return { call, prefix: joined(snapshot, before, 0), goesOn };
}

/** The names of a path such as `shop.cart.Cart` or `shop.cli:main`, or undefined if the text is no such path. */
export function pathParts(text: string): string[] | undefined {
  return /^[\p{L}_][\p{L}\p{N}_]*([.:][\p{L}_][\p{L}\p{N}_]*)*$/u.test(text) ? text.split(/[.:]/) : undefined;
}

/** What the last name of a dotted path stands for. */
export function resolvePath(
  snapshot: Snapshot,
  dotted: readonly string[],
  importer: string | undefined,
  isModule: boolean,
): Resolution {
  const module = isModule ? findModule(snapshot, dotted, importer) : undefined;
  const entities = module ? [module] : entitiesAtPath(snapshot, dotted, importer);
  if (entities.length > 0 || dotted.length < 2) return resolvedTo(snapshot, entities);
  const owners = definitionsOf(snapshot, entitiesAtPath(snapshot, dotted.slice(0, -1), importer));
  const classes = owners.flatMap((owner) =>
    owner instanceof PyModule ? [] : owner.bindings.flatMap(({ node }) => (node.kind === "ClassDef" ? node : [])),
  );
  return {
    parts: classes.flatMap((node) => findMember(snapshot, classOf(snapshot, node), dotted.at(-1) ?? "") ?? []),
    isOpen: false,
  };
}

/** What the name that ends at `end` of the string's value stands for, if the string is a path or a key of `sys.modules`. */
export function resolveInPath(
  snapshot: Snapshot,
  string: Constant,
  end: number,
  isModuleKey: boolean,
): Resolution | undefined {
  const argument = pathArgumentAt(snapshot, string);
  const callee = lastName(argument?.call.func) ?? "";
  const namesModule = isModuleKey || TAKES_MODULE.test(callee);
  const { value } = string;
  if (!namesModule && !(TAKES_PATH.test(callee) && value.includes("."))) return undefined;
  const isInner = end < value.length;
  const prefix = argument ? argument.prefix : "";
  if (prefix === undefined) return UNKNOWN;
  const [, dots = "", upTo = ""] = /^(\.*)(.*)$/s.exec(prefix + value.slice(0, end)) ?? [];
  const dotted = pathParts(upTo);
  // A piece that goes on with no dot is only the start of a name.
  if (!dotted || (isInner ? !/[.:]/.test(value.charAt(end)) : argument?.goesOn)) return undefined;
  const { path } = fileOf(string);
  if (!dots) return resolvePath(snapshot, dotted, path, namesModule || isInner);
  if (callee !== "import_module") return undefined;
  const anchor = argument?.call.args[1] ?? argument?.call.keywords.find(({ name }) => name?.id === "package")?.value;
  const base = anchor?.kind === "Constant" ? findModule(snapshot, anchor.value.split("."), path)?.file?.path : path;
  const module = base === undefined ? undefined : findRelative(snapshot, dots.length, dotted, base);
  return module ? resolvedTo(snapshot, [module]) : NOTHING;
}

/** The f-string is a path that is imported or patched. */
export function isBuiltPath(snapshot: Snapshot, string: JoinedStr): boolean {
  const callee = lastName(pathArgumentAt(snapshot, string)?.call.func) ?? "";
  return TAKES_MODULE.test(callee) || TAKES_PATH.test(callee);
}
