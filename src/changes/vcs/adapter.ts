import type { Tracked } from "../steps.ts";
import type { Program } from "./program.ts";

/**
 * Tells one version control system what has been done to the files. It leaves the files as they are, and never commits.
 * Paths are relative to the root. A recovery may repeat a call, so each leaves alone what is already as it should be.
 */
export interface Adapter {
  /** What is tracked at or below these paths. */
  tracked(paths: readonly string[]): Tracked[];
  /** The paths are on the disk, each folder before what it holds. One that the system ignores may be passed over. */
  add(entries: readonly Tracked[]): void;
  /** The entries are tracked, and still on the disk. */
  forget(entries: readonly Tracked[]): void;
  /** It has already moved on the disk. `entries` are what `tracked` gave for `from`, and there is at least one. */
  move(from: string, to: string, entries: readonly Tracked[]): void;
}

export interface System {
  readonly program: string;
  /** One of these in the root selects the system. */
  readonly folders: readonly string[];
  /** Such a folder is a repository only if it holds one of these. An empty one often just marks a project's root. */
  readonly marks: readonly string[];
  /** Throws if the program does not take the root for a repository. */
  open(program: Program): Adapter;
}
