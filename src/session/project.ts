import { resolve } from "node:path";
import { diffOf } from "../changes/diff.ts";
import { History } from "../changes/history.ts";
import type { Warning } from "../protocol/places.ts";
import type { Outcome, Preview } from "../protocol/shapes.ts";
import { Learning } from "../runtime/learning.ts";
import type { ChangeSet } from "../workspace/change.ts";
import { realPathOf } from "../workspace/disk.ts";
import { isWithin, rebase } from "../workspace/paths.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { Workspace, type WorkspaceOptions } from "../workspace/workspace.ts";
import type { Buffers } from "./buffers.ts";
import type { Request } from "./request.ts";
import { warmingOf } from "./warming.ts";

/** Something that lives as long as a project is open. */
export interface ProjectState {
  /** Stores now what it would store later. */
  sync?(): void;
  close(): void | Promise<void>;
}

type MakeState<State> = (project: Project) => State;

/** An open project: its workspace, its history, and whatever else is kept for it. */
export class Project {
  readonly workspace: Workspace;
  readonly realRoot: string;
  isClosed = false;
  private history: History | undefined;
  private learned: Learning | undefined;
  /** What recovery had to say, until an outcome carries it. */
  private untold: Warning[] = [];
  private readonly states = new Map<MakeState<ProjectState>, ProjectState>();

  constructor(
    readonly root: string,
    readonly options: WorkspaceOptions,
    private readonly buffers: Buffers,
  ) {
    this.workspace = Workspace.open(root, {
      ...options,
      warming: warmingOf(() => buffers.over(this.workspace.snapshot())),
    });
    this.realRoot = realPathOf(root) ?? root;
  }

  get warnings(): Warning[] {
    return [...this.workspace.warnings, ...this.untold];
  }

  /** The history, once any change that a killed process left half written has been dealt with. */
  recovered(): History {
    this.history ??= History.open(this.workspace);
    this.untold.push(...this.history.recover());
    this.learning.noteRequest();
    return this.history;
  }

  /** Its object info, which inference reads in every snapshot. */
  get learning(): Learning {
    this.history ??= History.open(this.workspace);
    this.learned ??= new Learning(this.workspace, this.history.state, this.options.watch ?? true);
    return this.learned;
  }

  snapshot(): Snapshot {
    this.recovered();
    return this.buffers.over(this.workspace.snapshot());
  }

  /** For a question about one place: see `Workspace.narrowSnapshot`. */
  narrowSnapshot(): Snapshot {
    this.recovered();
    return this.buffers.over(this.workspace.narrowSnapshot());
  }

  /** Made at first use, and closed before the workspace. `make` is also the key, so pass the same function each time. */
  state<State extends ProjectState>(make: MakeState<State>): State {
    if (!this.states.has(make)) this.states.set(make, make(this));
    return this.states.get(make) as State;
  }

  /** A request's path made absolute, under the root's name even if it came under the root's real name. */
  spell(given: string): string {
    const path = resolve(this.root, given);
    return !isWithin(this.root, path) && isWithin(this.realRoot, path) ? rebase(path, this.realRoot, this.root) : path;
  }

  hasLibrary(path: string): boolean {
    const { environment, stubsFolder } = this.workspace.narrowSnapshot();
    const folders = [stubsFolder, ...environment.standardLibrary, ...environment.libraries];
    return folders.some((folder) => isWithin(folder, path));
  }

  preview(snapshot: Snapshot, { description, changes, warnings }: ChangeSet): Preview {
    return { description, diff: diffOf(snapshot, changes), warnings };
  }

  perform(snapshot: Snapshot, changeSet: ChangeSet, request: Request): Outcome {
    return this.write(request, (history) => history.perform(snapshot, changeSet));
  }

  write(request: Request, work: (history: History) => Outcome): Outcome {
    request.beginWriting();
    // To recover again would hide from the history that another process has written since the snapshot.
    const outcome = work(this.history ?? this.recovered());
    return { ...outcome, warnings: [...this.untold.splice(0), ...outcome.warnings] };
  }

  sync(): void {
    for (const state of this.states.values()) state.sync?.();
    this.workspace.sync();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    try {
      await Promise.all([...this.states.values()].map((state) => state.close()));
    } finally {
      this.learned?.close();
      this.history?.close();
      await this.workspace.close();
    }
  }
}
