import type { Location } from "../../protocol/places.ts";
import { tokenAt } from "../../semantics/scopes/annotations.ts";
import type { Variable } from "../../semantics/scopes/scope.ts";
import type { NameToken, Node } from "../../syntax/ast.ts";
import type { Change } from "../../workspace/change.ts";
import { isWithin } from "../../workspace/paths.ts";
import type { Snapshot } from "../../workspace/snapshot.ts";
import { fileOf, locate, type SourceFile } from "../../workspace/source-file.ts";
import type { NewBinding } from "../code.ts";
import { Rewrite } from "../rewrite.ts";

export interface Move {
  readonly path: string;
  readonly to: string;
}

/** A refactoring's changes applied in memory, with the way back from each new name to the old one. */
export class Draft {
  readonly changes: readonly Change[];
  readonly after: Snapshot;
  readonly moves: readonly Move[];
  readonly removed: readonly string[];
  /** The files that are edited, created or moved, by their new paths. */
  readonly rewrites = new Map<string, Rewrite>();

  constructor(
    readonly before: Snapshot,
    /** By old path. */
    rewrites: ReadonlyMap<string, Rewrite>,
    pathChanges: readonly Change[],
    readonly intended: ReadonlySet<NameToken | Variable>,
  ) {
    this.moves = pathChanges.filter((change) => change.kind === "move");
    this.removed = pathChanges.filter(({ kind }) => kind === "remove").map(({ path }) => path);
    const edited: Change[] = [];
    const created: Change[] = [];
    for (const [path, rewrite] of [...rewrites].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (this.isRemoved(path) || (rewrite.before && rewrite.edits.length === 0)) continue;
      if (rewrite.before) edited.push({ kind: "edit", path, edits: rewrite.edits });
      else created.push({ kind: "createFile", path, text: rewrite.edits[0]?.text ?? "" });
      this.rewrites.set(rewrite.before ? this.newPath(path) : path, rewrite);
    }
    for (const path of this.moves.length > 0 ? before.pythonFiles() : []) {
      const moved = this.newPath(path);
      if (moved !== path && !this.rewrites.has(moved)) this.rewrites.set(moved, new Rewrite(before.file(path), []));
    }
    this.changes = [...edited, ...pathChanges, ...created];
    this.after = before.with(this.changes);
  }

  isRemoved(path: string): boolean {
    return this.removed.some((each) => isWithin(each, path));
  }

  /** Where a file or a folder is afterwards. */
  newPath(path: string): string {
    return this.moves.reduce(
      (now, move) => (isWithin(move.path, now) ? move.to + now.slice(move.path.length) : now),
      path,
    );
  }

  /** The file as it is afterwards. */
  newFile(file: SourceFile): SourceFile | undefined {
    return this.after.file(this.newPath(file.path));
  }

  /** What a token of `after` was, or is meant to be. Undefined for plain new text. */
  originOf(token: NameToken): NameToken | Variable | NewBinding | undefined {
    const rewrite = this.rewrites.get(fileOf(token).path);
    if (!rewrite) return token;
    const origin = rewrite.originOf(token);
    if (origin?.kind !== "copy") return origin?.meaning;
    const old = tokenAt(origin.file.module, origin.start);
    return old?.start === origin.start && old.id === token.id ? old : undefined;
  }

  /** The place in the user's present files of an offset in a file of `after`. */
  oldLocation(file: SourceFile, offset: number): Location | undefined {
    const rewrite = this.rewrites.get(file.path);
    if (!rewrite) return file.location(offset);
    const origin = rewrite.originOf({ start: offset, end: offset + 1 });
    return origin?.kind === "copy"
      ? origin.file.location(origin.start)
      : rewrite.before?.location(rewrite.oldOffset(offset));
  }

  oldLocationOf(node: Node): Location | undefined {
    return this.rewrites.has(fileOf(node).path) ? this.oldLocation(fileOf(node), node.start) : locate(node);
  }

  /** Where `binding` is first written, in the files as they are afterwards. */
  locationOfName(binding: NewBinding): Location | undefined {
    for (const [path, rewrite] of this.rewrites) {
      const offset = rewrite.offsetOfName(binding);
      if (offset !== undefined) return this.after.file(path)?.location(offset);
    }
    return undefined;
  }
}
