/** From a request's path and positions to a place in a snapshot. */
import type { Place } from "../edits/refusal.ts";
import { badParams, notFound } from "../protocol/errors.ts";
import type { Location, Position } from "../protocol/places.ts";
import type { Where } from "../protocol/shapes.ts";
import { isWithin, relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { SourceFile } from "../workspace/source-file.ts";

/** A path as a message names it. */
export function shownPath(root: string, path: string): string {
  return isWithin(root, path) && path !== root ? relativePath(root, path) : path;
}

export function fileAt(snapshot: Snapshot, path: string): SourceFile {
  const file = snapshot.file(path);
  if (file) return file;
  const name = shownPath(snapshot.root, path);
  throw notFound(
    snapshot.kind(path) === "folder" ? `${name} is a folder, not a file.` : `There is no file ${name}.`,
    path,
  );
}

/** Throws `badParams` for a position that the file does not have. */
export function offsetAt(file: SourceFile, position: Position, field = "position"): number {
  const { lines } = file;
  const offset = lines.offset(position);
  if (offset !== undefined) return offset;
  const { line, column } = position;
  if (line > lines.count) {
    throw badParams(
      field,
      `There is no line ${line}: the file ends at line ${lines.count}.`,
      `lines 1 to ${lines.count}`,
    );
  }
  const last = lines.position(lines.lineEnd(line)).column;
  throw badParams(field, `Line ${line} has no column ${column}: it ends at column ${last}.`, `columns 1 to ${last}`);
}

/** A selection may run past the end of its last line or of the file, as editors' selections do. */
export function placeAt(file: SourceFile, position: Position, end?: Position): Place {
  const start = offsetAt(file, position);
  const stop = end ? (file.lines.offset(end) ?? file.lines.lineEnd(end.line)) : start;
  if (stop < start) throw badParams("end", "The selection ends before it starts.", "a position at or after `position`");
  return { file, start, end: stop };
}

export function locationAt(snapshot: Snapshot, { path, position }: Where): Location | undefined {
  const file = path === undefined ? undefined : snapshot.file(path);
  const offset = position && file?.lines.offset(position);
  return offset === undefined ? undefined : file?.location(offset);
}
