/** A program in a terminal of its own, under a private tmux server. */
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { temporaryFolder } from "../support/folders.ts";
import { skipUnless } from "../support/requirements.ts";

const PATIENCE_MS = Number(process.env.ROPEWALK_PATIENCE_MS ?? 60_000);

export const needsTmux = () => skipUnless(spawnSync("tmux", ["-V"]).status === 0, "tmux");

// A signal skips the exit listeners, which end the editors.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));

/** A process that has ended counts as dead even if no parent has reaped it. */
export function isAlive(pid: number) {
  try {
    process.kill(pid, 0);
    return !(existsSync("/proc/self") && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8")));
  } catch {
    return false;
  }
}

export class Terminal {
  readonly home = temporaryFolder();
  pid: number | undefined;

  start(command: string[]) {
    this.tmux("-u", "-f", "/dev/null", "new-session", "-d", "-x", "120", "-y", "40", "-c", this.home, ...command);
    this.pid = Number(this.tmux("display-message", "-p", "#{pane_pid}"));
    process.prependListener("exit", () => this.stop());
  }

  /** The program is killed first, since one that is stuck may outlive its terminal. */
  stop() {
    if (this.pid === undefined) return;
    if (isAlive(this.pid)) process.kill(this.pid, "SIGKILL");
    this.pid = undefined;
    spawnSync("tmux", ["-S", join(this.home, "socket"), "kill-server"]);
  }

  hangUp() {
    this.tmux("kill-server");
  }

  /** Keys by tmux's names, such as `C-c r r`. */
  press(keys: string) {
    this.tmux("send-keys", ...keys.split(" "));
  }

  type(text: string) {
    if (text) this.tmux("send-keys", "-l", "--", text);
  }

  screen(): string {
    return this.tmux("capture-pane", "-p", "-J");
  }

  /** Waits for a truthy value. The limit only ends a test that has failed. */
  async until<T>(what: string, read: () => T | Promise<T>): Promise<T> {
    for (const started = Date.now(); Date.now() - started < PATIENCE_MS; await pause(15)) {
      const value = await read();
      if (value) return value;
    }
    return assert.fail(`Waited in vain for ${what}. The screen:\n${this.screen().replace(/ +$/gm, "")}`);
  }

  see(pattern: RegExp | string) {
    const shows = (screen) => (typeof pattern === "string" ? screen.includes(pattern) : pattern.test(screen));
    return this.until(String(pattern), () => shows(this.screen()));
  }

  private tmux(...args: string[]) {
    const env = { ...process.env, LC_ALL: "C.UTF-8", TMUX: undefined };
    return execFileSync("tmux", ["-S", join(this.home, "socket"), ...args], { encoding: "utf8", env });
  }
}
