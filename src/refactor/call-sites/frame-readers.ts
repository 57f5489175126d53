import { type FrameNode, frameAround } from "../../semantics/flow/graph.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Call } from "../../syntax/ast.ts";
import { callOf, expressionOf } from "./uses.ts";
/** The first call in `frame` that sees its variables without naming them, such as `locals()` or `eval(text)`. */
export function frameReaderIn(frame: FrameNode): Call | undefined {
  if (frame.kind !== "FunctionDef") return undefined;
  const calls = frame.body.flatMap(tokensIn).flatMap((token) => {
    const use = expressionOf(token);
    const call = use && callOf(use);
    if (!call || frameAround(call) !== frame) return [];
    if (/^(_getframe|currentframe)$/.test(token.id)) return call;
    if (token.kind !== "Name" || variableOf(token)) return [];
    const isImplicit = /^(locals|vars|dir)$/.test(token.id)
      ? call.args.length === 0
      : /^(eval|exec)$/.test(token.id) && call.args.length === 1;
    return isImplicit ? call : [];
  });
  return calls[0];
}
