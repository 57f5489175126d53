import type { historyMethods } from "../protocol/history.ts";
import type { Handlers } from "./handlers.ts";

export const historyHandlers: Handlers<typeof historyMethods> = {
  "history/undo": ({ root, id }, { projects, request }) =>
    projects.at(root).write(request, (history) => history.undo(id)),
  "history/redo": ({ root, id }, { projects, request }) =>
    projects.at(root).write(request, (history) => history.redo(id)),
  "history/list": ({ root }, { projects }) => projects.at(root).recovered().list(),
};
