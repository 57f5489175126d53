import { analysisMethods } from "./analysis.ts";
import { assistMethods } from "./assist.ts";
import { autoimportMethods } from "./assist-autoimport.ts";
import { dialogMethods } from "./dialog.ts";
import { historyMethods } from "./history.ts";
import { projectMethods } from "./project.ts";
import { scriptingMethods } from "./scripting.ts";

/** Every method. Each group has its handlers in `session/`, listed in `session/session.ts`. */
export const methods = {
  ...projectMethods,
  ...dialogMethods,
  ...historyMethods,
  ...scriptingMethods,
  ...assistMethods,
  ...autoimportMethods,
  ...analysisMethods,
};

export type MethodName = keyof typeof methods;
