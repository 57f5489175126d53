/** Turns a plan into steps, with all the bytes that doing and undoing them takes. */
import { readFileSync, readlinkSync } from "node:fs";
import { hashBytes, hashFile } from "../workspace/disk.ts";
import type { SourceFile } from "../workspace/source-file.ts";
import { checkpoint } from "../workspace/task.ts";
import { refused, stale } from "./errors.ts";
import type { Action, Plan, Removed } from "./plan.ts";
import type { Contents, Step } from "./steps.ts";
import type { Item } from "./tree.ts";

/** What is removed is held in memory and in history, for undo. */
const MAX_REMOVED_BYTES = 128 * 1024 * 1024;

export interface Recording {
  readonly steps: readonly Step[];
  readonly contents: Contents;
  /** Whether any path that it touches is not ignored. */
  readonly touchesProject: boolean;
}

export function requireRemovable({ actions, tree }: Plan): void {
  let total = 0;
  for (const action of actions) {
    if (action.kind !== "remove") continue;
    for (const { item } of action.members) total += item.kind === "file" ? (item.origin?.stats.size ?? 0) : 0;
    if (total <= MAX_REMOVED_BYTES) continue;
    throw refused(
      tree.absolute(action.path),
      `takes the removal past ${MAX_REMOVED_BYTES >> 20} MB, the most that undo keeps`,
    );
  }
}

export function record(plan: Plan): Recording {
  requireRemovable(plan);
  return new Recorder(plan);
}

class Recorder implements Recording {
  readonly steps: Step[] = [];
  readonly contents = new Map<string, Buffer>();
  touchesProject = false;
  /** New paths are given to version control together, as late as can be, since each call starts a program. */
  private readonly untold: string[] = [];

  constructor(private readonly plan: Plan) {
    const total = plan.actions.length;
    for (const [done, action] of plan.actions.entries()) {
      checkpoint({ task: "Perform", path: plan.tree.absolute(action.path), done, total });
      this.add(action);
    }
    this.track();
  }

  private add(action: Action): void {
    const { path } = action;
    if (action.kind === "edit") {
      const { before, after } = action.revision;
      this.requireStorable(path, after);
      if (before.hash === after.hash) return;
      this.steps.push({ kind: "write", path, before: this.keep(before), after: this.keep(after) });
      this.isProject(path);
    } else if (action.kind === "createFile") {
      this.requireStorable(path, action.file);
      this.steps.push({ kind: "create", path, hash: this.keep(action.file) });
      if (this.isProject(path)) this.untold.push(path);
    } else if (action.kind === "createFolder") {
      this.steps.push({ kind: "mkdir", path });
      if (this.isProject(path, true)) this.untold.push(path);
    } else if (action.kind === "move") {
      this.requireAsRead(action.item);
      this.track();
      this.steps.push({ kind: "move", path, to: action.to });
      for (const each of [path, action.to]) this.isProject(each);
    } else {
      this.requireAsRead(action.members[0]?.item);
      this.track();
      if (this.isProject(path)) this.steps.push({ kind: "untrack", paths: action.members.map((each) => each.path) });
      for (const member of [...action.members].reverse()) this.steps.push(this.removal(member));
    }
  }

  private removal({ path, item, file }: Removed): Step {
    const mode = item.origin && item.origin.stats.mode & 0o7777;
    const onDisk = this.plan.tree.absolute(item.origin?.path ?? path);
    if (item.kind === "folder") return { kind: "rmdir", path, mode };
    if (item.kind === "link") return { kind: "unlink", path, target: readlinkSync(onDisk) };
    const bytes = file?.bytes ?? readFileSync(onDisk);
    return { kind: "delete", path, hash: this.keep({ bytes, hash: hashBytes(bytes) }), mode };
  }

  private track(): void {
    if (this.untold.length > 0) this.steps.push({ kind: "track", paths: this.untold.splice(0) });
  }

  private keep({ hash, bytes }: Pick<SourceFile, "hash" | "bytes">): string {
    this.contents.set(hash, bytes);
    return hash;
  }

  /** It also notes the answer in `touchesProject`. */
  private isProject(relative: string, isNewFolder = false): boolean {
    const { snapshot, tree } = this.plan;
    const path = tree.absolute(relative);
    const isProject = (isNewFolder ? snapshot.with([{ kind: "createFolder", path }]) : snapshot).isProject(path);
    // A link is the project's even if what it leads to is not.
    const counts = isProject || snapshot.canonical(path) !== path;
    this.touchesProject ||= counts;
    return counts;
  }

  private requireStorable(path: string, file: SourceFile): void {
    const problem = file.writeProblem?.replace(/\.$/, "");
    if (problem !== undefined) throw refused(this.plan.tree.absolute(path), `can't be written. ${problem}`);
  }

  private requireAsRead(item: Item | undefined): void {
    if (item?.kind !== "file" || !item.origin) return;
    const path = this.plan.tree.absolute(item.origin.path);
    if (this.plan.snapshot.file(path)?.hash !== hashFile(path, item.origin.stats.size)) throw stale(path);
  }
}
