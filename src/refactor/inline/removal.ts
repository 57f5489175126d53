/** Removes what names a definition that goes: its imports, its declarations, and its entries in `__all__` and `__slots__`. */

import type { EditBuilder } from "../../edits/builder.ts";
import { concat, joined } from "../../edits/code.ts";
import { copy } from "../../edits/copy.ts";
import type { ImportWriter } from "../../edits/imports/writer.ts";
import { placeOf, refuse } from "../../edits/refusal.ts";
import type { Refusal } from "../../protocol/errors.ts";
import { loadEffectOf } from "../../semantics/loading/effects.ts";
import { sourceOfImport } from "../../semantics/modules/resolution.ts";
import { findReferences, type Occurrence, type References } from "../../semantics/references/search.ts";
import { symbolOf } from "../../semantics/references/symbol.ts";
import { lastName } from "../../semantics/scopes/annotations.ts";
import { boundToken } from "../../semantics/scopes/bindings.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Attribute, Constant, Name, NameToken, Node } from "../../syntax/ast.ts";
import { nodeAt, outerSpan } from "../../syntax/locate.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { enclosing, statementOf } from "../../syntax/walk.ts";
import type { SourceFile } from "../../workspace/source-file.ts";
import { relist } from "../call-sites/comma-lists.ts";
import { exportEntryAt, type SearchValues } from "../call-sites/uses.ts";
import { copyGrouped } from "../call-sites/values.ts";

/** The list or tuple of `__all__` or `__slots__` holds this string. */
export function listedEntryAt(occurrence: Occurrence): Constant | undefined {
  const node = exportEntryAt(occurrence) ?? nodeAt(occurrence.file.module, occurrence.start);
  const statement = node.kind === "Constant" ? statementOf(node) : undefined;
  const isSlot = statement?.kind === "Assign" && lastName(statement.targets[0]) === "__slots__";
  return node.kind === "Constant" && (isSlot || exportEntryAt(occurrence)) ? node : undefined;
}

/** A use that would be left without a definition. `handled` are those that are inlined. */
export function refuseRemoval(
  name: string,
  occurrences: readonly Occurrence[],
  isHandled: (use: Name | Attribute) => boolean,
): Refusal | undefined {
  const keep = "Set `remove` to no to keep the definition.";
  const aliases = new Set<Node | undefined>(occurrences.map(({ token }) => token?.parent));
  for (const occurrence of occurrences) {
    const { token } = occurrence;
    const use = expressionOf(token);
    if (!token && !listedEntryAt(occurrence))
      return refuse(`This string looks \`${name}\` up, so it can't be removed. ${keep}`, occurrence);
    if (use && !isHandled(use))
      return refuse(`\`${name}\` is used as a value here, so it can't be removed. ${keep}`, use);
    const bound = token?.parent.kind === "Alias" ? boundToken(token.parent) : undefined;
    const rival = bound && variableOf(bound)?.bindings.find(({ node }) => !aliases.has(node) || node.kind !== "Alias");
    if (rival)
      return refuse(`\`${bound.id}\` may also be what is bound here, so its import can't be removed.`, rival.token);
  }
  return undefined;
}

export function removeEntry(edits: EditBuilder, entry: Constant): void {
  const list = entry.parent;
  const statement = statementOf(entry);
  if (list.kind === "Assign") edits.replace(entry, "()");
  if (list.kind === "Call" && statement) edits.remove(statement);
  if (list.kind !== "List" && list.kind !== "Tuple" && list.kind !== "Set") return;
  const kept = list.elts.filter((each) => each !== entry);
  const items = kept.map((each) => ({ code: copyGrouped(each), from: outerSpan(each) }));
  const [only] = items;
  if (list.kind === "Tuple" && (items.length < 2 || !list.isParenthesized)) {
    edits.replace(
      list,
      concat(
        "(",
        joined(
          items.map(({ code }) => code),
          ", ",
        ),
        only && items.length === 1 ? ",)" : ")",
      ),
    );
  } else edits.replace(placeOf(list), copy(list, relist(placeOf(list), list.elts.map(outerSpan), items)));
}

/** `tokens` may be any of its occurrences. Only the imports and declarations among them go. */
export function removeBindingsOf(imports: ImportWriter, tokens: readonly NameToken[]): void {
  const { edits } = imports;
  const holders = new Set(tokens.map(({ parent }) => parent));
  for (const holder of holders) {
    if (holder.kind === "Global" || holder.kind === "Nonlocal") {
      const kept = holder.names.filter((name) => !tokens.includes(name));
      if (kept.length === 0) edits.remove(holder);
      else
        edits.replace(
          holder,
          concat(
            holder.kind.toLowerCase(),
            " ",
            joined(
              kept.map((name) => copy(name)),
              ", ",
            ),
          ),
        );
    }
    if (holder.kind !== "Alias" || holder.parent.kind !== "ImportFrom") continue;
    // The import also runs its module, which may be the only reason that it is loaded.
    const source =
      holder.parent.names.every((each) => holders.has(each)) && sourceOfImport(edits.snapshot, holder.parent);
    if (source && loadEffectOf(edits.snapshot, source)) imports.reference(source, holder.parent);
    imports.remove(holder);
  }
}

/** The definition must stay for uses that are not inlined, because they are unsure or outside `resources`. */
export function keepsForOthers(edits: EditBuilder, token: NameToken, found: References, values: SearchValues): boolean {
  const { snapshot } = edits;
  const isLeftOut = ({ path }: SourceFile) => !values.resources.includes(snapshot, path);
  const { occurrences } = values.resources.isNarrowed
    ? findReferences(snapshot, symbolOf(snapshot, token), { inHierarchy: values.in_hierarchy })
    : found;
  const other = occurrences.find((each) => each.certainty === "unsure" || isLeftOut(each.file));
  if (other) edits.warn(`The definition of \`${token.id}\` stays, since this may still need it.`, other);
  return other !== undefined;
}

/** `setattr` or `mock.patch` may put something else under the name, and the inlined uses would not see that. */
export function refuseReplacement(name: string, occurrences: readonly Occurrence[]): Refusal | undefined {
  const setter = occurrences.find((each) => {
    const call = each.token ? undefined : enclosing(nodeAt(each.file.module, each.start), "Call");
    return /^(patch|object|setattr|delattr)$/.test(lastName(call?.func) ?? "");
  });
  return setter && refuse(`\`${name}\` is replaced through this string, which inlined uses would not notice.`, setter);
}
