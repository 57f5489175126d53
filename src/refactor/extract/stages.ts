/** Rewrites of one file that prepare an extraction. Each is verified, and the next sees its result. */
import { EditBuilder } from "../../edits/builder.ts";
import type { Place } from "../../edits/refusal.ts";
import type { Draft } from "../../edits/verify/draft.ts";
import { verify } from "../../edits/verify/verify.ts";
import { Refusal } from "../../protocol/errors.ts";
import type { Expression } from "../../syntax/ast.ts";
import { editBetween } from "../../syntax/text-edits.ts";
import { isExpression, walk } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, type SourceFile } from "../../workspace/source-file.ts";
import { locationBefore, refusalBefore } from "../call-sites/drafts.ts";
import type { Selected } from "./selection.ts";

/** The selected expression, after the rewrites so far. */
export class Stage {
  constructor(
    readonly snapshot: Snapshot,
    readonly expression: Expression,
    readonly drafts: readonly Draft[] = [],
  ) {}

  /** The first stage, in which a run of operands has become one expression. */
  static of(snapshot: Snapshot, { expression, code }: Selected): Stage {
    if (expression) return new Stage(snapshot, expression);
    const edits = new EditBuilder(snapshot);
    edits.insert(code.file, code.start, "(");
    edits.insert(code.file, code.end, ")");
    const draft = edits.draft();
    const grouped = findExpression(draft.newFile(code.file), ({ parens }) => parens?.start === code.start);
    if (!grouped) throw new Error("The operands did not become an expression.");
    return new Stage(draft.after, grouped, [draft]);
  }

  /** The stage after `edits`, which must keep or copy the expression. Undefined if they would break something. */
  after(edits: EditBuilder): Stage | undefined {
    const draft = edits.draft();
    if (verify(draft).length > 0) return undefined;
    const { expression } = this;
    const file = fileOf(expression);
    const cameFrom = (offset: number) => {
      const origin = draft.rewrites.get(file.path)?.originOf({ start: offset, end: offset + 1 });
      return origin?.kind === "copy" ? origin.start : undefined;
    };
    const moved = findExpression(
      draft.newFile(file),
      ({ kind, start, end }) =>
        kind === expression.kind && cameFrom(start) === expression.start && cameFrom(end - 1) === expression.end - 1,
    );
    return moved && new Stage(draft.after, moved, [...this.drafts, draft]);
  }

  /** A result that was planned on this stage, as it applies to the user's file. */
  rebase(result: ChangeSet | Refusal, { file }: Place): ChangeSet | Refusal {
    if (this.drafts.length === 0) return result;
    if (result instanceof Refusal) return refusalBefore(this.drafts, result);
    const text = this.snapshot.with(result.changes).file(file.path)?.text ?? file.text;
    return {
      ...result,
      changes: [{ kind: "edit", path: file.path, edits: [editBetween(file.text, text)] }],
      warnings: result.warnings.map(({ message, location }) => ({
        message,
        location: locationBefore(this.drafts, location),
      })),
    };
  }
}

function findExpression(file: SourceFile | undefined, fits: (node: Expression) => boolean): Expression | undefined {
  let found: Expression | undefined;
  if (file)
    walk(file.module, (node) => {
      if (isExpression(node) && fits(node)) found ??= node;
      return !found;
    });
  return found;
}
