import { EditBuilder } from "../../edits/builder.ts";
import { NewBinding, nameFor } from "../../edits/code.ts";
import { quote, refuse } from "../../edits/refusal.ts";
import { python } from "../../edits/template.ts";
import { Refusal } from "../../protocol/errors.ts";
import { cleansUpWhenDropped } from "../../semantics/effects/lifetimes.ts";
import { frameAround } from "../../semantics/flow/graph.ts";
import { statementOf } from "../../syntax/walk.ts";
import type { ChangeSet } from "../../workspace/change.ts";
import { unfold } from "../call-sites/unfolding.ts";
import { copyValue, replaceWithAtom } from "../call-sites/values.ts";
import { defineRefactoring } from "../command.ts";
import { yesNo } from "../fields.ts";
import { pythonName } from "../name-fields.ts";
import { refuseMoving } from "../obstacles.ts";
import { type Placement, placeVariable } from "./anchors.ts";
import { refuseTakenMember } from "./member-names.ts";
import { readSelection, refuseIrreplaceable } from "./selection.ts";
import { Stage } from "./stages.ts";
import { storeOperand } from "./temporaries.ts";

/** A statement that needs more rewrites than this would no longer be recognised. */
const MOST_REPAIRS = 8;

function write({ snapshot, expression }: Stage, { uses, anchor }: Placement, name: string): ChangeSet | Refusal {
  const frame = frameAround(anchor);
  const taken = frame.kind === "ClassDef" ? refuseTakenMember(snapshot, frame, name) : undefined;
  if (taken) return taken;
  const edits = new EditBuilder(snapshot);
  const variable = new NewBinding(name);
  const assignment = python`${variable} = ${copyValue(expression, [], `${name} = `)}`;
  const isWholeStatement = uses[0].parent === anchor && anchor.kind === "Expr";
  const spaced = anchor.parent.kind === "Module" && (anchor.kind === "FunctionDef" || anchor.kind === "ClassDef");
  if (isWholeStatement) edits.replace(anchor, assignment);
  else edits.insertBefore(anchor, assignment, { spaced });
  for (const use of uses.slice(Number(isWholeStatement))) replaceWithAtom(edits, use, nameFor(variable));
  // With no name, the object went as soon as it had been used.
  if (/^(Attribute|Call)$/.test(expression.parent.kind) && cleansUpWhenDropped(snapshot, expression)) {
    if (/^(Expr|Assign|AugAssign|AnnAssign)$/.test(anchor.kind)) edits.insertAfter(anchor, python`del ${variable}`);
    else if (anchor.kind !== "Return")
      edits.warn(`${quote(expression)} now lives as long as \`${name}\` does.`, expression);
  }
  return edits.finish(`Extract variable ${name}`, { cursor: variable });
}

/** The next stage on the way to a statement before which the expression can be evaluated. */
function repair(stage: Stage, { obstacle, anchor }: Placement, name: string): Stage | undefined {
  const { snapshot, expression } = stage;
  const statement = statementOf(expression);
  if (!statement || !obstacle || obstacle.kind === "bound" || frameAround(anchor) !== frameAround(statement))
    return undefined;
  const edits = new EditBuilder(snapshot);
  const isRepaired = unfold(edits, statement, expression) || storeOperand(edits, statement, expression, obstacle, name);
  return isRepaired ? stage.after(edits) : undefined;
}

export const extractVariable = defineRefactoring({
  name: "extract_variable",
  title: "Extract variable",
  summary: "Gives the selected expression a name, set just before the statement that uses it.",
  example: "shop/cart.py:12:12-12:28 subtotal",
  needs: "range",
  questions: { name: pythonName("Variable name") },
  options: {
    similar: yesNo("Replace equal expressions too", true),
    global_: yesNo("Define it at module level", false),
  },
  prepare(snapshot, selection) {
    const selected = readSelection(snapshot, selection);
    if (selected instanceof Refusal || selected.isUngrouped) return selected;
    if (selected.expression) return refuseIrreplaceable(selected.expression) ?? selected;
    return refuse(`${quote(selected.code)} has no value. Select one expression.`, selected.code);
  },
  plan(snapshot, selected, { name, similar, global_: isGlobal }) {
    let stage: Stage | undefined = Stage.of(snapshot, selected);
    let refusal: ChangeSet | Refusal = refuse("The expression can't be evaluated before its statement.", selected.code);
    for (let repairs = 0; stage && repairs <= MOST_REPAIRS; repairs++) {
      const placement = placeVariable(stage.snapshot, stage.expression, { similar, isGlobal });
      if (!placement.obstacle) return stage.rebase(write(stage, placement, name), selected.code);
      if (repairs === 0)
        refusal = stage.rebase(refuseMoving(stage.expression, placement.obstacle, "earlier"), selected.code);
      stage = isGlobal ? undefined : repair(stage, placement, name);
    }
    return refusal;
  },
});
