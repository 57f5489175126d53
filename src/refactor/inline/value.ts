/** Inlines a variable or an attribute that is assigned once. */

import { EditBuilder } from "../../edits/builder.ts";
import type { Code } from "../../edits/code.ts";
import { placeOfStatements } from "../../edits/copy.ts";
import { ImportWriter } from "../../edits/imports/writer.ts";
import { blankLinesAfter, lineMates, nextLineStart, startWithComments } from "../../edits/layout.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { obstacleToDropping } from "../../semantics/effects/moving.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { type PySymbol, symbolOf } from "../../semantics/references/symbol.ts";
import { tokensIn } from "../../semantics/scopes/annotations.ts";
import { variableOf } from "../../semantics/scopes/variables.ts";
import type { Expression, Statement } from "../../syntax/ast.ts";
import { commentAt, outerSpan } from "../../syntax/locate.ts";
import { isDunder } from "../../syntax/names.ts";
import { expressionOf } from "../../syntax/uses.ts";
import { contains, statementOf } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, textOf } from "../../workspace/source-file.ts";
import { bracketsOf } from "../call-sites/comma-lists.ts";
import { relocated } from "../call-sites/relocation.ts";
import { type Found, findUses } from "../call-sites/uses.ts";
import { copyValue } from "../call-sites/values.ts";
import { collectsItsNames } from "../extract/member-names.ts";
import { warnOfMentions, warnOfOutsideLinks } from "../occurrences.ts";
import { wordsInProse } from "../prose.ts";
import { receiverSubstitutions, refuseAttribute } from "./attribute.ts";
import { isProse, writeCommentsAbove } from "./comments.ts";
import { foldIntoString } from "./literals.ts";
import {
  keepsForOthers,
  listedEntryAt,
  refuseRemoval,
  refuseReplacement,
  removeBindingsOf,
  removeEntry,
} from "./removal.ts";
import { type Assignment, chosenUses, type InlineValues } from "./target.ts";
import { readerOf, refuseMove, refuseOtherWrites, type Use } from "./value-obstacles.ts";

export function inlineValue(
  snapshot: Snapshot,
  symbol: PySymbol,
  assignment: Assignment,
  values: InlineValues,
): ChangeSet | Refusal {
  const { target, statement } = assignment;
  const edits = new EditBuilder(snapshot);
  const token = target.kind === "Name" ? target : target.attr;
  const found = findUses(edits, token, { ...values, in_hierarchy: true });
  if (found instanceof Refusal) return found;
  const { occurrences, references } = found;
  const named = occurrences.flatMap((each) => expressionOf(each.token) ?? []);
  const all = named.filter((use) => use.context === "load");
  const uses =
    refuseOtherWrites(assignment, found) ??
    refuseReplacement(token.id, occurrences) ??
    refuseAttribute(snapshot, assignment, references) ??
    chosenUses(all, symbol, values);
  if (uses instanceof Refusal) return uses;
  const isRemoved = values.remove && uses.length === all.length && !keepsForOthers(edits, token, references, values);
  if (isRemoved && isDunder(token.id) && variableOf(token)?.scope.kind !== "function")
    return refuse(`Python or a tool may look up \`${token.id}\` by its name, so it can't be removed.`, target);
  const reader = isRemoved ? readerOf(snapshot, assignment) : undefined;
  if (reader)
    return refuse(`${quote(reader)} would no longer find \`${token.id}\`. Set \`remove\` to no to keep it.`, reader);
  if (!isRemoved && uses.length === 0) return refuse(`\`${token.id}\` is not used anywhere.`, target);
  const obstacle =
    (isRemoved ? refuseRemoval(token.id, occurrences, () => true) : undefined) ??
    refuseMove(snapshot, assignment, uses, all, isRemoved);
  if (obstacle) return obstacle;

  const imports = new ImportWriter(edits);
  for (const use of uses) {
    const code = valueAt(imports, assignment, use);
    if (code instanceof Refusal) return code;
    if (!foldIntoString(edits, assignment.value, use)) replaceWithValue(edits, use, assignment.value, code);
  }
  if (isRemoved) {
    removeAssignment(edits, assignment, uses);
    for (const { parent } of named)
      if (parent.kind === "AnnAssign" && parent !== statement && !all.some((use) => use.parent === parent))
        edits.remove(parent);
    removeBindingsOf(
      imports,
      occurrences.flatMap((each) => each.token ?? []),
    );
    for (const entry of occurrences.flatMap((each) => (each.token ? [] : (listedEntryAt(each) ?? []))))
      removeEntry(edits, entry);
    if (!values.docs) warnOfMentions(edits, references.mentions);
    warnOfOutsideLinks(edits, token.id);
    const frame = frameAround(statement);
    if (frame.kind === "ClassDef" && collectsItsNames(snapshot, frame))
      edits.warn(`A base or the metaclass of \`${frame.name.id}\` may look for \`${token.id}\`, which goes.`, target);
  }
  if (values.docs && !values.only_current) writeInProse(edits, assignment, symbolOf(snapshot, token), found);
  imports.flush();
  return edits.finish(`Inline ${token.id}`);
}

function valueAt(imports: ImportWriter, assignment: Assignment, use: Use): Code | Refusal {
  const { value } = assignment;
  const own = receiverSubstitutions(imports.edits.snapshot, assignment, use);
  if (own instanceof Refusal) return own;
  return copyValue(value, [...own, ...relocated(imports, tokensIn(value), use)]);
}

/** A value that brings its own parentheses shares them with a call whose only argument it is. */
function replaceWithValue(edits: EditBuilder, use: Use, value: Expression, code: Code): void {
  const call = use.parent;
  const hasParentheses = value.parens && code.isMultiline && !/^(Tuple|Yield|YieldFrom)$/.test(value.kind);
  if (hasParentheses && call.kind === "Call" && fileOf(use).text.slice(call.open, call.end) === `(${textOf(use)})`)
    edits.replace(bracketsOf(call), code);
  else edits.replace(use, code);
}

function removeAssignment(edits: EditBuilder, { statement, target, value }: Assignment, uses: readonly Use[]): void {
  const file = fileOf(statement);
  if (statement.kind === "Assign" && statement.targets.length > 1) {
    const next = statement.targets[statement.targets.indexOf(target) + 1] ?? value;
    edits.replace({ file, start: outerSpan(target).start, end: outerSpan(next).start }, "");
  } else if (uses.length === 0 && obstacleToDropping(edits.snapshot, value)) edits.replace(statement, python`${value}`);
  else {
    const [first] = uses;
    const reader = first && frameAround(first) === frameAround(statement) ? statementOf(first) : undefined;
    const remark = file.text.slice(statement.end, placeOfStatements([statement]).end).trim();
    if (reader && remark && lineMates(statement).length === 1 && isProse(remark))
      writeCommentsAbove(edits, reader, [remark]);
    // The comments above a local speak of the lines that follow. Those above a constant speak of it alone.
    edits.remove(statement, { withComments: !reader && standsAlone(statement) });
  }
}

function standsAlone(statement: Statement): boolean {
  const { text } = fileOf(statement);
  return (
    blankLinesAfter(text, nextLineStart(text, statement.end)).count > 0 && frameAround(statement).kind !== "FunctionDef"
  );
}

function writeInProse(
  edits: EditBuilder,
  { statement, value }: Assignment,
  symbol: PySymbol,
  { references, occurrences }: Found,
): void {
  const written = textOf(value).replace(/\s*\n\s*/g, " ");
  const { text } = fileOf(statement);
  const own = {
    start: standsAlone(statement) ? startWithComments(statement) : statement.start,
    end: nextLineStart(text, statement.end),
  };
  for (const word of wordsInProse(edits.snapshot, symbol, references, occurrences)) {
    if (
      (word.file === fileOf(statement) && contains(own, word)) ||
      occurrences.some(({ file, start }) => file === word.file && start === word.start)
    )
      continue;
    if (commentAt(word.file.parsed, word.start) || !/["'\\{}]/.test(written)) edits.replace(word, written);
    else edits.warn(`This string can't hold ${quote(value)}. It is left as it is.`, word);
  }
}
