import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import type { Warning } from "../protocol/places.ts";
import { Cache } from "../store/cache.ts";
import { Background } from "./background.ts";
import { type Configuration, checkOverrides, readConfiguration } from "./configuration.ts";
import { realPathOf, statOf } from "./disk.ts";
import { DiskView, type ProjectDisk } from "./disk-view.ts";
import { type Environment, findEnvironment } from "./environment.ts";
import { Evidence } from "./evidence.ts";
import { releaseFiles } from "./file-cache.ts";
import { IgnoreRules } from "./ignore-rules.ts";
import { type Inventory, Sweeper } from "./inventory.ts";
import { NameIndex } from "./name-index.ts";
import { isWithin } from "./paths.ts";
import type { Warming } from "./preloader.ts";
import { makeProjectFolder } from "./project-folder.ts";
import { Snapshot, type SnapshotContext } from "./snapshot.ts";
import { stubsFolder } from "./stubs.ts";
import { TreeStore } from "./tree-store.ts";

export interface WorkspaceOptions {
  /** Over those of the files. Names may be dotted or nested. */
  readonly prefs?: Readonly<Record<string, unknown>>;
  /** A name in the root, or null to write nothing. */
  readonly ropeFolder?: string | null;
  /** Whether to index and watch in the background, as a daemon should. Answers are the same without. */
  readonly watch?: boolean;
  readonly warming?: Warming;
}

interface Taken {
  readonly snapshot: Snapshot;
  readonly disk: DiskView;
}

/** All that depends on the configuration. */
interface Configured {
  readonly context: SnapshotContext;
  readonly project: ProjectDisk;
  whole?: Taken;
  narrow?: Taken;
}

/** An open project. Opening reads its configuration and nothing else. */
export class Workspace {
  private readonly cache: Cache;
  private readonly trees: TreeStore;
  private readonly background: Background;
  private readonly folderWarnings: Warning[] = [];
  private config: Configuration;
  private configured: Configured;

  private constructor(
    readonly root: string,
    /** Absolute. */
    readonly ropeFolder: string | undefined,
    private readonly options: WorkspaceOptions,
  ) {
    const problem = ropeFolder === undefined ? undefined : makeProjectFolder(ropeFolder);
    if (problem !== undefined) this.folderWarnings.push({ message: `The project folder can't be written: ${problem}` });
    this.cache = new Cache(ropeFolder);
    this.trees = new TreeStore(this.cache, () => this.background.postpone());
    this.background = new Background(
      this.cache,
      this.trees,
      () => this.configured.project,
      options.watch ?? true,
      options.warming,
    );
    this.config = this.readConfiguration();
    this.configured = this.configure();
  }

  static open(given: string, options: WorkspaceOptions = {}): Workspace {
    const root = resolve(given);
    if (!statOf(root)?.isDirectory()) {
      throw new ProtocolError(ErrorCode.notFound, `There is no folder ${root}.`, { path: root });
    }
    checkOverrides(options.prefs ?? {});
    const name = options.ropeFolder === undefined ? ".ropeproject" : options.ropeFolder;
    const ropeFolder = name === null ? undefined : resolve(root, name);
    if (ropeFolder !== undefined && (ropeFolder === root || !isWithin(root, ropeFolder) || ropeFolder.includes("\0"))) {
      const allowed = "the name of a folder inside the root, or null";
      throw new ProtocolError(ErrorCode.badParams, `\`ropeFolder\` must be ${allowed}.`, {
        field: "ropeFolder",
        allowed,
      });
    }
    return new Workspace(root, ropeFolder, options);
  }

  /** As it was at the last snapshot. */
  get configuration(): Configuration {
    return this.config;
  }

  get warnings(): Warning[] {
    return [...this.folderWarnings, ...this.config.warnings];
  }

  /** It sees every write that finished before the call, and is the same object while nothing that it has shown has changed. */
  snapshot(): Snapshot {
    const configured = this.refresh();
    const { whole } = configured;
    if (whole?.disk.isCurrent()) return whole.snapshot;
    configured.whole = take(configured, whole?.disk.newerInventory);
    return configured.whole.snapshot;
  }

  /**
   * As fresh as `snapshot`, for a question about one place. It gives up the reuse of a snapshot that was asked about all
   * the files, since checking that one takes a sweep. So its cost follows the files that are read, not the project.
   */
  narrowSnapshot(): Snapshot {
    const configured = this.refresh();
    const { narrow } = configured;
    if (narrow && !narrow.disk.hasInventory && narrow.disk.isCurrent()) return narrow.snapshot;
    configured.narrow = take(configured);
    return configured.narrow.snapshot;
  }

  /** Stores now what would be stored in the background. */
  sync(): void {
    this.trees.save();
    this.configured.project.index.save();
    this.cache.noteUse();
  }

  /** Resolves when the background has nothing left to index. */
  indexed(): Promise<void> {
    return this.background.finish();
  }

  async close(): Promise<void> {
    const stopped = this.background.stop();
    this.sync();
    // A run of the command line never gets to its background work.
    const disk = this.configured.whole?.disk;
    if (this.trees.hasGrown && disk?.hasInventory) this.background.prune(disk.inventory);
    this.trees.detach();
    this.cache.close();
    releaseFiles((path) => isWithin(this.root, path) && !isWithin(stubsFolder(), path));
    await stopped;
  }

  private refresh(): Configured {
    this.background.postpone();
    if (!this.config.evidence.holds()) {
      const { prefs, declaredFolders } = this.config;
      this.config = this.readConfiguration();
      if (!isDeepStrictEqual([prefs, declaredFolders], [this.config.prefs, this.config.declaredFolders])) {
        this.configured.project.index.save();
        this.configured = this.configure();
      }
    }
    return this.configured;
  }

  private readConfiguration(): Configuration {
    return readConfiguration(this.root, this.ropeFolder, this.options.prefs ?? {}, this.trees);
  }

  private configure(): Configured {
    const { root, cache, trees, background } = this;
    const { prefs, declaredFolders } = this.config;
    const rules = IgnoreRules.of(root, this.ropeFolder, prefs);
    const sweeper = new Sweeper(root, rules, background.stampHelpers);
    let inventory: Inventory | undefined;
    let found: { readonly environment: Environment; readonly evidence: Evidence } | undefined;
    const project: ProjectDisk = {
      root,
      realRoot: realPathOf(root) ?? root,
      rules,
      trees,
      index: new NameIndex(root, cache),
      sweep() {
        const last = inventory;
        inventory = sweeper.sweep();
        if (inventory !== last) background.noteChange();
        return inventory;
      },
      environment() {
        if (found?.evidence.holds()) return found.environment;
        const evidence = new Evidence();
        const next = findEnvironment(root, prefs, cache, evidence);
        found = {
          evidence,
          environment: found && isDeepStrictEqual(found.environment, next) ? found.environment : next,
        };
        return found.environment;
      },
    };
    background.noteChange();
    return {
      project,
      context: { prefs, namedFolders: [...prefs.source_folders, ...declaredFolders], buffers: new Map() },
    };
  }
}

function take({ context, project }: Configured, justSwept?: Inventory): Taken {
  const disk = new DiskView(project, justSwept);
  return { disk, snapshot: new Snapshot(context, disk) };
}
