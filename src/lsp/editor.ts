/** The editor at the other end: what it can do, what it has open, and how its requests are served. */
import * as lsp from "vscode-languageserver";
import { ErrorCode, notFound, ProtocolError } from "../protocol/errors.ts";
import type { Location, Position, Warning } from "../protocol/places.ts";
import type { Where } from "../protocol/shapes.ts";
import { responseError } from "../rpc/failure.ts";
import type { Stdio } from "../rpc/stdio.ts";
import { fileAt, shownPath } from "../session/places.ts";
import type { Resolved } from "../session/projects.ts";
import type { Request } from "../session/request.ts";
import { guessRoot, isTooWide } from "../session/roots.ts";
import type { Session } from "../session/session.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Progress } from "../workspace/task.ts";
import type { WorkspaceOptions } from "../workspace/workspace.ts";
import { Documents } from "./documents.ts";
import { lspLocation, offsetOf, pathOf, uriOf } from "./positions.ts";

/** A place in a document, in a fresh snapshot that shows every open document. */
export interface Site {
  readonly snapshot: Snapshot;
  readonly file: SourceFile;
  readonly offset: number;
  readonly where: Required<Where>;
  /** The params of an assist method. */
  readonly asked: { readonly path: string; readonly position: Position; readonly text: string };
}

const WARNINGS_SHOWN = 5;
const NO_ANSWER: readonly ErrorCode[] = [ErrorCode.notFound, ErrorCode.refused];

export class Editor {
  readonly documents: Documents;
  capabilities: lsp.ClientCapabilities = {};
  options: WorkspaceOptions = {};
  /** Each `from\0to` of the last edit. An editor may ask about those moves too, when their imports are already done. */
  plannedMoves = new Set<string>();

  constructor(
    readonly connection: lsp.Connection,
    readonly session: Session,
    private readonly stdio: Stdio,
  ) {
    this.documents = new Documents(session.projects.buffers);
  }

  /** The home folder and `/` are not opened: their files are served one folder at a time. */
  openProject(root: string | undefined): void {
    if (root === undefined || isTooWide(root)) return;
    try {
      this.warn(this.session.projects.open(root, this.options).warnings);
    } catch (error) {
      this.show(lsp.MessageType.Error, this.failure(error).message);
    }
  }

  /** With no project open, the first file opens the one that it seems to be in. */
  resolve(uri: string): Resolved {
    const { projects } = this.session;
    const path = pathOf(uri);
    if (path === undefined) throw notFound(`${uri} is not a local file.`);
    if (projects.all.length === 0) this.openProject(guessRoot(path));
    return projects.resolveAnywhere(path);
  }

  site(uri: string, start: lsp.Position, end = start): Site {
    const { project, path } = this.resolve(uri);
    const snapshot = project.narrowSnapshot();
    const file = fileAt(snapshot, path);
    const { lines } = file;
    const offset = offsetOf(lines, start);
    const where = { path: file.path, position: lines.position(offset), end: lines.position(offsetOf(lines, end)) };
    return { snapshot, file, offset, where, asked: { path, position: where.position, text: file.text } };
  }

  /** An open document keeps the spelling that the editor gave it. */
  uriOf(path: string): string {
    return this.documents.at(path)?.uri ?? uriOf(path);
  }

  location(snapshot: Snapshot, location: Location): lsp.Location {
    return { ...lspLocation(snapshot, location), uri: this.uriOf(location.path) };
  }

  /** A request handler, with progress, cancellation, and failures that read as messages. */
  handler<Params, Result>(
    work: (params: Params, request: Request) => Result | Promise<Result>,
  ): (params: Params, token: lsp.CancellationToken, progress?: lsp.WorkDoneProgressReporter) => Promise<Result> {
    return async (params, token, progress) => {
      let hasBegun = false;
      const report = ({ task, done, total }: Progress): void => {
        if (!hasBegun) progress?.begin(task, 0);
        hasBegun = true;
        progress?.report(Math.floor((100 * done) / Math.max(total, 1)), `${done}/${total}`);
      };
      try {
        return await this.stdio.serve(token, report, (request) => work(params, request));
      } catch (error) {
        throw this.failure(error);
      } finally {
        if (hasBegun) progress?.done();
      }
    };
  }

  /** As `handler`, for what an editor asks unprompted: where there is no file, or nothing of the kind, there is no answer. */
  query<Params, Result>(
    work: (params: Params, request: Request) => Result | Promise<Result>,
  ): (params: Params, token: lsp.CancellationToken) => Promise<Result | null> {
    return this.handler(async (params, request) => {
      try {
        return await work(params, request);
      } catch (error) {
        if (error instanceof ProtocolError && NO_ANSWER.includes(error.code)) return null;
        throw error;
      }
    });
  }

  /** For work that the user chose. Some editors pass over its failure in silence, so that is also shown. */
  aloud<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      const failure = this.failure(error);
      if (failure.code !== lsp.LSPErrorCodes.RequestCancelled) this.show(lsp.MessageType.Error, failure.message);
      throw failure;
    }
  }

  failure(error: unknown): lsp.ResponseError<unknown> {
    if (error instanceof lsp.ResponseError) return error;
    if (!(error instanceof ProtocolError) || error.code === ErrorCode.cancelled) return responseError(error);
    const message = this.placed(error.message, error.data?.location as Location | undefined);
    return new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, message, error.data);
  }

  show(type: lsp.MessageType, message: string): void {
    this.stdio.send({ method: lsp.ShowMessageNotification.method, params: { type, message } });
  }

  /** One message shows the first few, and the log has them all. */
  warn(warnings: readonly Warning[]): void {
    const lines = warnings.map(({ message, location }) => this.placed(message, location));
    if (lines.length === 0) return;
    const more = lines.length > WARNINGS_SHOWN ? [`The log has ${lines.length - WARNINGS_SHOWN} more.`] : [];
    this.show(lsp.MessageType.Warning, [...lines.slice(0, WARNINGS_SHOWN), ...more].join("\n"));
    this.connection.console.warn(lines.join("\n"));
  }

  private placed(message: string, location: Location | undefined): string {
    if (!location) return message;
    const root = this.session.projects.holding(location.path)?.project.root;
    const name = root === undefined ? location.path : shownPath(root, location.path);
    return `${name}:${location.line}:${location.column}: ${message}`;
  }
}
