import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { Editor } from "./editor.ts";

export const quoted = (value: unknown) => `json_decode('${JSON.stringify(value).replaceAll("'", "''")}')`;

export class Vim extends Editor {
  readonly keys = { cancel: "Escape", interrupt: "C-c", clear: "C-u", undo: "u", nextPlace: "] q", count: "1" };
  protected readonly expressions = { state: "State()", reset: "Reset()" };

  constructor(readonly program: "vim" | "nvim") {
    super();
  }

  protected commandLine() {
    const settings = join(this.home, "settings.vim");
    writeFileSync(
      settings,
      [
        `let g:daemon = ${quoted([process.execPath, CLI, "serve"])}`,
        `let [g:question, g:reply] = ${quoted([this.question, this.reply])}`,
        `let &runtimepath = ${quoted(installedPath("clients/vim"))} . ',' . $VIMRUNTIME`,
        `execute 'source' fnameescape(${quoted(installedPath("test/editors/probe.vim"))})`,
      ].join("\n"),
    );
    return [this.program, "-N", "-n", "-i", "NONE", "-u", settings];
  }

  command(name: string) {
    this.type(`:Rope${name}\r`);
  }

  value(name: string) {
    return this.evaluate(`Rope${name}()`);
  }

  async visit(name: string, { line, column } = { line: 1, column: 1 }) {
    await this.evaluate(`Visit(${quoted(this.path(name))}, ${line}, ${column})`);
  }

  select(end, from) {
    this.type(end.line === from.line ? `v${end.column - from.column - 1}l` : `V${end.line}G`);
  }

  insert(text: string) {
    this.type(`i${text}`);
    this.press("C-\\ C-n");
  }

  confirm(answer: string) {
    this.answer(answer);
  }

  split() {
    this.press("C-w s");
  }

  async set(name: string, value: unknown) {
    await this.evaluate(`Set('ropevim_${name}', ${quoted(typeof value === "boolean" ? Number(value) : value)})`);
  }
}
