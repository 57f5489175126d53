/** Takes single steps on the real disk. */
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { join } from "node:path";
import { dropBytecodeIn, isBytecodeFolder } from "./bytecode.ts";
import { codeOf } from "./errors.ts";
import { folderOf, isSameButForCase, lineageOf, nameOf } from "./paths.ts";
import { bytesIn, type Contents, type FileStep } from "./steps.ts";
import { createFile, isTorn, overwriteFile, replaceFile } from "./write-file.ts";

/** Whether the disk is as a step expects it, as the step would leave it, or neither. */
export type Standing = "ready" | "done" | "blocked";

export class DiskSteps {
  /** Of the file that `standing` last compared, so that a write can tell if it has changed since. */
  private compared: Stats | undefined;

  constructor(
    private readonly root: string,
    private readonly token: string,
    private readonly contents: Contents,
  ) {}

  standing(step: FileStep): Standing {
    const stats = this.statsOf(step.path);
    const isFree = !stats && this.isFolder(folderOf(step.path));
    switch (step.kind) {
      case "write":
        this.compared = stats;
        return standing(this.holds(step.path, stats, step.before), () => this.holds(step.path, stats, step.after));
      case "create":
        return standing(isFree, () => this.holds(step.path, stats, step.hash));
      case "delete":
        return standing(this.holds(step.path, stats, step.hash), () => !stats);
      case "mkdir":
        return standing(isFree, () => stats?.isDirectory() === true);
      case "rmdir":
        return standing(stats?.isDirectory() === true && this.isEmpty(step.path), () => !stats);
      case "link":
        return standing(isFree, () => this.leadsTo(step.path, stats, step.target));
      case "unlink":
        return standing(this.leadsTo(step.path, stats, step.target), () => !stats);
      case "move": {
        const isCaseOnly = isSameButForCase(step.path, step.to);
        const [atSource, atTarget] = [step.path, step.to].map((path) => this.isThere(path, isCaseOnly));
        return standing(!!atSource && !atTarget && this.isFolder(folderOf(step.to)), () => !atSource && !!atTarget);
      }
    }
  }

  /** The step must just have been found ready. */
  take(step: FileStep): void {
    const path = join(this.root, step.path);
    switch (step.kind) {
      case "write":
        replaceFile(path, bytesIn(this.contents, step.after), this.compared ?? lstatSync(path), this.temporary(step));
        break;
      case "create":
        createFile(path, bytesIn(this.contents, step.hash), step.mode, this.temporary(step));
        break;
      case "mkdir":
        mkdirSync(path, step.mode);
        if (step.mode !== undefined) chmodSync(path, step.mode);
        break;
      case "rmdir":
        dropBytecodeIn(path);
        rmdirSync(path);
        break;
      case "link":
        symlinkSync(step.target, path);
        break;
      case "move":
        renameSync(path, join(this.root, step.to));
        break;
      default:
        unlinkSync(path);
    }
  }

  /** As `take`, for a rollback, which must also work where there is no room for a second copy of a file. */
  takeBack(step: FileStep): void {
    try {
      this.take(step);
    } catch (error) {
      if (step.kind !== "write" || !/^(ENOSPC|EDQUOT)$/.test(codeOf(error))) throw error;
      overwriteFile(join(this.root, step.path), bytesIn(this.contents, step.after));
    }
  }

  /** Clears up after a step that may have been cut short, and leaves the disk as it was before it or after it. */
  mend(step: FileStep): void {
    if (
      (step.kind !== "write" && step.kind !== "create" && step.kind !== "delete") ||
      !this.isFolder(folderOf(step.path))
    )
      return;
    if (lstatSync(this.temporary(step), { throwIfNoEntry: false })) rmSync(this.temporary(step));
    if (step.kind !== "write" || this.standing(step) !== "blocked" || !this.statsOf(step.path)?.isFile()) return;
    const path = join(this.root, step.path);
    const [before, after] = [bytesIn(this.contents, step.before), bytesIn(this.contents, step.after)];
    if (isTorn(readFileSync(path), before, after)) overwriteFile(path, before);
  }

  /** The name ends in `~`, so that this and most other tools ignore it. */
  private temporary(step: FileStep): string {
    return join(this.root, folderOf(step.path), `.ropewalk-${this.token}~`);
  }

  private statsOf(path: string): Stats | undefined {
    return this.isFolder(folderOf(path)) ? lstatSync(join(this.root, path), { throwIfNoEntry: false }) : undefined;
  }

  /** A folder that has become a link does not count, since it may lead out of the project. */
  private isFolder(path: string): boolean {
    return lineageOf(path).every((each) => lstatSync(join(this.root, each), { throwIfNoEntry: false })?.isDirectory());
  }

  private isThere(path: string, isSpellingChecked: boolean): boolean {
    if (!this.statsOf(path)) return false;
    return !isSpellingChecked || readdirSync(join(this.root, folderOf(path))).includes(nameOf(path));
  }

  private isEmpty(path: string): boolean {
    return readdirSync(join(this.root, path)).every((name) => isBytecodeFolder(join(this.root, path, name)));
  }

  private holds(path: string, stats: Stats | undefined, hash: string): boolean {
    const bytes = bytesIn(this.contents, hash);
    return stats?.isFile() === true && stats.size === bytes.length && readFileSync(join(this.root, path)).equals(bytes);
  }

  private leadsTo(path: string, stats: Stats | undefined, target: string): boolean {
    return stats?.isSymbolicLink() === true && readlinkSync(join(this.root, path)) === target;
  }
}

function standing(isReady: boolean, isDone: () => boolean): Standing {
  return isReady ? "ready" : isDone() ? "done" : "blocked";
}
