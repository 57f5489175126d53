import { isAbsolute } from "node:path";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { Step, scriptingMethods } from "../protocol/scripting.ts";
import type { Outcome, Preview } from "../protocol/shapes.ts";
import { checkpoint } from "../workspace/task.ts";
import { Batch } from "./batch.ts";
import type { Context, Handlers } from "./handlers.ts";
import type { Project } from "./project.ts";
import { readChange } from "./scripted-changes.ts";

function addStep(
  batch: Batch,
  project: Project,
  { command, path, position, end, values = {}, changes = [] }: Step,
): void {
  for (const change of changes) batch.apply(readChange(project, batch.snapshot, change));
  if (command !== undefined) batch.run(command, { path: path && project.spell(path), position, end }, values);
}

interface Script {
  readonly root?: string;
  readonly description: string;
  readonly steps: readonly Step[];
  readonly preview?: boolean;
}

function run({ root, description, steps, preview }: Script, { projects, request }: Context): Outcome | Preview {
  const first = steps.flatMap(({ path, changes }) => path ?? changes?.[0]?.path ?? [])[0];
  const held = root === undefined && first !== undefined && isAbsolute(first) ? projects.holding(first) : undefined;
  const project = held?.project ?? projects.at(root);
  const snapshot = project.snapshot();
  const batch = new Batch(snapshot);
  for (const [index, step] of steps.entries()) {
    checkpoint({ task: description, done: index, total: steps.length });
    try {
      addStep(batch, project, step);
    } catch (error) {
      if (!(error instanceof ProtocolError) || error.code === ErrorCode.cancelled) throw error;
      const message = steps.length > 1 ? `Step ${index + 1}: ${error.message}` : error.message;
      throw new ProtocolError(error.code, message, { ...error.data, step: index + 1 });
    }
  }
  const changeSet = { description, changes: batch.changes, warnings: batch.warnings, location: batch.location };
  return preview ? project.preview(snapshot, changeSet) : project.perform(snapshot, changeSet, request);
}

export const scriptingHandlers: Handlers<typeof scriptingMethods> = {
  "change/apply": ({ changes, ...rest }, context) => run({ ...rest, steps: [{ changes }] }, context),
  "batch/run": run,
};
