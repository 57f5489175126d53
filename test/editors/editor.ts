/**
 * A real editor, driven by keys. F9 makes it evaluate an expression and write the value to a file.
 * Keys arrive in order, so that value comes only after all the keys before it have had their effect.
 */
import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readFiles, temporaryFolder } from "../support/folders.ts";
import { readMarks } from "../support/marks.ts";
import { Terminal } from "./terminal.ts";

export interface State {
  readonly file: string;
  readonly text: string;
  /** The line and the column, in code points. */
  readonly cursor: [number, number];
  readonly windows: number;
  readonly isModified: boolean;
  readonly isPrompting: boolean;
  /** The text of each buffer that has a file, by its path. */
  readonly buffers: Record<string, string>;
  readonly messages: string;
  readonly pid: number;
}

export abstract class Editor extends Terminal {
  root = "";
  protected readonly question = join(this.home, "question");
  protected readonly reply = join(this.home, "reply");

  abstract readonly keys: Record<"cancel" | "interrupt" | "clear" | "undo" | "nextPlace" | "count", string>;
  protected abstract readonly expressions: Record<"state" | "reset", string>;
  protected abstract commandLine(): string[];
  /** Runs a command by its name in Vim, less `Rope`, as in `PullUp`. */
  abstract command(name: string): void;
  /** What the command's function returns. */
  abstract value(name: string): Promise<unknown>;
  abstract visit(name: string, position?: { line: number; column: number }): Promise<void>;
  abstract select(end: { line: number; column: number }, from: { line: number; column: number }): void;
  abstract insert(text: string): void;
  abstract confirm(answer: "y" | "n"): void;
  abstract split(): void;
  /** Sets an option, named as in Vim less `g:ropevim_`, until the next project. */
  abstract set(name: string, value: unknown): Promise<void>;

  async launch() {
    this.start(this.commandLine());
    await this.see("ready");
  }

  async evaluate(expression: string) {
    rmSync(this.reply, { force: true });
    writeFileSync(this.question, expression);
    this.press("F9");
    await this.until(expression, () => existsSync(this.reply));
    const { value, error } = JSON.parse(readFileSync(this.reply, "utf8"));
    return error ? assert.fail(`${expression}: ${error}`) : value;
  }

  /** The state once every key has been handled. No prompt may be left. */
  async state(): Promise<State> {
    const state: State = await this.evaluate(this.expressions.state);
    assert.ok(!state.isPrompting, `A prompt is still up:\n${this.screen()}`);
    return state;
  }

  async said(pattern: RegExp) {
    assert.match((await this.state()).messages, pattern);
  }

  /** Answers prompts, replacing what each starts with. */
  answer(...answers: string[]) {
    for (const answer of answers) {
      this.press(this.keys.clear);
      this.type(answer);
      this.press("Enter");
    }
  }

  /** Forgets the last project, and makes one. The cursor goes to `‸`, or `«…»` is selected. */
  async open(marked: Record<string, string>, stored: Record<string, Uint8Array | string> = { "setup.py": "" }) {
    await this.evaluate(this.expressions.reset);
    const { files, where } = readMarks(marked);
    this.root = temporaryFolder({ ...files, ...stored });
    await this.visit(where.path, where.position);
    if (where.end) this.select(where.end, where.position);
    return files;
  }

  path(name: string) {
    return join(this.root, name);
  }

  files(encoding?: BufferEncoding) {
    return readFiles(this.root, encoding);
  }

  async rename(name: string, keys = "C-c r r") {
    await this.state();
    this.press(keys);
    this.answer(name, "");
    return this.state();
  }

  async undo() {
    this.press("C-x p u");
    this.confirm("y");
    return this.state();
  }
}
