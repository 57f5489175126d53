/** Chooses the project's Python, by looking only. */
import { homedir } from "node:os";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import type { Evidence } from "./evidence.ts";

export interface Interpreter {
  /** The program to run the user's code with. */
  readonly path: string;
  /** How it was chosen, in a few words. */
  readonly origin: string;
}

const IN_ENVIRONMENT = ["bin/python", "bin/python3", "Scripts/python.exe", "python.exe"];
const SUFFIX = process.platform === "win32" ? ".exe" : "";

export function expandPath(root: string, path: string): string {
  return resolve(
    root,
    path.replace(/^~(?=$|[\\/])/, () => homedir()),
  );
}

/** The interpreter that the `python` preference names: a program, an environment's folder, or a command. */
export function preferredInterpreter(root: string, preference: string, evidence: Evidence): Interpreter | undefined {
  const named = expandPath(root, preference);
  const kind = evidence.kind(named);
  const path =
    kind === "file" ? named : kind === "folder" ? inEnvironment(named, evidence) : onPath(preference, root, evidence);
  return path === undefined ? undefined : { path, origin: "the `python` preference" };
}

export function guessInterpreter(root: string, evidence: Evidence): Interpreter | undefined {
  for (const [origin, folder] of environments(root, evidence)) {
    const path = folder ? inEnvironment(resolve(folder), evidence) : undefined;
    if (path !== undefined) return { path, origin };
  }
  const path = onPath("python3", root, evidence) ?? onPath("python", root, evidence);
  return path === undefined ? undefined : { path, origin: "PATH" };
}

function* environments(root: string, evidence: Evidence): Generator<[origin: string, folder: string | undefined]> {
  const isEnvironment = (folder: string): boolean =>
    evidence.kind(join(folder, "pyvenv.cfg")) === "file" || evidence.kind(join(folder, "conda-meta")) === "folder";
  const inRoot = (name: string): [string, string | undefined] => {
    const folder = join(root, name);
    return [`${name} in the root`, isEnvironment(folder) ? folder : undefined];
  };
  yield inRoot(".venv");
  yield inRoot("venv");
  yield ["VIRTUAL_ENV", process.env.VIRTUAL_ENV];
  const listing = evidence.listing(root);
  for (const name of listing.names) if (listing.typeOf(name) !== "file") yield inRoot(name);
  yield ["CONDA_PREFIX", process.env.CONDA_PREFIX];
}

function inEnvironment(folder: string, evidence: Evidence): string | undefined {
  return IN_ENVIRONMENT.map((name) => join(folder, name)).find((path) => evidence.kind(path) === "file");
}

function onPath(command: string, root: string, evidence: Evidence): string | undefined {
  if (basename(command) !== command) return undefined;
  for (const folder of (process.env.PATH ?? "").split(delimiter).filter(isAbsolute)) {
    const path = join(folder, command + SUFFIX);
    if (evidence.kind(path) === "file") return behindPyenvShim(path, root, evidence) ?? path;
  }
  return undefined;
}

/** A pyenv shim is a slow shell script whose choice depends on the current folder. This makes the choice for the root. */
function behindPyenvShim(shim: string, root: string, evidence: Evidence): string | undefined {
  const pyenv = dirname(dirname(shim));
  if (basename(dirname(shim)) !== "shims" || evidence.kind(join(pyenv, "versions")) !== "folder") return undefined;
  let choice = process.env.PYENV_VERSION || undefined;
  for (let folder = root; choice === undefined; folder = dirname(folder)) {
    choice = evidence.text(join(folder, ".python-version"));
    if (dirname(folder) === folder) choice ??= evidence.text(join(pyenv, "version")) ?? "";
  }
  const installed = evidence.listing(join(pyenv, "versions")).names;
  const patchOf = (name: string): number => Number(name.slice(name.lastIndexOf(".") + 1)) || 0;
  for (const wanted of choice.split(/[\s:]+/)) {
    const matching = installed.filter((name) => name === wanted || name.startsWith(`${wanted}.`));
    for (const name of matching.sort((a, b) => patchOf(b) - patchOf(a))) {
      const path = join(pyenv, "versions", name, "bin", basename(shim));
      if (evidence.kind(path) === "file") return path;
    }
  }
  return undefined;
}
