/** Annotations, and the code that stands in quotes inside them. */
import type { Constant, Expression, Module, NameToken, Node, Span } from "../../syntax/ast.ts";
import { nameAt, nodeAt } from "../../syntax/locate.ts";
import { parseExpression } from "../../syntax/parse.ts";
import { stringToken } from "../../syntax/strings.ts";
import { ancestors, contains, isStatement, walk } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { perObject } from "../memo.ts";

/** Subscripts of these are types wherever they stand, as in `Rows = List["Row"]`. */
const TYPING_FORMS = new Set(
  `Optional Union List Dict Set FrozenSet Tuple Type Callable Iterable Iterator Sequence Mapping MutableMapping
  MutableSequence Collection Awaitable Coroutine Generator AsyncIterator AsyncIterable AsyncGenerator ClassVar Final
  Annotated DefaultDict Deque list dict set frozenset tuple type`.split(/\s+/),
);

/** The last name of `a`, `a.b` or `a.b.c`. */
export function lastName(node: Node | undefined): string | undefined {
  if (node?.kind === "Attribute") return node.attr.id;
  return node?.kind === "Name" ? node.id : undefined;
}

function isAnnotationOf(parent: Node, child: Node): boolean {
  if (parent.kind === "FunctionDef") return parent.returns === child;
  return (parent.kind === "Parameter" || parent.kind === "AnnAssign") && parent.annotation === child;
}

/** It is in the annotation of a parameter, a result or a variable, or in quotes that stand for a type. */
export function isInAnnotation(node: Node): boolean {
  let child = node;
  for (const parent of ancestors(node)) {
    if (isAnnotationOf(parent, child) || parent.kind === "Constant") return true;
    if (isStatement(parent)) break;
    child = parent;
  }
  return false;
}

/** A type is expected here, so a string is code. The values of `Literal` and the notes of `Annotated` are data. */
function isTypePosition(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (isAnnotationOf(parent, node)) return true;
  switch (parent.kind) {
    case "Constant":
    case "TypeAlias":
    case "TypeParam":
      return true;
    case "AnnAssign":
      return node === parent.value && lastName(parent.annotation) === "TypeAlias";
    case "Tuple":
      if (parent.parent.kind === "Subscript" && lastName(parent.parent.value) === "Annotated")
        return node === parent.elts[0];
      return isTypePosition(parent);
    case "List":
    case "Starred":
      return isTypePosition(parent);
    case "BinOp":
      return parent.op === "|" && isTypePosition(parent);
    case "Subscript": {
      const form = lastName(parent.value) ?? "";
      if (node !== parent.slice || form === "Literal") return false;
      return (
        parent.parent.kind === "ClassDef" ||
        isTypePosition(parent) ||
        (TYPING_FORMS.has(form) && isTypingName(parent.value))
      );
    }
    case "Call": {
      const index = (parent.args as readonly Node[]).indexOf(node);
      const callee = lastName(parent.func);
      if (callee === "TypeVar" || callee === "NewType") return index > 0;
      return index === 0 && (callee === "cast" || callee === "ForwardRef") && isTypingName(parent.func);
    }
    case "Keyword":
      return parent.parent.kind === "Call" && lastName(parent.parent.func) === "TypeVar";
    default:
      return false;
  }
}

/** Tells `list["Row"]` from a lookup in somebody's own `list` or `row.type`, and `typing.cast` from `memory.cast`. */
function isTypingName(node: Expression): boolean {
  if (node.kind === "Attribute") return /^_?(t|typing|typing_extensions|abc)$/.test(lastName(node.value) ?? "");
  if (node.kind !== "Name") return false;
  if (/^(list|dict|set|frozenset|tuple|type)$/.test(node.id)) {
    const holder = [...ancestors(node)].find(isStatement);
    return holder?.kind === "Assign" && holder.parent.kind === "Module";
  }
  return /\b(typing|typing_extensions|collections\.abc) import\b/.test(fileOf(node).text);
}

/** The expression that a string holds, if it stands for a type. The string is its parent. */
export const quotedCodeOf = perObject((string: Constant): Expression | undefined => {
  const [part, ...others] = string.parts;
  if (string.type !== "str" || !part || others.length > 0 || !isTypePosition(string)) return undefined;
  const { text } = fileOf(string);
  return parseExpression(text, stringToken(text, part).content, string);
});

/** The name at `offset`, where that is inside a quoted type. */
function quotedCodeAt(module: Module, offset: number): NameToken | undefined {
  let found: NameToken | undefined;
  const visit = (node: Node): boolean => {
    if (!contains(node, { start: offset, end: offset })) return false;
    if (node.kind === "Name" || node.kind === "Identifier") found = node;
    const quoted = node.kind === "Constant" ? quotedCodeOf(node) : undefined;
    if (quoted) walk(quoted, visit);
    return true;
  };
  const string = nodeAt(module, offset);
  if (string.kind === "Constant") visit(string);
  return found;
}

/** The file has `from __future__ import annotations`, or is a stub, so its annotations are never evaluated. */
export const hasLazyAnnotations = perObject(
  (module: Module): boolean =>
    fileOf(module).path.endsWith(".pyi") ||
    module.body.some(
      (statement) =>
        statement.kind === "ImportFrom" &&
        statement.module[0]?.id === "__future__" &&
        statement.names.some(({ name }) => name[0]?.id === "annotations"),
    ),
);

/** The name at `offset`, in code or in a quoted type. */
export function tokenAt(module: Module, offset: number): NameToken | undefined {
  return nameAt(module, offset) ?? quotedCodeAt(module, offset);
}

/** Each name in the file, or in a range of it, that is spelled `word`. Only the code around them is built. */
export function tokensSpelled(file: SourceFile, word: string, range?: Span): NameToken[] {
  return file.wordSpans(word, range).flatMap(({ start }) => {
    const token = tokenAt(file.module, start);
    return token?.id === word ? token : [];
  });
}

/** Every name under `root`, in order, with those of quoted types. */
export function tokensIn(root: Node): NameToken[] {
  const tokens: NameToken[] = [];
  const visit = (node: Node): void => {
    if (node.kind === "Name" || node.kind === "Identifier") tokens.push(node);
    const quoted = node.kind === "Constant" ? quotedCodeOf(node) : undefined;
    if (quoted) walk(quoted, visit);
  };
  walk(root, visit);
  return tokens;
}
