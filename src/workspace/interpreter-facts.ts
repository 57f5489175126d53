/** What a Python installation says of itself. This is the one program that analysis starts. */
import { basename, dirname, join } from "node:path";
import type { Cache } from "../store/cache.ts";
import { realPathOf, statOf } from "./disk.ts";
import type { Evidence } from "./evidence.ts";

export interface InterpreterFacts {
  readonly version: [number, number];
  readonly standardLibrary: readonly string[];
  readonly userSite: readonly string[];
  readonly sitePackages: readonly string[];
  readonly builtinModules: readonly string[];
}

/** It runs with `-I -S`: no variable, current folder, `.pth` file or `sitecustomize` has any say. */
const QUESTION = `
import os, site, sys
for row in (
    [sys.executable], [str(n) for n in sys.version_info[:2]], sys.path,
    [site.getusersitepackages()], site.getsitepackages(), sys.builtin_module_names,
):
    sys.stdout.buffer.write(b"\\0".join(map(os.fsencode, row)) + b"\\0\\0")
`;

/** The modules that are compiled into every CPython, or into most builds of it. */
const USUAL_BUILTINS = (
  "_abc _ast _codecs _collections _functools _imp _io _locale _operator _signal _sre _stat _string _thread " +
  "_warnings _weakref atexit builtins errno faulthandler gc itertools marshal posix pwd sys time"
).split(" ");

export const UNKNOWN_INTERPRETER: InterpreterFacts = {
  version: [3, 14],
  standardLibrary: [],
  userSite: [],
  sitePackages: [],
  builtinModules: USUAL_BUILTINS,
};

const answers = new Map<string, InterpreterFacts | undefined>();

export function isNamedLikePython(program: string): boolean {
  return /^(python|pypy|graalpy)[\d.]*[dmt]?(\.exe)?$/i.test(basename(program));
}

/** Runs the program, unless this process or the cache has its answer. Undefined if it is no working Python 3. */
export function askInterpreter(program: string, cache: Cache): InterpreterFacts | undefined {
  const stats = statOf(program);
  const key = ["python", program, stats?.size, stats?.ctimeMs, process.env.HOME, process.env.PYTHONUSERBASE].join("\n");
  if (!answers.has(key)) answers.set(key, readAnswer(cache.blob(key)) ?? run(program, key, cache));
  return answers.get(key);
}

/** What the folders around a program show, for one that must not be run. */
export function inspectInterpreter(program: string, evidence: Evidence): InterpreterFacts | undefined {
  const lib = join(dirname(dirname(program)), "lib");
  const names = evidence.listing(lib).names.filter((name) => /^(python|pypy)3\.\d+t?$/.test(name));
  const folders = [...names.map((name) => join(lib, name)), join(dirname(program), "Lib")];
  const folder = folders.find((each) => evidence.kind(join(each, "os.py")) === "file");
  if (folder === undefined) return undefined;
  return {
    ...UNKNOWN_INTERPRETER,
    version: versionIn(basename(folder)) ?? UNKNOWN_INTERPRETER.version,
    standardLibrary: [folder, join(folder, "lib-dynload")],
    sitePackages: [join(folder, "site-packages")],
  };
}

export function versionIn(text: string | undefined): [number, number] | undefined {
  const minor = /(?:^|\D)3\.(\d+)/.exec(text ?? "")?.[1];
  return minor === undefined ? undefined : [3, Number(minor)];
}

function run(program: string, key: string, cache: Cache): InterpreterFacts | undefined {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const { status, stdout } = spawnSync(program, ["-I", "-S", "-c", QUESTION], {
    cwd: dirname(program),
    stdio: ["ignore", "pipe", "ignore"],
    timeout: 10_000,
  });
  const facts = status === 0 ? readAnswer(stdout) : undefined;
  // A wrapper may choose another Python tomorrow, so only the answer of the real program is stored.
  if (facts && realPathOf(stdout.toString().split("\0", 1)[0] ?? "") === program) cache.putBlobs([[key, stdout]]);
  return facts;
}

function readAnswer(answer: Buffer | undefined): InterpreterFacts | undefined {
  const rows = (answer?.toString().split("\0\0") ?? []).map((row) => row.split("\0"));
  const [, numbers, standardLibrary, userSite, sitePackages, builtinModules] = rows;
  const version = versionIn(numbers?.join("."));
  if (!version || !standardLibrary || !userSite || !sitePackages || !builtinModules) return undefined;
  return { version, standardLibrary, userSite, sitePackages, builtinModules };
}
