import { notFound } from "../protocol/errors.ts";
import type { Where } from "../protocol/shapes.ts";
import type { Command } from "../refactor/command.ts";
import { Dialog } from "./dialog.ts";
import type { Project } from "./project.ts";

/** Clients may abandon dialogs, so the one unused for longest ends when there are more than this. */
const DIALOGS_KEPT = 64;

export class Dialogs {
  private readonly open = new Map<number, Dialog>();
  private lastId = 0;

  start(project: Project, command: Command, where: Where): Dialog {
    const dialog = new Dialog(++this.lastId, project, command, where);
    this.open.set(dialog.id, dialog);
    for (const [id, each] of this.open) if (this.open.size > DIALOGS_KEPT || each.project.isClosed) this.end(id);
    return dialog;
  }

  get(id: number): Dialog {
    const dialog = this.open.get(id);
    this.end(id);
    if (!dialog || dialog.project.isClosed) throw notFound(`There is no dialog ${id}. It may have ended.`);
    this.open.set(id, dialog);
    return dialog;
  }

  end(id: number): void {
    this.open.delete(id);
  }
}
