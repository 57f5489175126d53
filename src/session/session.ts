/** What all the front ends call: the protocol's methods, over the open projects and dialogs. */
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import { type Method, type Of, readParams } from "../protocol/method.ts";
import { type MethodName, methods } from "../protocol/methods.ts";
import { analysisHandlers } from "./analysis-methods.ts";
import { assistHandlers } from "./assist-methods.ts";
import { autoimportHandlers } from "./autoimport-methods.ts";
import { dialogHandlers } from "./dialog-methods.ts";
import { Dialogs } from "./dialogs.ts";
import type { Handler, Handlers } from "./handlers.ts";
import { historyHandlers } from "./history-methods.ts";
import { projectHandlers } from "./project-methods.ts";
import { Projects } from "./projects.ts";
import { Request } from "./request.ts";
import { scriptingHandlers } from "./scripting-methods.ts";

const handlers: Handlers<typeof methods> = {
  ...projectHandlers,
  ...dialogHandlers,
  ...historyHandlers,
  ...scriptingHandlers,
  ...assistHandlers,
  ...autoimportHandlers,
  ...analysisHandlers,
};

export type ParamsOf<Name extends MethodName> = Of<(typeof methods)[Name]["params"]>;
export type ResultOf<Name extends MethodName> = Of<(typeof methods)[Name]["result"]>;

export class Session {
  readonly projects: Projects;
  private readonly dialogs = new Dialogs();

  /** `watch` is for a front end that lives long: it indexes and watches in the background. */
  constructor(options: { readonly watch: boolean }) {
    this.projects = new Projects(options.watch);
  }

  /** Serves a request as it came from outside. An expected failure is a `ProtocolError`. */
  async dispatch(name: string, params: unknown, request = new Request()): Promise<unknown> {
    if (!Object.hasOwn(methods, name)) throw new ProtocolError(ErrorCode.methodNotFound, `There is no method ${name}.`);
    const declared: Method = methods[name as MethodName];
    const handler = handlers[name as MethodName] as Handler<Method>;
    const { projects, dialogs } = this;
    return request.run(() => handler(readParams(declared.params, params), { projects, dialogs, request }));
  }

  call<Name extends MethodName>(name: Name, params: ParamsOf<Name>, request?: Request): Promise<ResultOf<Name>> {
    return this.dispatch(name, params, request) as Promise<ResultOf<Name>>;
  }

  close(): Promise<void> {
    return this.projects.closeAll();
  }
}
