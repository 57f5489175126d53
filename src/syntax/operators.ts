import type { BinaryOperator } from "./ast.ts";

/** The stem of each operator's special methods, as in `__add__`, `__radd__` and `__iadd__`. */
export const OPERATOR_METHODS: Record<BinaryOperator, string> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "@": "matmul",
  "/": "truediv",
  "//": "floordiv",
  "%": "mod",
  "**": "pow",
  "<<": "lshift",
  ">>": "rshift",
  "|": "or",
  "^": "xor",
  "&": "and",
};
