/** The open projects, and which of them a path belongs to. */
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { notFound, type ProtocolError } from "../protocol/errors.ts";
import { realPathOf, statOf } from "../workspace/disk.ts";
import { isWithin, rebase } from "../workspace/paths.ts";
import type { WorkspaceOptions } from "../workspace/workspace.ts";
import { Buffers } from "./buffers.ts";
import { Project } from "./project.ts";
import { isTooWide } from "./roots.ts";

export interface Resolved {
  readonly project: Project;
  /** Absolute, and spelled from the project's root if it lies there. */
  readonly path: string;
}

const LONE_FOLDERS_KEPT = 4;

export class Projects {
  readonly buffers = new Buffers();
  /** The one opened last is last. */
  private opened: Project[] = [];
  private readonly lone = new Map<string, Project>();
  private readonly closing = new Set<Promise<void>>();

  constructor(private readonly watch: boolean) {}

  get all(): readonly Project[] {
    return this.opened;
  }

  open(given: string, { prefs, ropeFolder }: WorkspaceOptions = {}): Project {
    const root = resolve(given);
    const options = { prefs: prefs ?? {}, ropeFolder, watch: this.watch };
    const known = this.opened.find((each) => each.root === root);
    const project =
      known && isDeepStrictEqual(known.options, options) ? known : new Project(root, options, this.buffers);
    if (known && known !== project) this.close(known).catch(console.error);
    this.opened = [...this.opened.filter((each) => each !== project), project];
    return project;
  }

  /** The open project with this root, or else the one opened last. */
  at(root?: string): Project {
    if (root === undefined) {
      const last = this.opened.at(-1);
      if (!last) throw notFound("No project is open.");
      return last;
    }
    const real = realPathOf(root);
    const project =
      this.opened.find((each) => each.root === resolve(root)) ?? this.opened.find((each) => each.realRoot === real);
    if (!project) throw notFound(`No project is open at ${root}.`, root);
    return project;
  }

  /** The innermost open project that holds an absolute path, under any of its names. */
  holding(given: string): Resolved | undefined {
    const path = resolve(given);
    const deepestFirst = this.opened.toSorted((a, b) => b.root.length - a.root.length);
    const direct = deepestFirst.find(({ root }) => isWithin(root, path));
    if (direct) return { project: direct, path };
    const real = realPathOf(path) ?? join(realPathOf(dirname(path)) ?? dirname(path), basename(path));
    const project = deepestFirst.find(({ realRoot }) => isWithin(realRoot, real));
    return project && { project, path: rebase(real, project.realRoot, project.root) };
  }

  /** The open project of a request's path. A library's file goes to a project that can import it. */
  resolve(path: string, root?: string): Resolved {
    const resolved = this.find(path, root);
    if (!resolved) throw this.outside(path);
    return resolved;
  }

  /** As `resolve`, but a file outside any project gets a project of its own folder, which stores nothing. */
  resolveAnywhere(given: string, root?: string): Resolved {
    const resolved = this.find(given, root);
    if (resolved) return resolved;
    const path = resolve(given);
    return { project: this.loneProject(path), path };
  }

  close(project: Project): Promise<void> {
    this.opened = this.opened.filter((each) => each !== project);
    const closed = project.close().finally(() => this.closing.delete(closed));
    this.closing.add(closed);
    return closed;
  }

  async closeAll(): Promise<void> {
    const all = [...this.opened, ...this.lone.values()];
    this.lone.clear();
    await Promise.all([...this.closing, ...all.map((project) => this.close(project))]);
  }

  private find(given: string, root: string | undefined): Resolved | undefined {
    if (!isAbsolute(given)) {
      const project = this.at(root);
      return { project, path: resolve(project.root, given) };
    }
    const path = resolve(given);
    const chosen = root === undefined ? undefined : this.at(root);
    if (chosen && isWithin(chosen.root, path)) return { project: chosen, path };
    const held = this.holding(path);
    const project = held ? undefined : this.opened.findLast((each) => each.hasLibrary(path));
    return held ?? (project && { project, path });
  }

  private outside(path: string): ProtocolError {
    return notFound(this.opened.length > 0 ? `${path} is in no open project.` : "No project is open.", path);
  }

  private loneProject(path: string): Project {
    let root = dirname(path);
    while (dirname(root) !== root && (!statOf(root)?.isDirectory() || statOf(join(root, "__init__.py")))) {
      root = dirname(root);
    }
    // Nobody chose this root, so a search must not run through all that happens to lie below it.
    const isShallow = root === dirname(path) || isTooWide(root);
    const key = `${isShallow}:${root}`;
    const prefs = isShallow ? { ignored_resources: ["*/*"] } : {};
    const project = this.lone.get(key) ?? new Project(root, { prefs, ropeFolder: null, watch: false }, this.buffers);
    this.lone.delete(key);
    this.lone.set(key, project);
    for (const [oldest, each] of this.lone) {
      if (this.lone.size <= LONE_FOLDERS_KEPT) break;
      this.lone.delete(oldest);
      this.close(each).catch(console.error);
    }
    return project;
  }
}
