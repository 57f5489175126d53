import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { Framer, frame } from "../../src/rpc/framing.ts";
import { installedPath } from "../../src/workspace/installation.ts";

/** The built command: run `node scripts/build.mjs` after changing the source. */
export const CLI = installedPath("dist/cli.js");

export class RpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?,
  ) {
    super(message);
  }

  get isRefusal() {
    return this.code === 1001 || this.code === -32602;
  }
}

/** The real daemon, or the language server, in a process of its own. */
export class Daemon {
  readonly process: ChildProcessWithoutNullStreams;
  readonly exited: Promise<number | null>;
  /** Every message that was not the reply to a request of this client. */
  readonly unasked = [];
  onMessage = (_message) => {};
  stderr = "";
  lastId = 0;
  private readonly pending = new Map();

  constructor(mode = "serve", env = {}, cli = CLI) {
    this.process = spawn(process.execPath, [cli, mode], { env: { ...process.env, ...env } });
    const framer = new Framer();
    this.process.stdin.on("error", () => {});
    this.process.stderr.on("data", (chunk) => {
      this.stderr += chunk;
    });
    this.process.stdout.on("data", (chunk) => {
      for (const { body } of framer.push(chunk)) this.receive(JSON.parse(body.toString()));
    });
    this.exited = once(this.process, "close").then(([status]) => {
      for (const { reject } of this.pending.values()) reject(new Error(`The daemon exited.\n${this.stderr}`));
      return status;
    });
  }

  send(message) {
    this.process.stdin.write(frame({ jsonrpc: "2.0", ...message }));
  }

  /** Rejects with an `RpcError`. The request's id is `lastId`. */
  call(method: string, params = {}) {
    const id = ++this.lastId;
    this.send({ id, method, params });
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  /** The error of a request that must fail. */
  async failure(method: string, params = {}): Promise<RpcError> {
    const result = await this.call(method, params).catch((error) => error);
    if (result instanceof RpcError) return result;
    throw result instanceof Error ? result : new Error(`${method} did not fail: ${JSON.stringify(result)}`);
  }

  /** Starts a dialog, sets its values, and gives its id. */
  async start(command: string, where = {}, values = {}) {
    const { dialogId } = await this.call("dialog/start", { command, ...where });
    await this.call("dialog/set", { dialogId, values });
    return dialogId;
  }

  async perform(command: string, where = {}, values = {}) {
    return this.call("dialog/perform", { dialogId: await this.start(command, where, values) });
  }

  close() {
    this.process.stdin.end();
    return this.exited;
  }

  private receive(message) {
    const waiter = "method" in message ? undefined : this.pending.get(message.id);
    if (!waiter) {
      this.unasked.push(message);
      this.onMessage(message);
      return;
    }
    this.pending.delete(message.id);
    const { error, result } = message;
    if (!error) waiter.resolve(result);
    else {
      const trace = error.code === -32603 ? `\n${this.stderr.slice(-3000)}` : "";
      waiter.reject(new RpcError(error.code, error.message + trace, error.data));
    }
  }
}
