/** What is special about a literal that takes the place of a name. */

import type { EditBuilder } from "../../edits/builder.ts";
import { placeOf } from "../../edits/refusal.ts";
import type { Expression } from "../../syntax/ast.ts";
import { callOf } from "../../syntax/uses.ts";
import { enclosing } from "../../syntax/walk.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";

/** Python warns of a literal in some places, as in `1 is None` or `None()`, even where that never runs. */
export function isWarnedOf(value: Expression, use: Expression): boolean {
  if (value.kind !== "Constant") return false;
  const { parent } = use;
  if (parent.kind === "Compare")
    return parent.ops.some((op) => op.startsWith("is")) && !/None|bool|Ellipsis/.test(value.type);
  return (
    callOf(use) !== undefined || (parent.kind === "Subscript" && parent.value === use && !/str|bytes/.test(value.type))
  );
}

/** `f"{city}!"` becomes `f"Leeds!"`, or a plain string if that was its only field. */
export function foldIntoString(edits: EditBuilder, value: Expression, use: Expression): boolean {
  const field = use.parent;
  if (value.kind !== "Constant" || value.type !== "str" || !/^[ !#-&(-[\]-z|~]*$/.test(value.value)) return false;
  if (field.kind !== "FormattedValue" || field.parent.kind !== "JoinedStr" || textOf(field) !== `{${textOf(use)}}`)
    return false;
  const string = field.parent;
  const written = textOf(string);
  if (written.includes("\\") || enclosing(string, "FormattedValue")) return false;
  edits.replace(placeOf(field), value.value);
  if (string.parts.length === 1 && /^[fF]["'][^{}]*\{[^{}]*\}[^{}]*$/.test(written))
    edits.replace({ file: fileOf(string), start: string.start, end: string.start + 1 }, "");
  return true;
}
