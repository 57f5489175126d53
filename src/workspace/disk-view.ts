import { basename, dirname } from "node:path";
import { ErrorCode, ProtocolError } from "../protocol/errors.ts";
import { realPathOf } from "./disk.ts";
import type { Environment } from "./environment.ts";
import { Evidence, type PathKind } from "./evidence.ts";
import { type LoadedFile, loadFile } from "./file-cache.ts";
import { type IgnoreRules, isEnvironment } from "./ignore-rules.ts";
import type { Inventory } from "./inventory.ts";
import { type EntryType, Listing } from "./listing.ts";
import type { NameIndex } from "./name-index.ts";
import { childPath, isWithin, rebase } from "./paths.ts";
import type { SourceFile, TreeSource } from "./source-file.ts";
import { stubsFolder } from "./stubs.ts";
import type { View } from "./view.ts";

/** What all the snapshots of one project share, while its preferences stay the same. */
export interface ProjectDisk {
  readonly root: string;
  /** The root with its links followed. */
  readonly realRoot: string;
  readonly rules: IgnoreRules;
  readonly index: NameIndex;
  readonly trees: TreeSource;
  /** Each gives the same object while nothing has changed. */
  sweep(): Inventory;
  environment(): Environment;
}

/**
 * The disk, read on demand. Each answer is kept, so it never changes, and `isCurrent` checks just the answers that were
 * given. Only a question about all the files takes the inventory, and makes that check a sweep of the whole project.
 */
export class DiskView implements View {
  private readonly evidence = new Evidence();
  /** What is seen of the installation's own stubs is never checked again. */
  private readonly stubEvidence = new Evidence();
  private readonly loaded = new Map<string, LoadedFile | undefined>();
  private readonly canonicals = new Map<string, string>();
  private readonly kinds = new Map<string, PathKind | undefined>();
  private readonly realFolders = new Map<string, string | undefined>();
  private readonly rulesByFolder = new Map<string, IgnoreRules | undefined>();
  private readonly verdicts = new Map<string, boolean>();
  private readonly mentions = new Map<string, readonly string[]>();
  private takenInventory: Inventory | undefined;
  private takenEnvironment: Environment | undefined;

  /** What the last `isCurrent` found, if that differed. */
  newerInventory: Inventory | undefined;

  /** `justSwept` stands for a sweep until `isCurrent` is first asked. */
  constructor(
    readonly project: ProjectDisk,
    private justSwept?: Inventory,
  ) {}

  get hasInventory(): boolean {
    return this.takenInventory !== undefined;
  }

  get inventory(): Inventory {
    this.takenInventory ??= this.justSwept ?? this.project.sweep();
    return this.takenInventory;
  }

  get environment(): Environment {
    this.takenEnvironment ??= this.project.environment();
    return this.takenEnvironment;
  }

  isCurrent(): boolean {
    const inventory = this.takenInventory;
    this.justSwept = this.newerInventory = undefined;
    if (!this.evidence.holds()) return false;
    if (this.takenEnvironment && this.project.environment() !== this.takenEnvironment) return false;
    for (const [path, loaded] of this.loaded) {
      if (!loaded) return false;
      if (isWithin(stubsFolder(), path) || inventory?.recordOf(path)?.version.implies(loaded.version)) continue;
      if (!loaded.version.holds()) return false;
    }
    const now = inventory && this.project.sweep();
    if (now !== inventory) this.newerInventory = now;
    return now === inventory;
  }

  canonical(path: string): string {
    let canonical = this.canonicals.get(path);
    if (canonical === undefined) {
      canonical = isWithin(this.project.root, path) ? this.followInside(path) : this.followOutside(path);
      this.canonicals.set(path, canonical);
    }
    return canonical;
  }

  kind(path: string): PathKind | undefined {
    const known = this.kinds.get(path);
    if (known || this.kinds.has(path)) return known;
    const canonical = this.canonical(path);
    const type = this.typeOf(canonical);
    const kind = type === "link" ? this.evidence.kind(canonical) : type;
    this.kinds.set(path, kind);
    return kind;
  }

  children(folder: string): readonly string[] {
    return this.listing(this.canonical(folder)).names;
  }

  file(given: string): SourceFile | undefined {
    const path = this.canonical(given);
    const seen = this.loaded.get(path);
    const file = seen?.file.deref();
    if (file) return file;
    if (!seen && (this.loaded.has(path) || this.kind(path) !== "file")) return undefined;
    const loaded = loadFile(path, this.project.trees);
    if (seen && loaded?.hash !== seen.hash) {
      throw new ProtocolError(ErrorCode.stale, `${path} has changed since it was read.`, { path });
    }
    this.loaded.set(path, loaded);
    return loaded?.file.deref();
  }

  isProject(path: string): boolean {
    let verdict = this.verdicts.get(path);
    if (verdict === undefined) {
      const canonical = this.canonical(path);
      verdict = isWithin(this.project.root, canonical) && this.allows(canonical, this.kind(canonical) === "folder");
      this.verdicts.set(path, verdict);
    }
    return verdict;
  }

  /** Whether a file or folder at this canonical path would belong to the project, were it there. */
  allows(path: string, isFolder: boolean): boolean {
    if (!isWithin(this.project.root, path)) return false;
    if (isFolder) return this.rulesIn(path) !== undefined;
    return this.rulesIn(dirname(path))?.ignores(path, false) === false;
  }

  files(): readonly string[] {
    return this.inventory.files;
  }

  pythonFiles(): readonly string[] {
    return this.inventory.pythonFiles;
  }

  filesMentioning(word: string): readonly string[] {
    let paths = this.mentions.get(word);
    if (!paths) {
      paths = this.project.index.filesMentioning(this.inventory, word);
      this.mentions.set(word, paths);
    }
    return paths;
  }

  hasOnlyBare(path: string, word: string): boolean {
    const record = this.inventory.recordOf(path);
    return record !== undefined && this.project.index.hasOnlyBare(record, word, () => this.file(path));
  }

  /** Undefined if the folder is ignored. */
  private rulesIn(folder: string): IgnoreRules | undefined {
    if (this.rulesByFolder.has(folder)) return this.rulesByFolder.get(folder);
    const isRoot = folder === this.project.root;
    const outer = isRoot ? this.project.rules : this.rulesIn(dirname(folder));
    let rules: IgnoreRules | undefined;
    if (outer && (isRoot || !(outer.ignores(folder, true) || isEnvironment(this.listing(folder))))) {
      const hasFile = this.listing(folder).typeOf(".gitignore") === "file";
      rules = outer.within(folder, hasFile ? this.evidence.text(childPath(folder, ".gitignore")) : undefined);
    }
    this.rulesByFolder.set(folder, rules);
    return rules;
  }

  private listing(folder: string): Listing {
    const evidence = isWithin(stubsFolder(), folder) ? this.stubEvidence : this.evidence;
    const above = dirname(folder) === folder ? undefined : evidence.listingIfSeen(dirname(folder));
    const type = above ? above.typeOf(basename(folder)) : "folder";
    return type === "folder" || type === "link" ? evidence.listing(folder) : Listing.NONE;
  }

  /** Folders above the root, such as /tmp, can be huge and never at rest, so they are not listed. */
  private typeOf(path: string): EntryType | undefined {
    const folder = dirname(path);
    const { root } = this.project;
    if (path === root || (folder !== root && isWithin(folder, root))) return this.evidence.kind(path);
    return this.listing(folder).typeOf(basename(path));
  }

  private followInside(path: string): string {
    if (path === this.project.root) return path;
    const folder = this.canonical(dirname(path));
    const direct = childPath(folder, basename(path));
    if (!isWithin(this.project.root, folder)) return this.canonical(direct);
    if (this.typeOf(direct) !== "link") return direct;
    const real = this.evidence.realPath(direct);
    return real === undefined ? direct : (this.inProject(real) ?? real);
  }

  /** A library keeps the name that it is imported by, unless that leads into the project. */
  private followOutside(path: string): string {
    if (isWithin(stubsFolder(), path)) return path;
    const folder = dirname(path);
    if (!this.realFolders.has(folder)) this.realFolders.set(folder, realPathOf(folder));
    const realFolder = this.realFolders.get(folder);
    const above = realFolder ?? (folder === path ? folder : this.canonical(folder));
    const direct = childPath(above, basename(path));
    const inside = this.inProject(direct) ?? (isWithin(this.project.root, direct) ? direct : undefined);
    if (inside !== undefined) return this.canonical(inside);
    const mayBeLink = isWithin(folder, this.project.root) || this.typeOf(path) === "link";
    return (mayBeLink ? this.inProject(this.evidence.realPath(path)) : undefined) ?? path;
  }

  private inProject(real: string | undefined): string | undefined {
    const { root, realRoot } = this.project;
    return real !== undefined && isWithin(realRoot, real) ? rebase(real, realRoot, root) : undefined;
  }
}
