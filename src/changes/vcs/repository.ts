/** The project's version control, if it has any. No program is started until a step needs one. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ProtocolError } from "../../protocol/errors.ts";
import type { Warning } from "../../protocol/places.ts";
import { statOf } from "../../workspace/disk.ts";
import { folderOf } from "../paths.ts";
import type { Tracked } from "../steps.ts";
import type { Adapter, System } from "./adapter.ts";
import { darcs } from "./darcs.ts";
import { git } from "./git.ts";
import { mercurial } from "./mercurial.ts";
import { Program } from "./program.ts";
import { subversion } from "./subversion.ts";

const SYSTEMS: readonly System[] = [git, mercurial, subversion, darcs];

export class Repository {
  private opened: { readonly adapter: Adapter | undefined } | undefined;

  constructor(
    private readonly root: string,
    private readonly warnings: Warning[],
  ) {}

  /** Those of exactly these paths that are tracked. */
  tracked(paths: readonly string[]): Tracked[] {
    const wanted = new Set(paths);
    const outermost = paths.filter((path) => !wanted.has(folderOf(path)));
    return paths.length === 0 ? [] : (this.adapter?.tracked(outermost) ?? []).filter(({ path }) => wanted.has(path));
  }

  add(entries: readonly Tracked[]): void {
    if (entries.length > 0) this.adapter?.add(entries);
  }

  forget(entries: readonly Tracked[]): void {
    if (entries.length > 0) this.adapter?.forget(entries);
  }

  move(from: string, to: string): void {
    const entries = this.adapter?.tracked([from]) ?? [];
    if (entries.length > 0) this.adapter?.move(from, to, entries);
  }

  private get adapter(): Adapter | undefined {
    this.opened ??= { adapter: this.open() };
    return this.opened.adapter;
  }

  private open(): Adapter | undefined {
    for (const system of SYSTEMS) {
      if (!system.folders.some((name) => isRepository(join(this.root, name), system))) continue;
      const program = Program.find(this.root, system.program);
      try {
        if (program) return system.open(program);
      } catch (error) {
        if (!(error instanceof ProtocolError)) throw error;
        this.warnings.push({ message: `Version control was not told of this change, since ${error.message}` });
      }
    }
    return undefined;
  }
}

/** In a Git worktree or submodule, a file that names the folder stands for it. */
function isRepository(folder: string, { marks }: System): boolean {
  return statOf(folder)?.isFile() === true || marks.some((mark) => existsSync(join(folder, mark)));
}
