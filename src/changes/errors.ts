import { ErrorCode, messageOf, ProtocolError } from "../protocol/errors.ts";
import { isBusy } from "../store/database.ts";

export function stale(path: string, what = "has changed since it was read"): ProtocolError {
  return new ProtocolError(ErrorCode.stale, `${path} ${what}.`, { path });
}

export function refused(path: string, what: string): ProtocolError {
  const reason = `${path} ${what}.`;
  return new ProtocolError(ErrorCode.refused, reason, { reason, path });
}

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : "";
}

/** A failure of the file system or of SQLite, as the protocol gives it. Any other error stays as it is. */
export function asFailure(error: unknown, path: string): unknown {
  if (!/^(E[A-Z0-9]+$|SQLITE_|ERR_FS_|UNKNOWN$)/.test(codeOf(error))) return error;
  const cause = isBusy(error) ? "another ropewalk process keeps it locked" : causeOf(error);
  return new ProtocolError(ErrorCode.fileSystem, `Could not change ${path}: ${cause}.`, { path });
}

/** Node's message without the call and its arguments, which may name a temporary file. */
export function causeOf(error: unknown): string {
  return messageOf(error)
    .replace(/^(E[A-Z0-9]+): ([^,]+),.*$/s, "$2 ($1)")
    .replace(/\.$/, "");
}
