import type { Snapshot } from "../workspace/snapshot.ts";

/** The texts that an editor holds, for a front end that is told of every edit. Every snapshot of a project shows them. */
export class Buffers {
  private readonly texts = new Map<string, string>();
  private overlaid = new WeakMap<Snapshot, Snapshot>();

  set(path: string, text: string | undefined): void {
    // The text that was edited last goes on last, so that its tree is the one that is kept for the next edit.
    this.texts.delete(path);
    if (text !== undefined) this.texts.set(path, text);
    this.overlaid = new WeakMap();
  }

  over(saved: Snapshot): Snapshot {
    let snapshot = this.overlaid.get(saved);
    if (snapshot) return snapshot;
    snapshot = saved;
    for (const [path, text] of this.texts) snapshot = snapshot.withBuffer(path, text);
    this.overlaid.set(saved, snapshot);
    return snapshot;
  }
}
