import { installedPath } from "../../src/workspace/installation.ts";
import { CLI } from "../support/client.ts";
import { Editor } from "./editor.ts";

export const dashed = (name: string) => name.replace(/(?<=[a-z])(?=[A-Z])|_/g, "-").toLowerCase();

function lisp(value: unknown): string {
  if (Array.isArray(value)) return `(list ${value.map(lisp).join(" ")})`;
  if (typeof value === "boolean") return value ? "t" : "nil";
  return JSON.stringify(value);
}

export class Emacs extends Editor {
  readonly keys = {
    cancel: "C-g",
    interrupt: "C-g",
    clear: "x C-a C-k",
    undo: "C-x u",
    nextPlace: "C-x `",
    count: "C-u 1",
  };
  protected readonly expressions = { state: "(probe-state)", reset: "(probe-reset)" };

  protected commandLine() {
    const daemon = lisp([process.execPath, CLI, "serve"]);
    const settings = `(setq probe-daemon ${daemon} probe-question ${lisp(this.question)} probe-reply ${lisp(this.reply)})`;
    const loads = ["clients/emacs/ropewalk.el", "test/editors/probe.el"].flatMap((file) => ["-l", installedPath(file)]);
    return ["emacs", "-nw", "-Q", "--eval", settings, ...loads];
  }

  command(name: string) {
    this.press("M-x");
    this.type(`rope-${dashed(name)}\r`);
  }

  value(name: string) {
    return this.evaluate(`(probe-vectors (rope-${dashed(name)}))`);
  }

  async visit(name: string, { line, column } = { line: 1, column: 1 }) {
    await this.evaluate(`(probe-visit ${lisp(this.path(name))} ${line} ${column})`);
  }

  select(end, from) {
    const motion =
      end.line === from.line ? Array(end.column - from.column).fill("C-f") : Array(end.line - from.line).fill("C-n");
    this.press(["C-Space", ...motion, ...(end.line === from.line ? [] : ["C-e"])].join(" "));
  }

  insert(text: string) {
    this.type(text);
  }

  confirm(answer: string) {
    this.type(answer);
  }

  split() {
    this.press("C-x 2");
  }

  async set(name: string, value: unknown) {
    await this.evaluate(`(probe-set 'ropemacs-${dashed(name)} ${lisp(value)})`);
  }
}
