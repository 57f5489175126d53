import { dirname } from "node:path";
import type { FSWatcher } from "chokidar";

/**
 * Says when something may have changed in a project's folders. That is only a hint to index early, so errors are
 * dropped: running out of watches costs nothing but the hint.
 */
export class Watcher {
  private watcher: FSWatcher | undefined;
  private folders: ReadonlySet<string> = new Set();
  private isClosed = false;

  /** `isNews` picks the names of the files whose contents matter. */
  constructor(
    private readonly isNews: (name: string) => boolean,
    private readonly onChange: () => void,
  ) {}

  /** From now on these folders are watched. The first is the root. */
  async watch(folders: readonly string[]): Promise<void> {
    const { FSWatcher } = await import("chokidar");
    if (this.isClosed) return;
    const before = this.folders;
    this.folders = new Set(folders);
    // Tracking each file would cost tens of megabytes. The raw events of its folder tell enough.
    this.watcher ??= new FSWatcher({
      ignored: (path) => !this.folders.has(path),
      ignoreInitial: true,
      followSymlinks: false,
      persistent: false,
    })
      .on("raw", (event, name) => {
        if (event === "rename" || !name || this.isNews(name)) this.onChange();
      })
      .on("error", () => {});
    const topmost = folders.filter(
      (folder) => !before.has(folder) && (before.has(dirname(folder)) || folder === folders[0]),
    );
    if (topmost.length > 0) this.watcher.add(topmost);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.watcher?.close();
  }
}
