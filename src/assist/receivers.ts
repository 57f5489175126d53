/** What a file itself shows of a receiver, whatever its type: the attributes that are used on it elsewhere. */
import { variableOf } from "../semantics/scopes/variables.ts";
import type { Attribute, Expression, Identifier, Span } from "../syntax/ast.ts";
import { nameAt } from "../syntax/locate.ts";
import { fileOf, textOf } from "../workspace/source-file.ts";

/** Each `receiver.name` in the range whose receiver is spelled as `spelling`, and whose name `follows` can follow. */
function* accesses(receiver: Expression, spelling: string, range: Span, follows: RegExp): Generator<Attribute> {
  const { text, module } = fileOf(receiver);
  const wanted = `${spelling}.`;
  for (let at = text.indexOf(wanted, range.start); at >= 0 && at < range.end; at = text.indexOf(wanted, at + 1)) {
    follows.lastIndex = at + wanted.length;
    if (/\w/.test(text[at - 1] ?? "") || !follows.test(text)) continue;
    const access = nameAt(module, at + wanted.length)?.parent;
    if (access?.kind === "Attribute" && access.value !== receiver) yield access;
  }
}

function rootOf(node: Expression): Expression {
  return node.kind === "Attribute" ? rootOf(node.value) : node;
}

const NAME = /[\p{L}_]/uy;
const NAME_OF_TARGET = /\p{XID_Continue}+\s*(?:=(?!=)|:)/uy;

/** The names in `receiver.name = …`, where the receiver is the same variable or the same chain of attributes. */
export function attributesSetOn(receiver: Expression): Identifier[] {
  const root = rootOf(receiver);
  const variable = root.kind === "Name" ? variableOf(root) : undefined;
  if (!variable) return [];
  const spelling = textOf(receiver);
  return [...accesses(receiver, spelling, variable.scope.node, NAME_OF_TARGET)]
    .filter(({ value, context }) => {
      const other = rootOf(value);
      return (
        context === "store" && textOf(value) === spelling && other.kind === "Name" && variableOf(other) === variable
      );
    })
    .map(({ attr }) => attr);
}

/** Each attribute access, anywhere in the file, on a receiver that ends in the same name. */
export function accessesOnNamesakes(receiver: Expression): Attribute[] {
  const last = receiver.kind === "Attribute" ? receiver.attr : receiver;
  return [...accesses(receiver, textOf(last), fileOf(receiver).module, NAME)];
}
