/** Starts a version control program: never through a shell, and never one that the project supplies. */
import { accessSync, constants, lstatSync, renameSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { ErrorCode, ProtocolError } from "../../protocol/errors.ts";
import { realPathOf, statOf } from "../../workspace/disk.ts";
import { isWithin } from "../../workspace/paths.ts";

const TIMEOUT_MS = 120_000;
/** Well under the least that any system allows for a command line. */
const ARGUMENT_CHARACTERS = 24_000;

export interface Invocation {
  readonly input?: string;
  /** Exit statuses that are no failure, besides 0. */
  readonly allowed?: readonly number[];
  /** What the program says when it fails only since it had nothing to do. */
  readonly harmless?: RegExp;
}

export class Program {
  /** An adapter may change these before it runs anything. */
  readonly variables: NodeJS.ProcessEnv;

  private constructor(
    readonly root: string,
    private readonly name: string,
    private readonly path: string,
  ) {
    const { PATH, PYTHONPATH } = process.env;
    const [programs, modules] = [PATH, PYTHONPATH].map((list) => foldersOutside(root, list).join(delimiter));
    this.variables = { ...process.env, PATH: programs, PYTHONPATH: modules || undefined, LANGUAGE: "en" };
  }

  /** Undefined if it is not installed. */
  static find(root: string, name: string): Program | undefined {
    const file = process.platform === "win32" ? `${name}.exe` : name;
    const paths = foldersOutside(root, process.env.PATH).map((folder) => join(folder, file));
    const path = paths.find(isExecutable);
    return path === undefined ? undefined : new Program(root, name, path);
  }

  isFolder(path: string): boolean {
    return lstatSync(join(this.root, path), { throwIfNoEntry: false })?.isDirectory() === true;
  }

  run(words: readonly string[], { input = "", allowed = [], harmless }: Invocation = {}): string {
    const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
    const { status, signal, error, stdout, stderr } = spawnSync(this.path, words, {
      cwd: this.root,
      env: this.variables,
      input,
      encoding: "utf8",
      timeout: TIMEOUT_MS,
      maxBuffer: 256 * 1024 * 1024,
    });
    if (status === 0 || (status !== null && allowed.includes(status)) || harmless?.test(stderr)) return stdout;
    const said = `${stderr || stdout || ""}`.trim().split("\n").slice(0, 3).join(" ").trim();
    throw this.failure(said || error?.message || `it ended with ${signal ?? `status ${status}`}`);
  }

  /** Runs the command with the paths after it, as many times as the length of a command line makes it. */
  runOn(words: readonly string[], paths: readonly string[], invocation?: Invocation): string {
    let [output, start, length] = ["", 0, 0];
    for (const [index, path] of paths.entries()) {
      length += path.length + 1;
      if (length < ARGUMENT_CHARACTERS && index < paths.length - 1) continue;
      output += this.run([...words, ...paths.slice(start, index + 1)], invocation);
      [start, length] = [index + 1, 0];
    }
    return output;
  }

  /** For a program that records only the moves that it makes: takes back ours, and lets the command make it again. */
  moveItself(from: string, to: string, words: readonly string[]): void {
    const [source, target] = [join(this.root, from), join(this.root, to)];
    renameSync(target, source);
    try {
      this.run(words);
    } finally {
      if (!lstatSync(target, { throwIfNoEntry: false })) renameSync(source, target);
    }
  }

  failure(reason: string): ProtocolError {
    return new ProtocolError(ErrorCode.fileSystem, `${this.name} failed: ${reason.replace(/\.?$/, ".")}`, {
      path: this.root,
    });
  }
}

/** The parts of an output in which a NUL ends each. */
export function records(output: string): string[] {
  return output.split("\0").slice(0, -1);
}

/** A relative or empty entry of a search path means the current folder, which is the project. */
function foldersOutside(root: string, list: string | undefined): string[] {
  const realRoot = realPathOf(root) ?? root;
  const isOutside = (folder: string): boolean =>
    !isWithin(root, folder) && !isWithin(realRoot, realPathOf(folder) ?? folder);
  return (list ?? "").split(delimiter).filter((folder) => isAbsolute(folder) && isOutside(folder));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statOf(path)?.isFile() === true;
  } catch {
    return false;
  }
}
