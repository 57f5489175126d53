/** Takes the steps of a journal, or takes back those that have begun. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Warning } from "../protocol/places.ts";
import { dropBytecodeBelow, dropBytecodeOf } from "./bytecode.ts";
import { DiskSteps } from "./disk-steps.ts";
import { asFailure, causeOf, stale } from "./errors.ts";
import type { Journal } from "./journal.ts";
import { afterMove } from "./paths.ts";
import { bytesIn, type FileStep, invert, isTracking, pathsOf, type Step, type TrackingStep } from "./steps.ts";
import { Repository } from "./vcs/repository.ts";

export class Transaction {
  readonly warnings: Warning[] = [];
  private readonly disk: DiskSteps;
  private readonly repository: Repository;

  constructor(
    private readonly root: string,
    private readonly journal: Journal,
  ) {
    this.disk = new DiskSteps(root, journal.token, journal.contents);
    this.repository = new Repository(root, this.warnings);
  }

  /** Each step looks at the disk once more, since an editor takes no lock. A throw leaves the rollback to the caller. */
  run(keptFolders: ReadonlySet<string>): void {
    for (const [index, step] of this.journal.steps.entries()) {
      try {
        if (isTracking(step)) this.track(index, step, keptFolders);
        else this.take(index, step);
      } catch (error) {
        throw asFailure(error, join(this.root, pathsOf(step)[0] ?? ""));
      }
    }
    this.dropBytecode(this.journal.steps);
  }

  /** It may be cut short and run again. What someone else has changed since is left, with a warning. */
  rollBack(): void {
    const begun = this.journal.steps.slice(0, this.journal.begun);
    const last = begun.at(-1);
    if (last && !isTracking(last)) this.disk.mend(last);
    const inverses = begun.map(invert).reverse();
    for (const step of inverses) {
      if (isTracking(step) || this.takeBack(step)) this.tellRepository(step);
      this.journal.begun--;
    }
    this.dropBytecode(inverses);
  }

  private take(index: number, step: FileStep): void {
    const path = join(this.root, step.path);
    const standing = this.disk.standing(step);
    if (standing === "ready") {
      this.journal.begun = index + 1;
      this.disk.take(step);
      if (step.kind === "move") this.repository.move(step.path, step.to);
    } else if (standing === "blocked" && step.kind === "rmdir") {
      this.warnings.push({ message: `The folder ${path} stays, since other files have been put in it.` });
    } else if (standing === "blocked" || (step.kind !== "write" && step.kind !== "mkdir")) {
      // A write is done already if it went through a hard link.
      throw stale(path);
    }
  }

  private track(index: number, step: TrackingStep, keptFolders: ReadonlySet<string>): void {
    const paths = step.paths.filter((path) => !keptFolders.has(path));
    const entries = step.kind === "untrack" ? this.repository.tracked(paths) : undefined;
    if (entries) this.journal.amend(index, { ...step, entries });
    this.journal.begun = index + 1;
    if (entries) this.repository.forget(entries);
    else this.repository.add(step.entries ?? paths.map((path) => ({ path })));
  }

  /** Whether the disk is now as the step leaves it. */
  private takeBack(step: FileStep): boolean {
    const standing = this.disk.standing(step);
    if (standing === "ready") this.disk.takeBack(step);
    if (standing === "blocked") this.warnings.push(this.leftAlone(step));
    return standing !== "blocked";
  }

  /** The files matter more, so a failure here does not stop a rollback. */
  private tellRepository(step: Step): void {
    try {
      if (step.kind === "move") this.repository.move(step.path, step.to);
      if (step.kind === "track") this.repository.add(step.entries ?? []);
      if (step.kind === "untrack") this.repository.forget(this.repository.tracked(step.paths));
    } catch (error) {
      this.warnings.push({ message: `Version control was not brought up to date. ${causeOf(error)}.` });
    }
  }

  private leftAlone(step: FileStep): Warning {
    const path = join(this.root, step.path);
    if (step.kind === "move") {
      return { message: `${path} was not moved back, since it or ${join(this.root, step.to)} has been changed since.` };
    }
    const earlier = step.kind === "write" ? step.after : step.kind === "create" ? step.hash : undefined;
    const copy = earlier === undefined ? undefined : this.saveCopy(step.path, bytesIn(this.journal.contents, earlier));
    const message = `${path} has been changed since, and is left as it is. It may hold part of "${this.journal.description}".`;
    if (copy === undefined) return { message };
    return { message: `${message} What it held before is in ${copy}.`, location: { path, line: 1, column: 1 } };
  }

  private saveCopy(path: string, bytes: Buffer): string | undefined {
    const { folder, token } = this.journal;
    if (folder === undefined) return undefined;
    const copy = join(folder, `recovered-${token}`, path);
    mkdirSync(dirname(copy), { recursive: true });
    writeFileSync(copy, bytes, { mode: 0o600 });
    return copy;
  }

  private dropBytecode(steps: readonly Step[]): void {
    let paths: string[] = [];
    for (const step of steps) {
      if (step.kind === "move") paths = [...paths.map((path) => afterMove(path, step.path, step.to)), step.to];
      if (!isTracking(step)) paths.push(step.path);
    }
    for (const step of steps) if (step.kind === "move") dropBytecodeBelow(join(this.root, step.to));
    dropBytecodeOf(paths.map((path) => join(this.root, path)));
  }
}
