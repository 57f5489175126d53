/** `ropewalk serve`: the session's methods over JSON-RPC. */
import { createMessageConnection } from "vscode-jsonrpc/node";
import { Session } from "../session/session.ts";
import type { Progress } from "../workspace/task.ts";
import { responseError } from "./failure.ts";
import { Stdio } from "./stdio.ts";

export function serve(): void {
  const session = new Session({ watch: true });
  const stdio = new Stdio(() => session.close());
  const connection = createMessageConnection(stdio.reader, stdio.writer);

  connection.onRequest((method, params, cancellation) => {
    const token: unknown = Object(params).progressToken ?? undefined;
    const report = (value: Progress): void => stdio.send({ method: "$/progress", params: { token, value } });
    return stdio
      .serve(cancellation, token === undefined ? undefined : report, (request) =>
        session.dispatch(method, params, request),
      )
      .catch(responseError);
  });
  connection.listen();
}
