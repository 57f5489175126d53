import type * as z from "zod";
import type { Method, Methods, Of } from "../protocol/method.ts";
import type { Dialogs } from "./dialogs.ts";
import type { Projects } from "./projects.ts";
import type { Request } from "./request.ts";

export interface Context {
  readonly projects: Projects;
  readonly dialogs: Dialogs;
  readonly request: Request;
}

export type Handler<M extends Method> = (
  params: z.output<M["params"]>,
  context: Context,
) => Of<M["result"]> | Promise<Of<M["result"]>>;

/** What serves a group of methods. */
export type Handlers<Group extends Methods> = { readonly [Name in keyof Group]: Handler<Group[Name]> };
