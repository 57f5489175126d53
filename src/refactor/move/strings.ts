import type { EditBuilder } from "../../edits/builder.ts";
import type { Constant } from "../../syntax/ast.ts";
import { stringToken } from "../../syntax/strings.ts";
import { fileOf } from "../../workspace/source-file.ts";

/** In a string such as `"shop.cart.total"` that starts with the module `old`, writes `now` in its place. */
export function respellPath(edits: EditBuilder, string: Constant, old: string, now: string): void {
  const file = fileOf(string);
  const [part] = string.parts;
  if (!part || !string.value.startsWith(old) || /^[^.:]/.test(string.value.slice(old.length))) return;
  const { start } = stringToken(file.text, part).content;
  if (file.text.startsWith(old, start)) edits.replace({ file, start, end: start + old.length }, now);
  else edits.replace(string, JSON.stringify(now + string.value.slice(old.length)));
}
