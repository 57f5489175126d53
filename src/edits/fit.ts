/** Makes an expression's text fit the place of another expression. */
import type { Expression, Node } from "../syntax/ast.ts";
import { parseFragment } from "../syntax/parse.ts";
import { type Code, concat } from "./code.ts";
import { isInBrackets, needsParentheses } from "./precedence.ts";

function soleExpression(text: string): Expression | undefined {
  const { module, errors } = parseFragment(text);
  const [statement, ...others] = module.body;
  return errors.length === 0 && others.length === 0 && statement?.kind === "Expr" ? statement.value : undefined;
}

/** `code`, in parentheses if it needs them to stand where `slot` does. Code that is no expression is left as it is. */
export function fitted(code: Code, slot: Expression): Code {
  const { text } = code;
  const wrapped = concat("(", code, ")");
  // A generator that is a call's only argument owns the call's parentheses.
  if (slot.kind === "GeneratorExp" && slot.parent.kind === "Call" && slot.parent.open === slot.start) {
    return soleExpression(text)?.kind === "GeneratorExp" ? code : wrapped;
  }
  if (/^[A-Za-z_][\w.]*$/.test(text)) return code;
  if (slot.parent.kind === "FormattedValue" && text.startsWith("{") && !slot.parens) return wrapped;
  const bare = soleExpression(text);
  if (bare) return needsParentheses(bare, slot) ? wrapped : code;
  // It spans lines, or is a `:=` or a generator, so it parses only in brackets.
  const inner = soleExpression(`(${text}\n)`);
  if (!inner || (slot.parens && inner.kind !== "GeneratorExp")) return code;
  const value = inner.kind === "Tuple" ? { ...inner, isParenthesized: false } : { ...inner, parens: undefined };
  const isSoleArgument =
    slot.parent.kind === "Call" &&
    slot.parent.args.length + slot.parent.keywords.length === 1 &&
    slot !== slot.parent.func;
  if (inner.kind === "GeneratorExp") return isSoleArgument ? code : wrapped;
  return needsParentheses(value, slot) || (code.isMultiline && !isInBrackets(slot as Node)) ? wrapped : code;
}
