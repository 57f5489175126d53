import type { dialogMethods } from "../protocol/dialog.ts";
import { commands } from "../refactor/registry.ts";
import { readBatchset } from "./batchset.ts";
import { commandNamed, commandsAt, isRefactoring } from "./commands.ts";
import type { Handlers } from "./handlers.ts";

export const dialogHandlers: Handlers<typeof dialogMethods> = {
  "command/list"({ root, path, position, end }, { projects }) {
    const at = path === undefined ? undefined : projects.resolve(path, root);
    const listed = at ? commandsAt(at.project.narrowSnapshot(), { path: at.path, position, end }) : commands;
    return {
      commands: listed.map((command) => {
        const { name, title, summary, needs } = command;
        return { name, title, summary, needs, kind: isRefactoring(command) ? "refactoring" : "search" };
      }),
    };
  },

  "dialog/start"({ command: name, root, path, position, end }, { projects, dialogs }) {
    const command = commandNamed(name);
    const at = path === undefined ? { project: projects.at(root), path } : projects.resolve(path, root);
    return dialogs.start(at.project, command, { path: at.path, position, end }).view();
  },

  "dialog/set"({ dialogId, values }, { dialogs }) {
    const dialog = dialogs.get(dialogId);
    dialog.set(values);
    return dialog.view();
  },

  "dialog/batchset"({ dialogId, text }, { dialogs }) {
    const dialog = dialogs.get(dialogId);
    dialog.set(readBatchset(text));
    return dialog.view();
  },

  "dialog/preview": ({ dialogId }, { dialogs }) => dialogs.get(dialogId).preview(),

  "dialog/perform"({ dialogId }, { dialogs, request }) {
    const result = dialogs.get(dialogId).perform(request);
    dialogs.end(dialogId);
    return result;
  },

  "dialog/cancel"({ dialogId }, { dialogs }) {
    dialogs.end(dialogs.get(dialogId).id);
    return {};
  },
};
