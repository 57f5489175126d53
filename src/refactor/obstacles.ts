/** Words the obstacles of `semantics/effects` as refusals. */
import { quote, refuse } from "../edits/refusal.ts";
import type { Refusal } from "../protocol/errors.ts";
import type { Obstacle } from "../semantics/effects/moving.ts";
import type { Node } from "../syntax/ast.ts";
import { statementOf } from "../syntax/walk.ts";
import { fileOf } from "../workspace/source-file.ts";

/** A compound statement is told by its first line. */
function brief(node: Node): string {
  if (node.kind === "FunctionDef" || node.kind === "ClassDef") return quote(node.name);
  if (!("body" in node || node.kind === "Match") || "parens" in node) return quote(node);
  const file = fileOf(node);
  const [line = ""] = file.text.slice(node.start, node.end).split("\n", 1);
  return quote({ file, start: node.start, end: node.start + line.replace(/:\s*(#.*)?$/, "").length });
}

function howItGuards(node: Node): string {
  const { kind, parent } = node;
  if ((parent?.kind === "For" || parent?.kind === "ComprehensionFor") && parent.iter === node) return "is empty";
  if (/^(Break|Continue|Return|Raise)$/.test(kind)) return "skips it";
  return /^(If|For|While|Try|With|Match)$/.test(kind) ? "takes another path" : "rules it out";
}

function reasonFor(code: string, { kind, node }: Obstacle, isEarlier: boolean): string {
  // What changes a value is the whole assignment or `with`, not just the name in it.
  const isWrite = node.kind === "WithItem" || ("context" in node && node.context !== "load");
  const other = brief((isWrite && kind !== "bound" && node.parent.kind !== "NamedExpr" && statementOf(node)) || node);
  const rulesOut = `${other} ${howItGuards(node)}`;
  const part = other === code ? code : `${other}, in ${code},`;
  const side = isEarlier ? "before" : "after";
  switch (kind) {
    case "guarded":
      return isEarlier ? `${code} would run even when ${rulesOut}.` : `${code} would no longer run when ${rulesOut}.`;
    case "repeated":
      return isEarlier
        ? `${code} would run once, not on each pass of ${other}.`
        : `${code} would run on each pass of ${other}, not once.`;
    case "deferred":
      return isEarlier
        ? `${code} would run once, not each time that ${other} runs.`
        : `${code} would run each time that ${other} runs, not once, and may not give the same.`;
    case "caught":
      return `${code} may raise, and would move across the edge of ${other}, which catches exceptions.`;
    case "managed":
      return `${code} would move across the edge of ${other}, which cleans up after it.`;
    case "changed":
      return `${code} would run ${side} ${other}, which may change its value.`;
    case "reordered":
      return `${code} would run ${side} ${other}, and their order may matter.`;
    case "effect":
      return `${part} may have an effect, so it must run exactly as often as it does now.`;
    case "raises":
      return `${code} may raise, and would no longer run.`;
    case "identity":
      return `${part} makes a new object each time, ${isEarlier ? "and its uses would share one" : "and its uses would no longer share one"}.`;
    case "bound":
      return `${code} reads ${other}, which does not exist where it would go.`;
  }
}

/** Says why `moved` can't run `earlier` or `later` than it does, and points at the obstacle. */
export function refuseMoving(moved: Node, obstacle: Obstacle, when: "earlier" | "later"): Refusal {
  return refuse(reasonFor(quote(moved), obstacle, when === "earlier"), obstacle.node);
}
