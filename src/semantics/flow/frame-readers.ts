/** Calls that reach the variables of their frame without naming them. */
import type { Call, Node } from "../../syntax/ast.ts";
import { lastName } from "../scopes/annotations.ts";
import { variableOf } from "../scopes/variables.ts";
import { walkFrame } from "./range.ts";

export function isBuiltinCall(node: Node, names: RegExp): node is Call {
  return node.kind === "Call" && node.func.kind === "Name" && names.test(node.func.id) && !variableOf(node.func);
}

function readsItsFrame(call: Call): boolean {
  const { func, args, keywords } = call;
  if (keywords.length > 0 || args.length > 1) return false;
  return (
    /^(_getframe|currentframe)$/.test(lastName(func) ?? "") ||
    isBuiltinCall(call, args.length === 0 ? /^(locals|vars|dir)$/ : /^(eval|exec)$/)
  );
}

/** The calls such as `locals()`, `eval(text)` and `sys._getframe()` that run in the frame of `nodes`. */
export function frameReadersIn(nodes: readonly Node[]): Call[] {
  const calls: Call[] = [];
  for (const root of nodes)
    walkFrame(root, (node) => void (node.kind === "Call" && readsItsFrame(node) && calls.push(node)));
  return calls;
}
