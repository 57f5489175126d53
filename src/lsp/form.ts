/**
 * A dialog, for a protocol that can't ask for text. Its questions and options are a file in the form of `batchset`,
 * which the editor opens and the user saves, as with the message of a commit.
 */
import { mkdtempSync, readFileSync, rmSync, type Stats, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import * as lsp from "vscode-languageserver";
import type { DialogField, DialogView } from "../protocol/dialog.ts";
import { stale } from "../protocol/errors.ts";
import type { Values } from "../protocol/shapes.ts";
import type { Command } from "../refactor/command.ts";
import { readBatchset, writeBatchset } from "../session/batchset.ts";
import { checkValues, refactoringNamed } from "../session/commands.ts";
import { Dialog } from "../session/dialog.ts";
import { shownPath } from "../session/places.ts";
import { statOf } from "../workspace/disk.ts";
import type { Editor, Site } from "./editor.ts";
import { uriOf } from "./positions.ts";
import { editFor } from "./workspace-edit.ts";

/** Editors tell a server only of the files in its language, so this one is looked at. */
const LOOK_EVERY_MS = 150;
const PERFORM = "Perform";
const HOW_TO = `# Put each value after its name, or on lines below it that start with a space.
# Then save this file. To cancel, close it.
`;

interface Start {
  readonly command: string;
  readonly uri: string;
  readonly range: lsp.Range;
  readonly values: Values;
}

function fieldText({ name, prompt, kind, value = "", choices }: DialogField): string {
  const hint = kind === "boolean" ? "yes, no" : choices?.join(", ");
  return `# ${prompt}${hint ? ` (${hint})` : ""}\n${writeBatchset(name, value, kind === "lines")}`;
}

function formText({ summary }: Command, { questions, options }: DialogView): string {
  const head = `# ${summary}\n${HOW_TO}`;
  return [head, ...[...questions, ...options].map(fieldText)].join("\n");
}

/** It stays open after a refusal, so that a value can be changed. */
export class Form {
  private readonly path: string;
  private readonly command: Command;
  private readonly origin: Pick<Start, "uri" | "range"> & { readonly text: string };
  private seen: Stats | undefined;
  /** Undefined once the form is done with. */
  private timer: NodeJS.Timeout | undefined;

  /** Throws if the refactoring can't start there. */
  constructor(
    private readonly editor: Editor,
    { file, where }: Site,
    { command: name, uri, range, values }: Start,
  ) {
    this.command = refactoringNamed(name);
    this.origin = { uri, range, text: file.text };
    const dialog = new Dialog(0, editor.resolve(uri).project, this.command, where);
    dialog.set(values);
    this.path = join(mkdtempSync(join(tmpdir(), "ropewalk-")), `${name}.conf`);
    writeFileSync(this.path, formText(this.command, dialog.view()));
    this.seen = statOf(this.path);
    this.timer = setInterval(() => this.look(), LOOK_EVERY_MS).unref();
    void this.reveal();
  }

  /** The file is removed only now, since an editor complains of one that goes while it is shown. */
  close(): void {
    this.stop();
    rmSync(dirname(this.path), { recursive: true, force: true });
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private look(): void {
    const { editor, seen } = this;
    const now = statOf(this.path);
    // An editor may empty the file, or move it aside, on its way to saving it.
    if (!now?.size || (now.ctimeMs === seen?.ctimeMs && now.size === seen.size)) return;
    this.seen = now;
    this.submit().catch((error) => editor.show(lsp.MessageType.Error, editor.failure(error).message));
  }

  private async reveal(): Promise<void> {
    const { editor, path } = this;
    const show = () => editor.connection.window.showDocument({ uri: uriOf(path), takeFocus: true });
    const isShown = editor.capabilities.window?.showDocument?.support && (await show().catch(() => undefined))?.success;
    if (isShown) return;
    editor.show(lsp.MessageType.Info, `${this.command.title}: open ${path}, fill it in and save it.`);
  }

  private async submit(): Promise<void> {
    const { editor, command, origin } = this;
    const text = new TextDecoder().decode(readFileSync(this.path));
    const values = readBatchset(text.replace(/^#.*/gm, ""));
    checkValues(command, values);
    const answers = Object.keys(command.questions).map((name) => values[name]?.replaceAll("\n", " "));
    // An editor may save by itself, in the middle of a word.
    const question = `${command.title}: ${answers.join(", ")}`;
    const chosen = await editor.connection.window.showInformationMessage(
      question,
      { title: PERFORM },
      { title: "Cancel" },
    );
    if (chosen?.title !== PERFORM || !this.timer) return;
    const site = editor.site(origin.uri, origin.range.start, origin.range.end);
    if (site.file.text !== origin.text) {
      const name = shownPath(site.snapshot.root, site.file.path);
      throw stale(`${name} has changed since the form was opened. Start again.`, site.file.path);
    }
    const edit = editFor(editor, site, command.name, values);
    this.stop();
    await editor.connection.workspace.applyEdit({ label: question, edit });
  }
}
