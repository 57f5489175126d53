/** What the methods of code assist share. */
import { NameCache } from "../assist/autoimport/name-cache.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import type { Context } from "./handlers.ts";
import { fileAt } from "./places.ts";
import type { Project } from "./project.ts";

export interface BufferParams {
  readonly root?: string;
  readonly path: string;
  readonly text?: string;
}

/** The file as the editor has it. It may be outside any project, and with `text` it need not exist. */
export function bufferOf(
  { root, path: given, text }: BufferParams,
  { projects }: Context,
): { project: Project; snapshot: Snapshot; file: SourceFile } {
  const { project, path } = projects.resolveAnywhere(given, root);
  const saved = project.narrowSnapshot();
  const snapshot = text === undefined || saved.kind(path) === "folder" ? saved : saved.withBuffer(path, text);
  return { project, snapshot, file: fileAt(snapshot, path) };
}

export const nameCacheOf = (project: Project): NameCache => new NameCache(project.workspace.ropeFolder);
