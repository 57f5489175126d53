/** Runs python/launch.py in the project's Python, and listens to it. */
import { type ChildProcess, spawn } from "node:child_process";
import { constants } from "node:os";
import { createInterface } from "node:readline";
import type { Duplex, Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import type { Ran } from "../protocol/analysis.ts";
import { cancelled, Refusal } from "../protocol/errors.ts";
import { installedPath } from "../workspace/installation.ts";
import { expandPath } from "../workspace/interpreter.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { type RunEvent, readEvent } from "./events.ts";

/** As `Job` in python/ropewalk_runtime/channel.py. */
export interface Job {
  readonly kind: "script" | "module" | "tests" | "pytest" | "unittest";
  readonly path: string;
  readonly module?: string;
  readonly args?: readonly string[];
  readonly firstFolder: string;
  readonly testModules?: readonly (readonly [path: string, folder: string, name: string])[];
}

export interface Listener {
  readonly signal: AbortSignal;
  onEvent(event: RunEvent): void;
}

/** Of each stream, so much of the start is kept and so much of the end. */
const KEPT_BYTES = 2 * 1024 * 1024;
/** A process that the program left running may hold its streams open for ever. */
const DRAIN_TIME = 300;
/** Only there can a program be ended together with the processes that it started. */
const HAS_GROUPS = process.platform !== "win32";

const running = new Set<ChildProcess>();

export async function runPython(snapshot: Snapshot, job: Job, listener: Listener): Promise<Ran> {
  const { python, problems } = snapshot.environment;
  // Another Python than the one that was asked for would have other packages.
  const isSubstitute = snapshot.prefs.python !== "" && problems.some((each) => each.includes("`python` preference"));
  if (python === undefined || isSubstitute) throw new Refusal(problems[0] ?? "No Python was found.").toError();
  const message = JSON.stringify({
    ...job,
    sourceFolders: [
      ...snapshot.sourceFolders,
      ...snapshot.prefs.python_path.map((each) => expandPath(snapshot.root, each)),
    ],
    traced: snapshot.prefs.perform_doa ? snapshot.pythonFiles() : [],
  });
  if (listener.signal.aborted) throw cancelled();
  const child = spawn(python, [installedPath("python", "launch.py")], {
    cwd: snapshot.root,
    env: { PYTHONIOENCODING: "utf-8", ...process.env },
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    detached: HAS_GROUPS,
  });
  const channel = child.stdio[3] as Duplex;
  const [stdout, stderr] = [collect(child.stdout), collect(child.stderr)];
  channel.on("error", () => {}).write(`${message}\n`);
  createInterface({ input: channel })
    .on("error", () => {})
    .on("line", (line) => {
      const event = readEvent(line);
      if (event) listener.onEvent(event);
    });
  const stop = (): void => kill(child);
  if (running.add(child).size === 1) process.on("exit", killAll);
  listener.signal.addEventListener("abort", stop);
  try {
    const exitCode = await ended(child, python);
    if (listener.signal.aborted) throw cancelled();
    return { exitCode, stdout: stdout(), stderr: stderr() };
  } finally {
    listener.signal.removeEventListener("abort", stop);
    running.delete(child);
    if (running.size === 0) process.off("exit", killAll);
    for (const stream of child.stdio) stream?.destroy();
  }
}

async function ended(child: ChildProcess, python: string): Promise<number> {
  const closed = new Promise((resolve) => child.once("close", resolve));
  const exitCode = await new Promise<number>((resolve, reject) => {
    child.once("error", ({ message }) => reject(new Refusal(`${python} could not be started: ${message}.`).toError()));
    child.once("exit", (code, signal) => resolve(code ?? 128 + (signal ? constants.signals[signal] : 0)));
  });
  // The second wait lets the loop read once more, in case the first passed while it was busy.
  await Promise.race([closed, sleep(DRAIN_TIME).then(() => sleep(10))]);
  return exitCode;
}

function kill({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
  } catch {
    // It has ended already.
  }
}

function killAll(): void {
  running.forEach(kill);
}

/** Gives what the stream has carried so far, less the middle of a very long one. */
function collect(stream: Readable | null): () => string {
  const head: Buffer[] = [];
  const tail: Buffer[] = [];
  const bytes = { head: 0, tail: 0, dropped: 0 };
  stream?.on("data", (chunk: Buffer) => {
    const part = bytes.head < KEPT_BYTES ? "head" : "tail";
    (part === "head" ? head : tail).push(chunk);
    bytes[part] += chunk.length;
    while (bytes.tail > KEPT_BYTES) {
      const length = tail.shift()?.length ?? bytes.tail;
      bytes.tail -= length;
      bytes.dropped += length;
    }
  });
  return () => {
    const gap = bytes.dropped > 0 ? [Buffer.from(`\n[${bytes.dropped} bytes are left out]\n`)] : [];
    return Buffer.concat([...head, ...gap, ...tail]).toString();
  };
}
