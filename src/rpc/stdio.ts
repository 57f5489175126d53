/**
 * JSON-RPC messages on stdin and stdout, for vscode-jsonrpc. Its own reader and writer need the event loop, which
 * synchronous analysis holds; these work without it. They also answer what it would drop in silence.
 */
import { isUtf8 } from "node:buffer";
import { fstatSync, readSync, writeSync } from "node:fs";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type CancellationToken,
  type DataCallback,
  type Disposable,
  type Message,
  type MessageReader,
  type MessageWriter,
} from "vscode-jsonrpc/node";
import { ErrorCode } from "../protocol/errors.ts";
import { Request } from "../session/request.ts";
import { giveWayTo, type Progress } from "../workspace/task.ts";
import { type Frame, Framer, FramingError, frame, MAX_MESSAGE_BYTES } from "./framing.ts";

const STDIN = 0;
const STDOUT = 1;
/** How long a running program may go on after input has ended. */
const GRACE_MS = 2000;

const codeOf = (error: unknown): unknown => (error instanceof Error && "code" in error ? error.code : undefined);
const isId = (id: unknown): id is string | number => typeof id === "string" || typeof id === "number";

class Reader extends AbstractMessageReader {
  constructor(private readonly start: (deliver: DataCallback) => void) {
    super();
  }

  listen(deliver: DataCallback): Disposable {
    this.start(deliver);
    return { dispose: () => process.stdin.pause() };
  }
}

class Writer extends AbstractMessageWriter {
  constructor(private readonly send: (message: Message) => void) {
    super();
  }

  async write(message: Message): Promise<void> {
    this.send(message);
  }

  end(): void {}
}

export class Stdio {
  readonly reader: MessageReader = new Reader((deliver) => this.listen(deliver));
  readonly writer: MessageWriter = new Writer((message) => this.send(message));
  private readonly framer = new Framer();
  private readonly scratch = Buffer.allocUnsafe(64 * 1024);
  private readonly unanswered = new Set<unknown>();
  private readonly waiting = new Set<AbortController>();
  private deliver: DataCallback = () => {};
  private canPoll = false;
  private exitStatus: number | undefined;
  private isLeaving = false;

  /** The process exits once input has ended, every request that was read has its reply, and `close` is done. */
  constructor(private readonly close: () => Promise<void>) {}

  /** Writes at once, even in the middle of synchronous work. */
  send(message: object): void {
    const bytes = frame({ jsonrpc: "2.0", ...message });
    for (let at = 0; at < bytes.length; ) {
      try {
        at += writeSync(STDOUT, bytes, at);
      } catch (error) {
        if (codeOf(error) === "EAGAIN") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
        else {
          this.end(0);
          break;
        }
      }
    }
    if ("id" in message && !("method" in message)) this.unanswered.delete(message.id);
    this.leaveIfDone();
  }

  /** Runs a request so that it hears of a cancel. What it still waits for when input has ended is cancelled too. */
  async serve<T>(
    token: CancellationToken,
    report: ((progress: Progress) => void) | undefined,
    work: (request: Request) => T | Promise<T>,
  ): Promise<T> {
    const controller = new AbortController();
    const listener = token.onCancellationRequested(() => controller.abort());
    if (token.isCancellationRequested) controller.abort();
    this.waiting.add(controller);
    try {
      const request = new Request(controller.signal, { poll: () => this.poll(), report });
      return await request.run(() => work(request));
    } finally {
      listener.dispose();
      this.waiting.delete(controller);
    }
  }

  /** Stops reading, and exits when all is answered. */
  end(status: number): void {
    if (this.exitStatus !== undefined) return;
    this.exitStatus = status;
    this.canPoll = false;
    setInterval(() => {
      for (const controller of this.waiting) controller.abort();
    }, GRACE_MS);
    this.leaveIfDone();
  }

  private listen(deliver: DataCallback): void {
    this.deliver = deliver;
    // Stdout carries nothing but messages.
    console.log = console.info = console.debug = console.error;
    process.stdin.on("data", (chunk: Buffer) => this.receive(chunk));
    process.stdin.on("end", () => this.end(0)).on("error", () => this.end(1));
    process.stderr.on("error", () => {});
    // A bug in background work must not end the daemon, since no answer depends on that work.
    process.on("uncaughtException", (error) => console.error(error));
    for (const signal of ["SIGTERM", "SIGHUP", "SIGINT"] as const) process.once(signal, () => this.end(0));
    // Node has now made a pipe or a socket non-blocking. A read of anything else could wait for ever.
    const stats = fstatSync(STDIN);
    this.canPoll = process.platform !== "win32" && (stats.isFIFO() || stats.isSocket());
    giveWayTo(() => {
      this.poll();
      return this.unanswered.size > 0;
    });
  }

  /** Takes in what has arrived. vscode-jsonrpc acts on a cancel at once, and queues the rest. */
  private poll(): void {
    while (this.canPoll) {
      let length = 0;
      try {
        length = readSync(STDIN, this.scratch);
      } catch (error) {
        this.canPoll = codeOf(error) === "EAGAIN";
      }
      if (length === 0) return;
      this.receive(Buffer.from(this.scratch.subarray(0, length)));
    }
  }

  private receive(chunk: Buffer): void {
    if (this.exitStatus !== undefined) return;
    try {
      for (const each of this.framer.push(chunk)) this.accept(each);
    } catch (error) {
      if (!(error instanceof FramingError)) throw error;
      console.error(`ropewalk: ${error.message}`);
      this.reject(null, ErrorCode.parseError, error.message);
      this.end(1);
    }
  }

  private accept({ body, isTooLong }: Frame): void {
    if (isTooLong) {
      const id = /^[^{]*\{[^{[]*?"id"\s*:\s*(\d+|"[\w-]*")\s*[,}]/.exec(body.toString())?.[1];
      const limit = `The message is over the limit of ${MAX_MESSAGE_BYTES / 1024 / 1024} MB.`;
      this.reject(id?.startsWith('"') ? id.slice(1, -1) : id && Number(id), ErrorCode.invalidRequest, limit);
      return;
    }
    let message: unknown;
    try {
      if (!isUtf8(body)) throw new Error("it is not UTF-8");
      message = JSON.parse(body.toString());
    } catch (error) {
      this.reject(null, ErrorCode.parseError, `The message is not JSON: ${error instanceof Error && error.message}`);
      return;
    }
    const fields: Record<string, unknown> = typeof message === "object" ? { ...message } : {};
    const { id, method, params } = fields;
    const isCall = typeof method === "string" && (id === undefined || isId(id));
    if (!isCall && !(method === undefined && ("result" in fields || "error" in fields))) {
      this.reject(
        id,
        ErrorCode.invalidRequest,
        "A message is one object, with a `method`, and a number or string as `id`.",
      );
      return;
    }
    if (method === "$/cancelRequest" && !this.unanswered.has(Object(params).id)) return;
    if (isCall && id !== undefined) this.unanswered.add(id);
    this.deliver({ ...fields, jsonrpc: "2.0", ...(params === null && { params: undefined }) });
  }

  private reject(id: unknown, code: ErrorCode, message: string): void {
    this.send({ id: isId(id) ? id : null, error: { code, message } });
  }

  private leaveIfDone(): void {
    if (this.exitStatus === undefined || this.unanswered.size > 0 || this.isLeaving) return;
    this.isLeaving = true;
    this.close()
      .catch(console.error)
      .finally(() => process.exit(this.exitStatus));
  }
}
