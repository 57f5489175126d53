import { join } from "node:path";
import type { Warning } from "../protocol/places.ts";
import type { Outcome } from "../protocol/shapes.ts";
import { afterMove } from "./paths.ts";
import type { Step } from "./steps.ts";

/** What a perform, an undo or a redo did. A changed or created file is named as it is afterwards, and moves are in order. */
export function outcomeOf(
  root: string,
  description: string,
  steps: readonly Step[],
  keptFolders: ReadonlySet<string>,
  warnings: Warning[],
): Outcome {
  let [changed, created] = [new Set<string>(), new Set<string>()];
  const removed = new Set<string>();
  const moved: { from: string; to: string }[] = [];
  for (const step of steps) {
    if (step.kind === "write") {
      if (!created.has(step.path)) changed.add(step.path);
    } else if (step.kind === "move") {
      const follow = (paths: Set<string>) => new Set([...paths].map((path) => afterMove(path, step.path, step.to)));
      [changed, created] = [follow(changed), follow(created)];
      if (removed.delete(step.to)) changed.add(step.to);
      moved.push({ from: join(root, step.path), to: join(root, step.to) });
    } else if (step.kind === "create" || step.kind === "mkdir" || step.kind === "link") {
      if (!removed.delete(step.path)) created.add(step.path);
      else if (step.kind !== "mkdir") changed.add(step.path);
    } else if (step.kind === "delete" || step.kind === "rmdir" || step.kind === "unlink") {
      changed.delete(step.path);
      if (!created.delete(step.path) && !keptFolders.has(step.path)) removed.add(step.path);
    }
  }
  const listed = (paths: Set<string>): string[] => [...paths].sort().map((path) => join(root, path));
  return { description, changed: listed(changed), created: listed(created), removed: listed(removed), moved, warnings };
}
