/** The project's Python and where it finds modules. Nothing inside the project is run to learn that, not even `.venv/bin/python`. */
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import type { Cache } from "../store/cache.ts";
import type { Evidence } from "./evidence.ts";
import { expandPath, guessInterpreter, preferredInterpreter } from "./interpreter.ts";
import {
  askInterpreter,
  type InterpreterFacts,
  inspectInterpreter,
  isNamedLikePython,
  UNKNOWN_INTERPRETER,
  versionIn,
} from "./interpreter-facts.ts";
import { isWithin } from "./paths.ts";
import type { Preferences } from "./preferences.ts";
import { siteFolders } from "./site-packages.ts";

export interface Environment {
  readonly python: string | undefined;
  /** How the interpreter was chosen. */
  readonly origin: string | undefined;
  /** What went wrong in finding it, or in asking it. */
  readonly problems: readonly string[];
  readonly version: [number, number];
  readonly standardLibrary: readonly string[];
  /** `python_path`, `PYTHONPATH`, then the site folders with what their `.pth` files add. Some may be in the project. */
  readonly libraries: readonly string[];
  readonly builtinModules: ReadonlySet<string>;
}

interface VirtualEnvironment {
  readonly folder: string;
  readonly settings: ReadonlyMap<string, string>;
}

export function findEnvironment(root: string, prefs: Preferences, cache: Cache, evidence: Evidence): Environment {
  const problems: string[] = [];
  const preferred = prefs.python === "" ? undefined : preferredInterpreter(root, prefs.python, evidence);
  if (prefs.python !== "" && !preferred)
    problems.push(`The \`python\` preference, ${prefs.python}, names no interpreter.`);
  const interpreter = preferred ?? guessInterpreter(root, evidence);
  const venv = interpreter && virtualEnvironmentOf(interpreter.path, evidence);
  const program = interpreter && baseProgram(interpreter.path, venv, evidence);
  const known = program === undefined ? undefined : factsOf(program, root, cache, evidence);
  if (!interpreter)
    problems.push("No Python was found, so only the project and the standard library's stubs are known.");
  else if (!known)
    problems.push(`The standard library of ${interpreter.path} was not found, so only its stubs are known.`);

  const facts = known ?? UNKNOWN_INTERPRETER;
  const seesSystem = !venv || venv.settings.get("include-system-site-packages")?.toLowerCase() === "true";
  const sites = [
    ...(venv ? sitesOf(venv, evidence) : []),
    ...(seesSystem ? [...facts.userSite, ...facts.sitePackages] : []),
  ];
  const folders = (paths: readonly string[]): string[] =>
    [...new Set(paths)].filter((path) => evidence.kind(path) === "folder");
  return {
    python: interpreter?.path,
    origin: interpreter?.origin,
    problems,
    version:
      known?.version ?? versionIn(venv?.settings.get("version") ?? venv?.settings.get("version_info")) ?? facts.version,
    standardLibrary: folders(facts.standardLibrary),
    libraries: folders([
      ...prefs.python_path.map((path) => expandPath(root, path)),
      ...(process.env.PYTHONPATH ?? "")
        .split(delimiter)
        .filter(isAbsolute)
        .map((path) => expandPath(root, path)),
      ...folders(sites).flatMap((site) => siteFolders(site, evidence)),
    ]),
    builtinModules: new Set(facts.builtinModules),
  };
}

function virtualEnvironmentOf(python: string, evidence: Evidence): VirtualEnvironment | undefined {
  const folder = dirname(dirname(python));
  const text = evidence.text(join(folder, "pyvenv.cfg"));
  if (text === undefined) return undefined;
  const pairs = [...text.matchAll(/^([^=\n]*)=(.*)$/gm)];
  return {
    folder,
    settings: new Map(pairs.map(([, key = "", value = ""]) => [key.trim().toLowerCase(), value.trim()])),
  };
}

function sitesOf({ folder }: VirtualEnvironment, evidence: Evidence): string[] {
  const lib = join(folder, "lib");
  return [...evidence.listing(lib).names.map((name) => join(lib, name)), join(folder, "Lib")].map((each) =>
    join(each, "site-packages"),
  );
}

/** The real path of the installed Python that a virtual environment's links to, or is a copy of. */
function baseProgram(python: string, venv: VirtualEnvironment | undefined, evidence: Evidence): string | undefined {
  const real = evidence.realPath(python);
  // A version manager's shim may be a link to the manager, which tells from the link's name what to start.
  if (!venv) return real !== undefined && !isNamedLikePython(real) && isNamedLikePython(python) ? python : real;
  if (real !== undefined && !isWithin(evidence.realPath(venv.folder) ?? venv.folder, real)) return real;
  const home = venv.settings.get("home");
  if (home === undefined || !isAbsolute(home)) return undefined;
  const version = versionIn(venv.settings.get("version") ?? venv.settings.get("version_info"));
  const names = [`python${version?.join(".") ?? 3}`, "python3", basename(python)];
  return names.map((name) => evidence.realPath(join(home, name))).find((path) => path !== undefined);
}

function factsOf(program: string, root: string, cache: Cache, evidence: Evidence): InterpreterFacts | undefined {
  const realRoot = evidence.realPath(root) ?? root;
  // Python looks for its standard library around the path that it is started by, so that must be outside too.
  const places = [program, evidence.realPath(dirname(program)) ?? program, evidence.realPath(program) ?? program];
  const mayRun = isNamedLikePython(program) && !places.some((path) => isWithin(realRoot, path) || isWithin(root, path));
  return (mayRun ? askInterpreter(program, cache) : undefined) ?? inspectInterpreter(program, evidence);
}
