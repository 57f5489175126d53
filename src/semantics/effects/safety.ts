/** Operations that can't raise, given the types that their operands are sure to have. */
import type { BinaryOperator, Call, Expression } from "../../syntax/ast.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { spelledName } from "../modules/qualified-names.ts";
import { isSurely } from "./natures.ts";

export const NUMBER = /^(int|float|bool)$/;
const TEXT = /^str$/;
const KEY = /^(str|bytes|int|bool)$/;
const SIZED = /^(str|bytes|list|tuple|dict|set|frozenset|deque)$/;
const SAFE_TEXT_METHODS =
  /^(lower|upper|title|casefold|capitalize|[lr]?strip|(starts|ends)with|remove(pre|suf)fix|replace|is[a-z]+)$/;

function areAll(snapshot: Snapshot, operands: readonly Expression[], names: RegExp): boolean {
  return operands.every((each) => isSurely(snapshot, each, names));
}

/** Division by zero and its kin are left to the caller. */
export function isSafeOperator(snapshot: Snapshot, left: Expression, op: BinaryOperator, right: Expression): boolean {
  return areAll(snapshot, [left, right], NUMBER) || (op === "+" && areAll(snapshot, [left, right], TEXT));
}

export function isSafeComparison(snapshot: Snapshot, left: Expression, op: string, right: Expression): boolean {
  if (/^[=!]=$/.test(op) || areAll(snapshot, [left, right], TEXT)) return true;
  if (!op.endsWith("in")) return areAll(snapshot, [left, right], NUMBER);
  return (
    isSurely(snapshot, right, /^(list|tuple)$/) ||
    (isSurely(snapshot, right, /^(dict|set|frozenset)$/) && isSurely(snapshot, left, KEY))
  );
}

/** For a call of the library's function, or of the method of `receiver`, that is called `name`. */
export function isSafeCall(snapshot: Snapshot, { args, keywords }: Call, name: string, receiver?: Expression): boolean {
  const [first] = args;
  if (keywords.length > 0 || args.some(({ kind }) => kind === "Starred")) return false;
  if (!receiver) {
    if (name === "len") return args.length === 1 && areAll(snapshot, args, SIZED);
    return /^(min|max)$/.test(name) && args.length > 1 && areAll(snapshot, args, NUMBER);
  }
  if (SAFE_TEXT_METHODS.test(name)) return areAll(snapshot, [receiver, ...args], TEXT);
  if (!isSurely(snapshot, receiver, /^dict$/)) return false;
  return first ? name === "get" && isSurely(snapshot, first, KEY) : /^(items|keys|values)$/.test(name);
}

/** Its subscript spells a type, as in `Callable[..., int]`. */
export function isTypeConstructor(snapshot: Snapshot, node: Expression): boolean {
  return /^((typing|collections\.abc)\.\w+|builtins\.(list|dict|set|frozenset|tuple|type))$/.test(
    spelledName(snapshot, node) ?? "",
  );
}
