import type { analysisMethods } from "../protocol/analysis.ts";
import { runModule } from "../runtime/run-module.ts";
import { runTests } from "../runtime/run-tests.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Handlers } from "./handlers.ts";
import { fileAt } from "./places.ts";
import type { Project } from "./project.ts";

/** Python runs what is on disk, whatever an editor holds. */
function savedSnapshot(project: Project): Snapshot {
  const snapshot = project.snapshot();
  return snapshot.base ?? snapshot;
}

export const analysisHandlers: Handlers<typeof analysisMethods> = {
  "analysis/module"({ root, path: given }, { projects }) {
    const { project, path } = projects.resolve(given, root);
    project.learning.analyse([fileAt(savedSnapshot(project), path).path]);
    return {};
  },

  "analysis/project"({ root }, { projects }) {
    const project = projects.at(root);
    project.learning.analyse(savedSnapshot(project).pythonFiles());
    return {};
  },

  "analysis/run"({ root, path: given, args = [] }, { projects, request }) {
    const { project, path } = projects.resolve(given, root);
    const snapshot = savedSnapshot(project);
    const file = fileAt(snapshot, path);
    return project.learning.fromRun(request.signal, (listener) => runModule(snapshot, file, args, listener));
  },

  "tests/run"({ root, path: given, runner }, { projects, request }) {
    const { project, path } = projects.resolve(given ?? ".", root);
    const snapshot = savedSnapshot(project);
    const chosen = snapshot.kind(path) === "folder" ? snapshot.canonical(path) : fileAt(snapshot, path).path;
    const run = { path: chosen, runner, report: request.report.bind(request) };
    return project.learning.fromRun(request.signal, (listener) => runTests(snapshot, run, listener));
  },
};
