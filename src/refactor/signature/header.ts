/** Writes a function's new parameter list. */

import { type Code, concat, NewBinding, nameFor, plain } from "../../edits/code.ts";
import { copy, type Substitution } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { placeOf } from "../../edits/refusal.ts";
import { Refusal } from "../../protocol/errors.ts";
import { hasLazyAnnotations } from "../../semantics/scopes/annotations.ts";
import type { Expression, FunctionDef, Span } from "../../syntax/ast.ts";
import { commentAt } from "../../syntax/locate.ts";
import { contains } from "../../syntax/walk.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { type ListItem, relist } from "../call-sites/comma-lists.ts";
import { copyGrouped } from "../call-sites/values.ts";
import type { Layout, Slot } from "./layout.ts";
import { typedAt } from "./typed.ts";

/** The parameters and the markers `/` and `*`, as they are written. */
function itemSpans(params: FunctionDef["params"]): Span[] {
  const file = fileOf(params);
  const spans: Span[] = [...params.items];
  for (const { index } of file.text.slice(params.start, params.end).matchAll(/[*/]/g)) {
    const span = { start: params.start + index, end: params.start + index + 1 };
    if (!params.items.some((each) => contains(each, span)) && !commentAt(file.parsed, span.start)) spans.push(span);
  }
  return spans.sort((a, b) => a.start - b.start);
}

/** The present parameter list, on one line and without comments. */
export function signatureText({ params }: FunctionDef): string {
  const file = fileOf(params);
  const items = itemSpans(params).map((span) => {
    const parameter = params.items.find((each) => each === span);
    const written = file.text.slice(span.start, span.end);
    // A bare name keeps its annotation and default.
    return parameter && written.includes("\n") ? file.text.slice(span.start, parameter.name.end) : written;
  });
  return `(${items.join(", ")})`;
}

/** A slot's text, from the code of its parts. */
export function parameterCode(
  slot: Pick<Slot, "name" | "mode" | "old">,
  annotation: Code | undefined,
  value: Code | undefined,
  name?: NewBinding,
): Code {
  const stars = slot.mode === "star" ? "*" : slot.mode === "double_star" ? "**" : "";
  return concat(
    stars,
    slot.old ? copy(slot.old.name) : nameFor(name ?? new NewBinding(slot.name)),
    ...(annotation ? [": ", annotation] : []),
    ...(value ? [annotation ? " = " : "=", value] : []),
  );
}

/** The header's brackets with these parameters in them. The markers that their modes need are added. */
export function parameterList(fn: FunctionDef, items: readonly (ListItem & Pick<Slot, "mode">)[]): Code {
  const brackets = placeOf(fn.params);
  const old = itemSpans(fn.params);
  const marker = (mark: string): ListItem => ({
    code: plain(mark),
    from: old.find(({ start, end }) => brackets.file.text.slice(start, end) === mark),
  });
  const marked = items.flatMap((item, index) => {
    const [previous, next] = [items[index - 1]?.mode, items[index + 1]?.mode];
    const opens = item.mode === "keyword_only" && previous !== "keyword_only" && previous !== "star";
    const closes = item.mode === "positional_only" && next !== "positional_only";
    return [...(opens ? [marker("*")] : []), item, ...(closes ? [marker("/")] : [])];
  });
  return copy(brackets, relist(brackets, old, marked));
}

/** `inner` are the edits that its defaults need, as when one calls the function. */
export function headerFor(
  imports: ImportWriter,
  { fn, slots }: Layout,
  home: SourceFile,
  inner: readonly Substitution[],
): Code | Refusal {
  const items: (ListItem & Pick<Slot, "mode">)[] = [];
  for (const slot of slots) {
    const { old, mode } = slot;
    const part = (given: string | Expression | undefined, isChecked: boolean) => {
      if (typeof given !== "string") return given && copyGrouped(given, inner);
      return isChecked ? typedAt(imports, given, home, fn.name) : plain(given);
    };
    const annotation = part(slot.annotation, !hasLazyAnnotations(fileOf(fn).module));
    if (annotation instanceof Refusal) return annotation;
    const value = part(slot.default, true);
    if (value instanceof Refusal) return value;
    const isSame = old && slot.annotation === old.annotation && slot.default === old.default;
    items.push({ mode, from: old, code: isSame ? copy(old, inner) : parameterCode(slot, annotation, value) });
  }
  return parameterList(fn, items);
}
