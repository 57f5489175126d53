import { spawnSync } from "node:child_process";

/** Whether it succeeded, and then what it printed, or else the last line of its error. */
export function runPython(python: string, root: string, ...args: string[]) {
  const env = { ...process.env, PYTHONHASHSEED: "0", PYTHONIOENCODING: "utf-8" };
  const run = spawnSync(python, ["-B", "-S", ...args], { cwd: root, env, encoding: "utf8", timeout: 30_000 });
  if (run.status === 0) return { ok: true, output: run.stdout };
  return { ok: false, output: run.error?.message ?? run.stderr.trim().split("\n").at(-1) };
}

const COMPILE_ALL = `
import os
for folder, _, names in os.walk("."):
    for path in (os.path.join(folder, name) for name in names if name.endswith(".py")):
        compile(open(path, "rb").read(), path, "exec")
`;

export function compileAll(python: string, root: string) {
  return runPython(python, root, "-I", "-c", COMPILE_ALL);
}
