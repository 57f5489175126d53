/** Turns a change that a script asks for into one of a change set, or says why not. */
import { basename, dirname, join, sep } from "node:path";
import { badParams, notFound, Refusal, stale } from "../protocol/errors.ts";
import type { ScriptedChange } from "../protocol/scripting.ts";
import type { TextEdit } from "../syntax/ast.ts";
import { normalizeLineEnds } from "../syntax/line-ends.ts";
import { editBetween } from "../syntax/text-edits.ts";
import type { Change } from "../workspace/change.ts";
import { isWithin, relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { fileAt, shownPath } from "./places.ts";
import type { Project } from "./project.ts";
import { REPOSITORY_FOLDERS } from "./roots.ts";

type Edit = Extract<ScriptedChange, { kind: "contents" | "replace" }>;

const asStored = (text: string): string => normalizeLineEnds(text.replace(/^\ufeff/, ""));

function editOf(file: SourceFile, name: string, change: Edit): TextEdit {
  if (change.kind === "contents") {
    if (change.oldText === undefined || asStored(change.oldText) === file.text) {
      return editBetween(file.text, asStored(change.text));
    }
    throw stale(`${name} does not hold \`oldText\`.`, file.path);
  }
  const old = normalizeLineEnds(change.old);
  const start = change.position ? (file.lines.offset(change.position) ?? -1) : file.text.indexOf(old);
  if (start < 0 || !file.text.startsWith(old, start)) {
    throw stale(`${name} does not hold \`old\`${change.position ? " at that position" : ""}.`, file.path);
  }
  if (!change.position && file.text !== "" && file.text.includes(old, start + 1)) {
    throw badParams("position", `${name} holds \`old\` more than once. Give its position.`, "a position");
  }
  return { start, end: start + old.length, text: normalizeLineEnds(change.new) };
}

export class ScriptedChanges {
  constructor(
    private readonly project: Project,
    private readonly snapshot: Snapshot,
  ) {}

  /** Nothing, for an edit that leaves the text as it is. */
  read(change: ScriptedChange): Change[] {
    switch (change.kind) {
      case "contents":
      case "replace": {
        const file = fileAt(this.snapshot, this.allowed(this.snapshot.canonical(this.entry(change.path)), change.path));
        const edit = editOf(file, this.name(file.path), change);
        if (file.text.slice(edit.start, edit.end) === edit.text) return [];
        const { writeProblem } = file.edited([edit]);
        if (writeProblem) throw new Refusal(`${this.name(file.path)} can't be written: ${writeProblem}`).toError();
        return [{ kind: "edit", path: file.path, edits: [edit] }];
      }
      case "createFile":
        return [{ kind: "createFile", path: this.vacant(change.path), text: change.text ?? "" }];
      case "createFolder":
        return [{ kind: "createFolder", path: this.vacant(change.path) }];
      case "remove":
        return [{ kind: "remove", path: this.present(change.path) }];
      case "move": {
        const [path, to] = [this.present(change.path), this.vacant(change.to)];
        if (isWithin(path, to)) throw new Refusal(`${this.name(path)} can't be moved into itself.`).toError();
        return [{ kind: "move", path, to }];
      }
    }
  }

  /** Links are followed on the way, but not at the end: to remove a link is not to remove its target. */
  private entry(given: string): string {
    const path = this.project.spell(given);
    return this.allowed(join(this.snapshot.canonical(dirname(path)), basename(path)), given);
  }

  private allowed(path: string, given: string): string {
    const { root, ropeFolder } = this.project.workspace;
    if (!isWithin(root, path) || path === root) throw new Refusal(`${given} is not inside the project.`).toError();
    const isOurs = ropeFolder !== undefined && isWithin(ropeFolder, path) && path !== join(ropeFolder, "config.py");
    if (isOurs || REPOSITORY_FOLDERS.includes(relativePath(root, path).split(sep)[0] ?? "")) {
      throw new Refusal(`${given} holds the project's history, so it is left alone.`).toError();
    }
    return path;
  }

  private present(given: string): string {
    const path = this.entry(given);
    if (!this.snapshot.kind(path)) throw notFound(`There is no file or folder ${this.name(path)}.`, path);
    return path;
  }

  private vacant(given: string): string {
    const { snapshot } = this;
    const path = this.entry(given);
    if (snapshot.kind(path) || snapshot.children(dirname(path)).includes(basename(path))) {
      throw new Refusal(`${this.name(path)} exists already.`).toError();
    }
    let above = dirname(path);
    while (above !== snapshot.root && !snapshot.kind(above)) above = dirname(above);
    if (snapshot.kind(above) === "file") throw new Refusal(`${this.name(above)} is a file, not a folder.`).toError();
    return path;
  }

  private name(path: string): string {
    return shownPath(this.snapshot.root, path);
  }
}
