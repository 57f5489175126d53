import type { Location, Warning } from "../protocol/places.ts";
import type { Values, Where } from "../protocol/shapes.ts";
import type { Change } from "../workspace/change.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { planNamed } from "./commands.ts";

/** Changes and refactorings in a row. Each sees the project as those before it would leave it. */
export class Batch {
  readonly changes: Change[] = [];
  readonly warnings: Warning[] = [];
  /** Where the last step puts the cursor. */
  location: Location | undefined;

  constructor(public snapshot: Snapshot) {}

  apply(changes: readonly Change[]): void {
    this.snapshot = this.snapshot.with(changes);
    for (const change of changes) this.changes.push(change);
    this.location = undefined;
  }

  run(command: string, where: Where, values: Values): void {
    const { changes, warnings, location } = planNamed(this.snapshot, command, where, values);
    this.apply(changes);
    this.warnings.push(...warnings);
    this.location = location;
  }
}
