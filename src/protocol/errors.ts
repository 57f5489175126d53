import type { Location } from "./places.ts";

export const ErrorCode = {
  parseError: -32700,
  invalidRequest: -32600,
  methodNotFound: -32601,
  badParams: -32602,
  internal: -32603,
  cancelled: -32800,
  refused: 1001,
  stale: 1002,
  notFound: 1003,
  fileSystem: 1004,
} as const;

export type ErrorCode = (typeof ErrorCode)[keyof typeof ErrorCode];

/** An expected failure, which every front end shows as one line. Any other throw is a bug. */
export class ProtocolError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly data?: Readonly<Record<string, unknown>>,
  ) {
    super(message);
  }
}

/** Why something can't be done, and where the obstacle is. Refactorings return it; they never throw it. */
export class Refusal {
  constructor(
    readonly reason: string,
    readonly location?: Location,
  ) {}

  toError(): ProtocolError {
    return new ProtocolError(ErrorCode.refused, this.reason, { reason: this.reason, location: this.location });
  }
}

export function badParams(field: string, message: string, allowed: string | readonly string[]): ProtocolError {
  return new ProtocolError(ErrorCode.badParams, message, { field, allowed });
}

export function notFound(message: string, path?: string): ProtocolError {
  return new ProtocolError(ErrorCode.notFound, message, path === undefined ? undefined : { path });
}

export function stale(message: string, path: string): ProtocolError {
  return new ProtocolError(ErrorCode.stale, message, { path });
}

export function cancelled(): ProtocolError {
  return new ProtocolError(ErrorCode.cancelled, "Cancelled. Nothing was changed.");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function unlessRefused<T>(result: T | Refusal): T {
  if (result instanceof Refusal) throw result.toError();
  return result;
}
