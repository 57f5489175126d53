/** Tries steps on a picture of the disk, so that all that can be foreseen is refused before anything is written. */
import { accessSync, constants, readlinkSync } from "node:fs";
import { hashFile } from "../workspace/disk.ts";
import { isBytecodeFolder } from "./bytecode.ts";
import { refused, stale } from "./errors.ts";
import { folderOf, isBelow } from "./paths.ts";
import { type FileStep, isTracking, pathsOf, type Step } from "./steps.ts";
import { type Item, Tree } from "./tree.ts";

export interface Stage {
  readonly root: string;
  /** Relative to the root. */
  readonly ropeFolder: string | undefined;
  /** Whether a file at this absolute path is Python source of the project. */
  isSource(path: string): boolean;
}

/** Gives the folders that are to be removed but must stay, since they now hold files of someone else's. */
export function rehearse(stage: Stage, steps: readonly Step[]): Set<string> {
  const rehearsal = new Rehearsal(stage);
  for (const step of steps) if (!isTracking(step)) rehearsal.take(step);
  return rehearsal.keptFolders;
}

class Rehearsal {
  readonly keptFolders = new Set<string>();
  private readonly tree: Tree;
  /** By item, or by inode for a file with hard links. */
  private readonly hashes = new Map<Item | string, string>();
  private readonly targets = new Map<Item, string>();

  constructor(private readonly stage: Stage) {
    this.tree = new Tree(stage.root);
  }

  take(step: FileStep): void {
    for (const path of pathsOf(step)) this.requireNotOurs(path);
    const { tree } = this;
    const item = tree.at(step.path);
    const path = tree.absolute(step.path);
    if (step.kind === "create" || step.kind === "link" || step.kind === "mkdir") {
      if (step.kind === "mkdir" && item?.kind === "folder") return;
      const made: Item = { kind: step.kind === "create" ? "file" : step.kind === "link" ? "link" : "folder" };
      if (step.kind === "create") this.hashes.set(made, step.hash);
      if (step.kind === "link") this.targets.set(made, step.target);
      this.place(step.path, made, item);
      return;
    }
    if (!item) throw stale(path, "is no longer there");
    if (step.kind === "write") {
      this.write(item, path, step.before, step.after);
      return;
    }
    if (step.kind === "delete" && this.hashOf(item) !== step.hash) throw stale(path);
    if (step.kind === "unlink" && this.targetOf(item) !== step.target) throw stale(path);
    if (step.kind === "rmdir" && !this.isEmptied(step.path, item)) {
      this.keptFolders.add(step.path);
      return;
    }
    this.requireWritable(tree.at(folderOf(step.path)));
    const occupant = step.kind === "move" ? tree.occupant(step.to, step.path) : undefined;
    tree.put(step.path, undefined);
    if (step.kind === "move") this.place(step.to, item, occupant);
  }

  private write(item: Item, path: string, before: string, after: string): void {
    const hash = this.hashOf(item);
    const key = keyOf(item);
    if (hash !== before && typeof key === "string" && hash !== this.hashOnDisk(item)) {
      if (hash === after) return;
      throw refused(path, "is a hard link of another file, and the two would be changed in different ways");
    }
    if (hash !== before) throw stale(path);
    this.requireWritable(item);
    this.hashes.set(key, after);
  }

  private place(path: string, item: Item, occupant: Item | undefined): void {
    if (occupant) throw stale(this.tree.absolute(path), "has been made since, and would be overwritten");
    const folder = this.tree.at(folderOf(path));
    if (folder?.kind !== "folder") throw stale(this.tree.absolute(folderOf(path)), "is no longer a folder");
    this.requireWritable(folder);
    this.tree.put(path, item);
  }

  /** An editor's swap file only keeps its folder. A new module stops the step, since it would lose its package. */
  private isEmptied(folder: string, item: Item): boolean {
    if (item.kind !== "folder") throw stale(this.tree.absolute(folder), "is no longer a folder");
    const onDisk = (path: string): string => this.tree.absolute(this.tree.at(path)?.origin?.path ?? path);
    const left = [...this.tree.walk(folder, (path) => isBytecodeFolder(onDisk(path)))].slice(1);
    const [source] = left.find(([path, each]) => each.kind === "file" && this.stage.isSource(onDisk(path))) ?? [];
    if (source !== undefined) throw stale(onDisk(source), "has been made since, in a folder that would be removed");
    return left.length === 0;
  }

  private hashOf(item: Item): string | undefined {
    return item.kind === "file" ? (this.hashes.get(keyOf(item)) ?? this.hashOnDisk(item)) : undefined;
  }

  private hashOnDisk({ origin }: Item): string | undefined {
    return origin && hashFile(this.tree.absolute(origin.path), origin.stats.size);
  }

  private targetOf(item: Item): string | undefined {
    return item.kind === "link" && item.origin
      ? readlinkSync(this.tree.absolute(item.origin.path))
      : this.targets.get(item);
  }

  /** The mode counts even for root, whom the system lets write anything. */
  private requireWritable(item: Item | undefined): void {
    if (!item?.origin) return;
    const path = this.tree.absolute(item.origin.path);
    if ((item.origin.stats.mode & 0o222) === 0 || !mayWrite(path)) throw refused(path, "is read-only");
  }

  private requireNotOurs(path: string): void {
    const { ropeFolder } = this.stage;
    if (ropeFolder === undefined || path === `${ropeFolder}/config.py`) return;
    if (isBelow(ropeFolder, path) || isBelow(path, ropeFolder)) {
      throw refused(this.tree.absolute(path), "is where the project's history is kept");
    }
  }
}

function keyOf(item: Item): Item | string {
  const stats = item.origin?.stats;
  return stats && stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : item;
}

function mayWrite(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
