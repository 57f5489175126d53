/** Guessing a project's root from a path inside it. */
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { REPOSITORY_FOLDERS } from "../changes/paths.ts";
import { realPathOf, statOf } from "../workspace/disk.ts";

const ROPE_FOLDER = ".ropeproject";
const MARKS = [ROPE_FOLDER, "pyproject.toml", "setup.py", ...REPOSITORY_FOLDERS];

export function hasRopeFolder(folder: string): boolean {
  return statOf(join(folder, ROPE_FOLDER))?.isDirectory() ?? false;
}

/** The home folder, under any of its names, and `/` hold too much to be taken for a project unasked. */
export function isTooWide(folder: string): boolean {
  const [real, home] = [folder, homedir()].map((each) => realPathOf(each) ?? each);
  return real === home || folder === dirname(folder);
}

/** The nearest folder at or above `path` that passes the test, and is not too wide. */
function nearest(path: string, isRoot: (folder: string) => boolean): string | undefined {
  for (let folder = path; folder !== dirname(folder); folder = dirname(folder)) {
    if (isRoot(folder) && !isTooWide(folder)) return folder;
  }
  return undefined;
}

export function nearestRopeRoot(path: string): string | undefined {
  return nearest(path, hasRopeFolder);
}

export function guessRoot(path: string): string | undefined {
  return nearest(path, (folder) => MARKS.some((mark) => statOf(join(folder, mark))));
}
