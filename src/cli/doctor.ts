/** `ropewalk doctor`: what ropewalk sees of a project, and what stands in its way. */
import { join } from "node:path";
import type { Warning } from "../protocol/places.ts";
import { VERSION } from "../protocol/version.ts";
import type { Project } from "../session/project.ts";
import { statOf } from "../workspace/disk.ts";
import type { PreferenceName } from "../workspace/preferences.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { withProgress } from "../workspace/task.ts";
import { type CommonFlags, Invocation } from "./invocation.ts";
import { nearPath, reportJson, reportWarnings } from "./report.ts";
import { printable } from "./terminal.ts";

function brokenFiles(snapshot: Snapshot): Warning[] {
  const broken: Warning[] = [];
  for (const path of withProgress("Parsing", snapshot.pythonFiles())) {
    const file = snapshot.file(path);
    if (file?.problem) broken.push({ message: file.problem.message, location: file.location(file.problem.offset) });
  }
  return broken;
}

function databases({ workspace: { ropeFolder } }: Project, snapshot: Snapshot): { path: string; bytes: number }[] {
  if (ropeFolder === undefined) return [];
  const paths = snapshot.children(ropeFolder).map((name) => join(ropeFolder, name));
  const sizeOf = (path: string): number => (statOf(path)?.size ?? 0) + (statOf(`${path}-wal`)?.size ?? 0);
  return paths.filter((path) => /\.(db|sqlite3?)$/.test(path)).map((path) => ({ path, bytes: sizeOf(path) }));
}

function row(label: string, lines: readonly string[]): void {
  for (const [index, line] of lines.entries()) console.log((index === 0 ? label : "").padEnd(16) + printable(line));
}

async function examine(invocation: Invocation) {
  const { project } = invocation;
  const info = await invocation.call("project/info", {});
  const snapshot = project.snapshot();
  const broken = invocation.analyse(() => brokenFiles(snapshot));
  project.sync();
  const { origins, prefs } = project.workspace.configuration;
  return {
    version: VERSION,
    ...info,
    pythonOrigin: snapshot.environment.origin,
    libraries: snapshot.environment.libraries,
    preferences: Object.entries(origins).map(([name, origin]) => ({
      name,
      value: prefs[name as PreferenceName],
      origin,
    })),
    databases: databases(project, project.narrowSnapshot()),
    pythonFiles: snapshot.pythonFiles().length,
    broken,
  };
}

function show(found: Awaited<ReturnType<typeof examine>>): void {
  const { root, python, broken } = found;
  const set = found.preferences.map(
    ({ name, value, origin }) => `${name} = ${JSON.stringify(value)} (${nearPath(origin)})`,
  );
  const sizes = found.databases.map(({ path, bytes }) => `${nearPath(path)} (${Math.ceil(bytes / 1024)} KB)`);
  row("ropewalk", [`${VERSION}, on Node ${process.versions.node}`]);
  row("root", [root]);
  row("source folders", found.sourceFolders.map(nearPath));
  row("Python", [python === null ? "not found" : `${python} (${found.pythonVersion}, from ${found.pythonOrigin})`]);
  row("libraries", found.libraries);
  row("preferences", set.length > 0 ? set : [`the defaults; set them in ${nearPath(found.configPath ?? root)}`]);
  row("stored", sizes.length > 0 ? sizes : ["nothing: the cache and the history are in memory"]);
  row("Python files", [`${found.pythonFiles}, of which ${broken.length} can't be parsed`]);
  reportWarnings([...found.warnings, ...broken]);
}

/** The exit status is 1 if there is anything to mend. */
export function runDoctor(flags: CommonFlags): Promise<number> {
  return Invocation.run(flags, async (invocation) => {
    const found = await examine(invocation);
    if (flags.json) reportJson(found);
    else show(found);
    return Number(found.warnings.length + found.broken.length > 0);
  });
}
