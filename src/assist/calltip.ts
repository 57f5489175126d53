/** The signature of the name at the cursor, or else of the innermost call that is open there. */
import type { Calltip } from "../protocol/assist.ts";
import { tokenAt } from "../semantics/scopes/annotations.ts";
import type { Call, NameToken } from "../syntax/ast.ts";
import { nodeAt, outerSpan } from "../syntax/locate.ts";
import { ancestors } from "../syntax/walk.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { fileOf } from "../workspace/source-file.ts";
import { type Cursor, typingAt } from "./cursor.ts";
import { typeOfName } from "./meanings.ts";
import { parameterList, type Signature, signaturesOf, signaturesOfCall } from "./signatures.ts";

export function calltipAt(cursor: Cursor): Calltip {
  const { snapshot, file, start } = typingAt(cursor);
  const token = snapshot === cursor.snapshot ? tokenAt(file.module, start) : undefined;
  const [named] = token ? signaturesOfName(snapshot, token) : [];
  if (named) return shown(named);
  const node = nodeAt(file.module, start);
  const call = [node, ...ancestors(node)].find((each): each is Call => each.kind === "Call" && each.open < start);
  if (!call) return { text: null };
  const signatures = signaturesOfCall(snapshot, call);
  const keywords = call.keywords.flatMap(({ name }) => name?.id ?? []);
  const fitting = signatures.find(
    (each) => activeParameter(each, call, start) >= 0 && keywords.every((name) => keywordIndex(each, name) >= 0),
  );
  const signature = fitting ?? signatures[0];
  if (!signature) return { text: null };
  const active = activeParameter(signature, call, start);
  return { ...shown(signature), ...(active >= 0 && { activeParameter: active }) };
}

function signaturesOfName(snapshot: Snapshot, token: NameToken): Signature[] {
  if (token.parent.kind === "Keyword" && token.kind === "Identifier") return [];
  const signatures = typeOfName(snapshot, token).values.flatMap((value) => signaturesOf(snapshot, value));
  return signatures.map((each) => (each.name === "lambda" ? { ...each, name: token.id } : each));
}

function shown(signature: Signature): Calltip {
  return { text: signature.name + parameterList(signature), parameters: signature.parameters.map(({ text }) => text) };
}

function keywordIndex({ parameters }: Signature, keyword: string): number {
  return parameters.findIndex(
    ({ name, mode }) =>
      mode === "double_star" || (name === keyword && (mode === "ordinary" || mode === "keyword_only")),
  );
}

/** -1 where no parameter would take the argument at `offset`. */
function activeParameter(signature: Signature, call: Call, offset: number): number {
  const { text } = fileOf(call);
  const spans = [...call.args, ...call.keywords]
    .map((node) => ({ node, ...outerSpan(node) }))
    .sort((a, b) => a.start - b.start);
  // The parser parts `f(a b)` into two arguments, but only a comma that is written moves on to the next.
  const passed = spans.filter(
    ({ end }, index) =>
      end <= offset && text.slice(end, Math.min(offset, spans[index + 1]?.start ?? offset)).includes(","),
  );
  const current = spans[passed.length]?.node;
  if (current?.kind === "Keyword") return keywordIndex(signature, current.name?.id ?? "");
  if (passed.some(({ node }) => node.kind === "Keyword" || node.kind === "Starred")) return -1;
  const wanted = signature.skipped + passed.length;
  return signature.parameters.findIndex(
    ({ mode }, index) => mode === "star" || (index === wanted && (mode === "ordinary" || mode === "positional_only")),
  );
}
