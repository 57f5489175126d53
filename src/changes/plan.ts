/** Follows a change set over the project's folders, and refuses what can't be done. Previews and performs share this. */
import { existsSync, readlinkSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { notFound } from "../protocol/errors.ts";
import type { TextEdit } from "../syntax/ast.ts";
import type { Change } from "../workspace/change.ts";
import { realPathOf } from "../workspace/disk.ts";
import { isWithin, relativePath } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { SourceFile } from "../workspace/source-file.ts";
import { isBytecodeFolder } from "./bytecode.ts";
import { asFailure, refused, stale } from "./errors.ts";
import { folderOf, inFolder, isBelow, isPlainPath, isRepositoryFolder, lineageOf, nameOf } from "./paths.ts";
import { type Item, Tree } from "./tree.ts";

/** One change of one file's text. */
export interface Revision {
  readonly before: SourceFile;
  readonly edits: readonly TextEdit[];
  readonly after: SourceFile;
}

export interface Removed {
  readonly path: string;
  readonly item: Item;
  /** Its text, if an earlier change made or edited it. */
  readonly file: SourceFile | undefined;
}

/** A change whose paths are relative and pass through no link, and whose folders are there. */
export type Action =
  | { readonly kind: "edit"; readonly path: string; readonly revision: Revision }
  | { readonly kind: "createFile"; readonly path: string; readonly file: SourceFile }
  | { readonly kind: "createFolder"; readonly path: string }
  | { readonly kind: "move"; readonly path: string; readonly to: string; readonly item: Item }
  /** Each folder comes before what it holds. */
  | { readonly kind: "remove"; readonly path: string; readonly members: readonly Removed[] };

export class Plan {
  readonly actions: Action[] = [];
  /** As the changes leave it. */
  readonly tree: Tree;
  readonly revisions = new Map<Item, Revision[]>();
  /** The last text of each file that was made or edited. */
  readonly texts = new Map<Item, SourceFile>();

  constructor(
    readonly snapshot: Snapshot,
    changes: readonly Change[],
  ) {
    this.tree = new Tree(snapshot.root);
    for (const change of changes) {
      try {
        this.follow(change);
      } catch (error) {
        throw asFailure(error, change.path);
      }
    }
  }

  /** The path and all below it, but for cached bytecode. */
  members(path: string): (readonly [string, Item])[] {
    const isSkipped = (each: string): boolean => {
      const origin = this.tree.at(each)?.origin;
      return origin !== undefined && isBytecodeFolder(this.tree.absolute(origin.path));
    };
    return [...this.tree.walk(path, isSkipped)];
  }

  private follow(change: Change): void {
    const path = this.locate(change.path, change.kind === "edit" || change.kind === "createFolder");
    if (change.kind === "edit") this.edit(path, change.edits);
    else if (change.kind === "createFile") this.createFile(path, change.text);
    else if (change.kind === "createFolder") this.makeFolders(path);
    else if (change.kind === "move") this.move(path, this.locate(change.to, false));
    else this.remove(path);
  }

  private edit(path: string, edits: readonly TextEdit[]): void {
    const item = this.existing(path);
    if (item.kind !== "file") throw refused(this.tree.absolute(path), "is not a file");
    const before = this.texts.get(item) ?? this.snapshot.file(this.tree.absolute(item.origin?.path ?? path));
    if (!before) throw stale(this.tree.absolute(path));
    const revision = { before, edits, after: before.edited(edits) };
    this.texts.set(item, revision.after);
    this.revisions.set(item, [...(this.revisions.get(item) ?? []), revision]);
    this.actions.push({ kind: "edit", path, revision });
  }

  private createFile(path: string, text: string): void {
    this.requireFree(path, this.tree.at(path));
    this.makeFolders(folderOf(path));
    const item: Item = { kind: "file" };
    const file = SourceFile.fromText(this.tree.absolute(path), text);
    this.tree.put(path, item);
    this.texts.set(item, file);
    this.actions.push({ kind: "createFile", path, file });
  }

  private makeFolders(path: string): void {
    for (const folder of lineageOf(path)) {
      const item = this.tree.at(folder);
      if (item?.kind === "folder") continue;
      if (item) throw refused(this.tree.absolute(folder), "is not a folder");
      this.tree.put(folder, { kind: "folder" });
      this.actions.push({ kind: "createFolder", path: folder });
    }
  }

  private move(path: string, to: string): void {
    const item = this.existing(path);
    if (path === to) return;
    if (isBelow(path, to)) throw refused(this.tree.absolute(path), "can't be moved into itself");
    const target = item.kind === "link" && item.origin ? readlinkSync(this.tree.absolute(item.origin.path)) : undefined;
    const from = (link: string): string => resolve(this.tree.absolute(folderOf(link)), target ?? "");
    if (target !== undefined && from(path) !== from(to)) {
      throw refused(this.tree.absolute(path), `is a link to ${target}, and would lead elsewhere after the move`);
    }
    this.requireFree(to, this.tree.occupant(to, path));
    this.makeFolders(folderOf(to));
    this.tree.put(path, undefined);
    this.tree.put(to, item);
    this.actions.push({ kind: "move", path, to, item });
  }

  private remove(top: string): void {
    this.existing(top);
    const members = this.members(top).map(([path, item]) => {
      if (item.kind === "device")
        throw refused(this.tree.absolute(path), "is a special file, which undo can't restore");
      if (isRepositoryFolder(nameOf(path))) throw refused(this.tree.absolute(path), "belongs to version control");
      return { path, item, file: this.texts.get(item) };
    });
    this.tree.put(top, undefined);
    this.actions.push({ kind: "remove", path: top, members });
  }

  private existing(path: string): Item {
    const item = this.tree.at(path);
    if (item) return item;
    const absolute = this.tree.absolute(path);
    if (this.snapshot.kind(absolute) && !existsSync(absolute)) throw stale(absolute, "is no longer there");
    throw notFound(`There is no file ${absolute}.`, absolute);
  }

  private requireFree(path: string, occupant: Item | undefined): void {
    if (!occupant) return;
    const absolute = this.tree.absolute(path);
    const isOnDisk = occupant.origin?.path === path && (occupant.kind === "file" || occupant.kind === "folder");
    if (isOnDisk && !this.snapshot.kind(absolute)) throw stale(absolute, "has been made since the project was read");
    throw refused(absolute, "already exists");
  }

  /** Follows the links in the folders of a path, and if asked one at its end. */
  private locate(given: string, followsLast: boolean): string {
    const { root } = this.tree;
    if (/[\0\p{Surrogate}]/u.test(given)) throw refused(JSON.stringify(given), "is not a name that a file can have");
    const normal = isAbsolute(given) ? resolve(given) : resolve(root, given);
    const inside = isWithin(root, normal) ? normal : join(this.snapshot.canonical(dirname(normal)), basename(normal));
    if (!isWithin(root, inside)) throw refused(given, "is outside the project");
    const names = relativePath(root, inside).split("/");
    let path = "";
    for (const [index, name] of names.entries()) {
      path = inFolder(path, name);
      const item = followsLast || index < names.length - 1 ? this.tree.at(path) : undefined;
      if (item?.kind === "link") path = this.behindLink(path, item, given);
    }
    if (path === "") throw refused(given, "is the root of the project");
    if (!isPlainPath(path)) throw refused(given, "belongs to version control");
    return path;
  }

  private behindLink(path: string, link: Item, given: string): string {
    const real = realPathOf(this.tree.absolute(link.origin?.path ?? path));
    if (real === undefined) throw refused(this.tree.absolute(path), "is a link that leads nowhere");
    const realRoot = realPathOf(this.tree.root) ?? this.tree.root;
    if (!isWithin(realRoot, real)) throw refused(given, "is outside the project, behind a link");
    return relativePath(realRoot, real);
  }
}
