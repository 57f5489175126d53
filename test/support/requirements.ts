import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** The `skip` option of a test that needs something which is missing. CI sets ROPEWALK_NO_SKIP, so that it fails. */
export function skipUnless(present: unknown, what: string) {
  if (present) return false;
  if (process.env.ROPEWALK_NO_SKIP) throw new Error(`${what} is not installed, and no test may be skipped`);
  return `${what} is not installed`;
}

export function needsProgram(program: string) {
  return skipUnless(spawnSync(program, ["--version"]).status === 0, program);
}

const pythons = new Map();

function candidates(minor: number) {
  const pyenv = join(homedir(), ".pyenv/versions");
  const versions = existsSync(pyenv) ? readdirSync(pyenv).filter((name) => name.startsWith(`3.${minor}.`)) : [];
  return [...versions.map((name) => join(pyenv, name, "bin/python")), `python3.${minor}`];
}

/** The path of Python 3.`minor`, or undefined. */
export function exactPython(minor: number) {
  if (!pythons.has(minor)) {
    const paths = candidates(minor).map((each) =>
      spawnSync(each, ["-Sc", "import sys; print(sys.executable)"], { encoding: "utf8" }),
    );
    pythons.set(minor, paths.find((run) => run.status === 0)?.stdout.trim());
  }
  return pythons.get(minor);
}

/** The path of a Python that is 3.`minor` or later, or undefined. */
export function python(minor = 11) {
  for (let each = minor; each < 20; each++) if (exactPython(each)) return exactPython(each);
  return undefined;
}
