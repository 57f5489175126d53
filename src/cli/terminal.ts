/** Colours and the progress bar. In a pipe there are none. */
import { writeSync } from "node:fs";
import type { Progress } from "../workspace/task.ts";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

export type Paint = (style: keyof typeof STYLES, text: string) => string;

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && process.env.TERM !== "dumb";

export function paintFor(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const isColoured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isTerminal(stream));
  return (style, text) => (isColoured && text !== "" ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}

/** A project's text must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, "\ufffd");
}

export function paintDiff(diff: string, paint: Paint): string {
  let isInHunk = false;
  const lines = diff.split("\n").map((line) => {
    if (line.startsWith("diff ")) isInHunk = false;
    if (line.startsWith("@@")) {
      isInHunk = true;
      return paint("cyan", line);
    }
    if (!isInHunk) return paint("bold", line);
    if (line.startsWith("+")) return paint("green", line);
    return line.startsWith("-") ? paint("red", line) : line;
  });
  return lines.join("\n");
}

const BAR_WIDTH = 24;
const QUIET_FOR_MS = 300;
const ERASE_LINE = "\r\x1b[K";

/** One line on stderr, for work that takes long enough to wonder about. */
export class ProgressBar {
  private readonly startedAt = performance.now();
  private isShown = false;

  show({ task, done, total }: Progress): void {
    if (!isTerminal(process.stderr) || performance.now() - this.startedAt < QUIET_FOR_MS) return;
    const filled = Math.round((BAR_WIDTH * Math.min(done, total)) / Math.max(total, 1));
    const line = `[${"#".repeat(filled).padEnd(BAR_WIDTH)}] ${done}/${total} ${printable(task)}`;
    writeSync(process.stderr.fd, ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) writeSync(process.stderr.fd, ERASE_LINE);
    this.isShown = false;
  }
}
