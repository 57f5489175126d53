import type { Tracked } from "../steps.ts";
import type { Adapter, System } from "./adapter.ts";
import { type Program, records } from "./program.ts";

/** Status 1 means that some file did not match, or was already as asked. A real failure has a higher one. */
const LENIENT = { allowed: [1] };

class Mercurial implements Adapter {
  constructor(private readonly program: Program) {
    // The repository's own settings may name hooks and extensions, which are code.
    Object.assign(program.variables, { HGPLAIN: "1", HGRCSKIPREPO: "1" });
  }

  tracked(paths: readonly string[]): Tracked[] {
    const output = this.program.runOn(["files", "--print0", "--"], paths.map(literal), LENIENT);
    return records(output).map((path) => ({ path, detail: "tracked" }));
  }

  add(entries: readonly Tracked[]): void {
    const files = entries.filter(({ path }) => !this.program.isFolder(path));
    // A file that is named is added even if it is ignored, and one that is only included is not.
    const fresh = files.filter(({ detail }) => detail === undefined).map(({ path }) => `--include=${literal(path)}`);
    const known = files.filter(({ detail }) => detail !== undefined).map(({ path }) => literal(path));
    this.program.runOn(["add"], fresh, LENIENT);
    this.program.runOn(["add", "--"], known, LENIENT);
  }

  forget(entries: readonly Tracked[]): void {
    this.program.runOn(
      ["forget", "--"],
      entries.map(({ path }) => literal(path)),
      LENIENT,
    );
  }

  move(from: string, to: string): void {
    this.program.run(["move", "--after", "--force", "--", `./${from}`, `./${to}`], LENIENT);
  }
}

function literal(path: string): string {
  return `path:${path}`;
}

export const mercurial: System = {
  program: "hg",
  folders: [".hg"],
  marks: ["requires"],
  open: (program) => new Mercurial(program),
};
