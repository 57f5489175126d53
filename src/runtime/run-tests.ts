import { basename, resolve } from "node:path";
import type { Tested } from "../protocol/analysis.ts";
import { Refusal } from "../protocol/errors.ts";
import type { Location } from "../protocol/places.ts";
import { moduleAt } from "../semantics/modules/module.ts";
import { moduleName, sourceFolderOf } from "../semantics/modules/resolution.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { Progress } from "../workspace/task.ts";
import type { EventOf, RunEvent } from "./events.ts";
import { type Job, type Listener, runPython } from "./python-process.ts";

export interface TestRun {
  /** A file or a folder. */
  readonly path: string;
  readonly runner?: "pytest" | "unittest";
  report(progress: Progress): void;
}

const TEST_FILE = /^test.*\.py$|_test\.py$/;
const LINES_OF_A_CRASH = 12;

export async function runTests(snapshot: Snapshot, run: TestRun, listener: Listener): Promise<Tested> {
  const counts = { passed: 0, failed: 0, skipped: 0 };
  const failures: EventOf<"test">[] = [];
  let [done, total, isFinished] = [0, 0, false];
  const onEvent = (event: RunEvent): void => {
    if (event.event === "call") listener.onEvent(event);
    else if (event.event === "finished") isFinished = true;
    else {
      if (event.event === "collected") [done, total] = [0, event.total];
      else {
        counts[event.outcome]++;
        if (event.outcome === "failed") failures.push(event);
        done++;
      }
      const path = event.event === "test" && event.path ? resolve(snapshot.root, event.path) : undefined;
      if (total > 0) run.report({ task: "Running tests", path, done: Math.min(done, total), total });
    }
  };
  const { exitCode, stdout, stderr } = await runPython(snapshot, jobFor(snapshot, run), {
    signal: listener.signal,
    onEvent,
  });
  const output = stdout + stderr;
  if (!isFinished) {
    const last = output.trim().split("\n").slice(-LINES_OF_A_CRASH).join("\n");
    const message = `The test runner stopped early, with status ${exitCode}.\n${last}`.trim();
    if (counts.passed + counts.failed + counts.skipped === 0) throw new Refusal(message).toError();
    counts.failed++;
    failures.push({ event: "test", name: "(the run)", outcome: "failed", message });
  }
  const placed = failures.map((each) => ({
    name: each.name,
    message: each.message ?? "",
    location: placeOf(snapshot, each, run.path),
  }));
  return { ...counts, failures: placed, output };
}

function jobFor(snapshot: Snapshot, { path, runner }: TestRun): Job {
  const isFolder = snapshot.kind(path) === "folder";
  const files = isFolder
    ? snapshot.pythonFiles().filter((each) => isWithin(path, each) && TEST_FILE.test(basename(each)))
    : [path];
  return {
    kind: runner ?? "tests",
    // With no path, pytest follows the project's `testpaths`.
    path: path === snapshot.root ? "" : path,
    firstFolder: snapshot.root,
    testModules: files.map((each) => [
      each,
      sourceFolderOf(snapshot, moduleAt(snapshot, each).stem),
      moduleName(snapshot, each),
    ]),
  };
}

/** The deepest line of the traceback in the test's own file, or else in the project, or else where the test is. */
function placeOf(snapshot: Snapshot, { name, path, places = [] }: EventOf<"test">, fallback: string): Location {
  const own = snapshot.canonical(resolve(snapshot.root, path ?? fallback));
  const lines = places.map(([each, line]) => ({ path: snapshot.canonical(resolve(snapshot.root, each)), line }));
  const inProject = lines.filter((each) => snapshot.isProject(each.path) && snapshot.kind(each.path) === "file");
  const place = inProject.findLast((each) => each.path === own) ?? inProject.at(-1);
  const file = snapshot.file(place?.path ?? own);
  if (!file) return { path: own, line: 1, column: 1 };
  const definition = file.text.indexOf(`def ${name.split(/[.:]/).at(-1)}(`);
  const line = Math.min(Math.max(place?.line ?? file.lines.lineOf(Math.max(definition, 0)), 1), file.lines.count);
  return file.location(file.lines.lineStart(line) + Math.max(file.lines.lineText(line).search(/\S/), 0));
}
