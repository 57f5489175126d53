import { folderOf, isBelow, lineageOf } from "../paths.ts";
import type { Tracked } from "../steps.ts";
import type { Adapter, System } from "./adapter.ts";
import { type Program, records } from "./program.ts";

/** The repository's `defaults` file may name commands to run around each of these. */
const NO_HOOKS = ["--no-prehook", "--no-posthook"];
const ANY_NAME = ["--case-ok", "--reserved-ok"];

class Darcs implements Adapter {
  constructor(private readonly program: Program) {}

  tracked(paths: readonly string[]): Tracked[] {
    const all = this.all().filter((path) => paths.some((each) => isBelow(each, path)));
    return all.map((path) => ({ path, detail: "tracked" }));
  }

  add(entries: readonly Tracked[]): void {
    const known = new Set(this.all());
    const missing = entries.filter(({ path }) => !known.has(path));
    for (const isRestored of [true, false]) {
      const paths = missing
        .filter(({ detail }) => (detail !== undefined) === isRestored)
        .map(({ path }) => `./${path}`);
      const words = ["add", ...NO_HOOKS, ...ANY_NAME, "--no-recursive", isRestored ? "--boring" : "--no-boring"];
      this.program.runOn(words, paths, { harmless: /No files were added/ });
    }
  }

  forget(entries: readonly Tracked[]): void {
    const innermostFirst = entries
      .map(({ path }) => `./${path}`)
      .sort()
      .reverse();
    this.program.runOn(["remove", ...NO_HOOKS], innermostFirst);
  }

  move(from: string, to: string): void {
    this.add(lineageOf(folderOf(to)).map((path) => ({ path, detail: "tracked" })));
    this.program.moveItself(from, to, ["move", ...NO_HOOKS, ...ANY_NAME, `./${from}`, `./${to}`]);
  }

  private all(): string[] {
    const output = this.program.run(["show", "files", ...NO_HOOKS, "--files", "--directories", "--pending", "--null"]);
    return records(output).flatMap((path) => (path.startsWith("./") ? [path.slice(2)] : []));
  }
}

export const darcs: System = {
  program: "darcs",
  folders: ["_darcs"],
  marks: ["format", "inventory"],
  open: (program) => new Darcs(program),
};
