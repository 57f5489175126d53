/** Turns a change that a script asks for into one of a change set, or says why not. */
import { badParams, Refusal, stale } from "../protocol/errors.ts";
import type { ScriptedChange } from "../protocol/scripting.ts";
import type { TextEdit } from "../syntax/ast.ts";
import { normalizeLineEnds } from "../syntax/line-ends.ts";
import { editBetween } from "../syntax/text-edits.ts";
import type { Change } from "../workspace/change.ts";
import { isWithin } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { fileAt, shownPath } from "./places.ts";
import type { Project } from "./project.ts";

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

function editsOf(snapshot: Snapshot, path: string, change: Edit): Change[] {
  const file = fileAt(snapshot, path);
  const edit = editOf(file, shownPath(snapshot.root, path), change);
  return file.text.slice(edit.start, edit.end) === edit.text ? [] : [{ kind: "edit", path: file.path, edits: [edit] }];
}

/** Nothing, for an edit that leaves the text as it is. `changes/` judges whether the paths may be written. */
export function readChange(project: Project, snapshot: Snapshot, change: ScriptedChange): Change[] {
  const inside = (given: string): string => {
    const path = project.spell(given);
    if (isWithin(project.root, path) && path !== project.root) return path;
    throw new Refusal(`${given} is not inside the project.`).toError();
  };
  const path = inside(change.path);
  switch (change.kind) {
    case "contents":
    case "replace":
      return editsOf(snapshot, path, change);
    case "createFile":
      return [{ kind: "createFile", path, text: change.text ?? "" }];
    case "move":
      return [{ kind: "move", path, to: inside(change.to) }];
    default:
      return [{ kind: change.kind, path }];
  }
}
