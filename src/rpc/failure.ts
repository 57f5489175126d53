import { ResponseError } from "vscode-jsonrpc/node";
import { ErrorCode, messageOf, ProtocolError } from "../protocol/errors.ts";

/** The reply for anything that a request threw. A bug is logged, and the daemon goes on. */
export function responseError(error: unknown): ResponseError<unknown> {
  if (error instanceof ProtocolError) return new ResponseError(error.code, error.message, error.data);
  console.error(error);
  return new ResponseError(ErrorCode.internal, `This is a bug in ropewalk: ${messageOf(error)}`);
}
