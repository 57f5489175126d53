import type { Change } from "./change.ts";
import type { DiskView } from "./disk-view.ts";
import type { Environment } from "./environment.ts";
import type { PathKind } from "./evidence.ts";
import { Overlay } from "./overlay.ts";
import type { Preferences } from "./preferences.ts";
import { SourceFile } from "./source-file.ts";
import { findSourceFolders } from "./source-folders.ts";
import { stubsFolder } from "./stubs.ts";
import type { View } from "./view.ts";

export interface SnapshotContext {
  readonly prefs: Preferences;
  /** The source folders that the configuration names, relative to the root. */
  readonly namedFolders: readonly string[];
  /** The last unsaved text of a few paths, the oldest first. */
  readonly buffers: Map<string, SourceFile>;
}

export interface Link {
  readonly path: string;
  /** Canonical. */
  readonly target: string;
}

const BUFFERS_KEPT = 4;

/**
 * An immutable view of the project, its libraries and the stubs. Paths are absolute and normal. A file is read when it
 * is first asked for, and from then on has those contents. If it must be read again and has changed, the error is `stale`.
 */
export class Snapshot {
  readonly root: string;
  readonly prefs: Preferences;
  private readonly view: View;
  private foundFolders: readonly string[] | undefined;

  constructor(
    private readonly context: SnapshotContext,
    private readonly disk: DiskView,
    private readonly overlay?: Overlay,
    /** For a snapshot with changes, the one that `Workspace` gave. */
    readonly base?: Snapshot,
  ) {
    this.root = disk.project.root;
    this.prefs = context.prefs;
    this.view = overlay ?? disk;
  }

  /** Any file: of the project, a library or the stubs. Its `path` is the canonical one. */
  file(path: string): SourceFile | undefined {
    return this.view.file(path);
  }

  /** The one name of a file that links give several. A link that leaves the project gives a path outside it. */
  canonical(path: string): string {
    return this.view.canonical(path);
  }

  kind(path: string): PathKind | undefined {
    return this.view.kind(path);
  }

  /** The sorted names in any folder, ignored ones too. */
  children(folder: string): readonly string[] {
    return this.view.children(folder);
  }

  /** Whether the path is inside the root and not ignored. It need not exist. */
  isProject(path: string): boolean {
    return this.view.isProject(path);
  }

  /** Whether `python_files` counts a path of the project as Python. A `.pyi` file always counts. */
  isPython(path: string): boolean {
    return this.disk.project.rules.isPython(path);
  }

  /** All the project's files, each under its canonical name only. */
  files(): readonly string[] {
    return this.view.files();
  }

  pythonFiles(): readonly string[] {
    return this.view.pythonFiles();
  }

  /** The project's Python files in which the word stands whole, and perhaps a few more: see `SourceFile.mentions`. */
  filesMentioning(word: string): readonly string[] {
    return this.view.filesMentioning(word);
  }

  /** The index shows, as a rule without reading it, that the file parses and never has the word after a dot or a quote. */
  hasOnlyBare(path: string, word: string): boolean {
    return this.view.hasOnlyBare(path, word);
  }

  /** The project's symbolic links that lead somewhere on disk. */
  links(): Link[] {
    return this.disk.inventory.links
      .map((path) => ({ path, target: this.canonical(path) }))
      .filter(({ path, target }) => target !== path);
  }

  /** In the order of search. The root is always among them. */
  get sourceFolders(): readonly string[] {
    if (this.base && !this.overlay?.isReshaped) return this.base.sourceFolders;
    this.foundFolders ??= findSourceFolders(this.view, this.root, this.context.namedFolders);
    return this.foundFolders;
  }

  get environment(): Environment {
    return this.disk.environment;
  }

  get stubsFolder(): string {
    return stubsFolder();
  }

  /** Throws `notFound` for an edit or a move of what is not there. */
  with(changes: readonly Change[]): Snapshot {
    if (changes.length === 0) return this;
    const overlay = new Overlay(this.disk, this.overlay);
    for (const change of changes) overlay.apply(change);
    return new Snapshot(this.context, this.disk, overlay, this.base ?? this);
  }

  /** With an editor's text for a file, which need not exist. The same text as the file's gives this snapshot. */
  withBuffer(given: string, text: string): Snapshot {
    const path = this.canonical(given);
    const { buffers } = this.context;
    const saved = this.file(path);
    const file = (saved ?? SourceFile.fromText(path, "")).withText(text, buffers.get(path));
    if (file === saved) return this;
    buffers.delete(path);
    buffers.set(path, file);
    for (const oldest of buffers.keys()) if (buffers.size > BUFFERS_KEPT) buffers.delete(oldest);
    const overlay = new Overlay(this.disk, this.overlay);
    overlay.put(file);
    return new Snapshot(this.context, this.disk, overlay, this.base ?? this);
  }
}
