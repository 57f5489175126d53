import { lstatSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { folderOf, lineageOf } from "../paths.ts";
import type { Tracked } from "../steps.ts";
import type { Adapter, System } from "./adapter.ts";
import type { Program } from "./program.ts";

const QUIET = ["--non-interactive", "--quiet"];
const UNTRACKED = new Set(["deleted", "unversioned", "ignored", "external", "none", undefined]);
/** Such a path is added anew. To revert it would bring back another file of that name, and break that one's move. */
const NOT_COMMITTED = new Set(["added", "replaced", undefined]);
const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

class Subversion implements Adapter {
  constructor(private readonly program: Program) {
    const { variables } = program;
    // In any other locale it can't spell most file names.
    if (!/utf-?8/i.test(variables.LC_ALL || variables.LC_CTYPE || variables.LANG || "")) variables.LC_ALL = "C.UTF-8";
  }

  tracked(paths: readonly string[]): Tracked[] {
    for (const path of paths) this.putBack(path);
    const states = [...this.states(paths, "infinity")].filter(([, state]) => !UNTRACKED.has(state));
    return states.map(([path, detail]) => ({ path, detail }));
  }

  add(entries: readonly Tracked[]): void {
    const restored = new Set(entries.filter(({ detail }) => !NOT_COMMITTED.has(detail)).map(({ path }) => path));
    const outermost = [...restored].filter((path) => !restored.has(folderOf(path)));
    for (const path of outermost) this.putBack(path);
    for (const [path, state] of this.states(outermost, "empty")) if (state === "deleted") this.undelete(path, restored);
    const wanted = [...new Set(entries.flatMap(({ path }) => lineageOf(path)))];
    const states = this.states(wanted, "empty");
    const missing = wanted.filter((path) => UNTRACKED.has(states.get(path)));
    this.program.runOn(["add", ...QUIET, "--depth=empty"], missing.map(target));
  }

  forget(entries: readonly Tracked[]): void {
    const paths = new Set(entries.map(({ path }) => path));
    const outermost = [...paths].filter((path) => !paths.has(folderOf(path)));
    this.program.runOn(["delete", ...QUIET, "--keep-local", "--force"], outermost.map(target));
  }

  move(from: string, to: string): void {
    if (folderOf(to) !== "") this.add([{ path: folderOf(to) }]);
    this.program.moveItself(from, to, ["move", ...QUIET, "--allow-mixed-revisions", target(from), `./${to}`]);
  }

  /** Only `revert` takes back a deletion, and it overwrites what is there, so ours steps aside meanwhile. */
  private undelete(path: string, wanted: ReadonlySet<string>): void {
    const absolute = join(this.program.root, path);
    renameSync(absolute, aside(absolute));
    try {
      this.program.run(["revert", ...QUIET, "--depth=infinity", target(path)]);
      rmSync(absolute, { recursive: true, force: true });
    } finally {
      this.putBack(path);
    }
    this.forget(this.tracked([path]).filter((each) => !wanted.has(each.path)));
  }

  /** Ends `undelete`, also one that was killed. What is in the way may have been edited since, so it is not deleted. */
  private putBack(path: string): void {
    const absolute = join(this.program.root, path);
    if (!lstatSync(aside(absolute), { throwIfNoEntry: false })) return;
    if (lstatSync(absolute, { throwIfNoEntry: false })) {
      renameSync(absolute, join(mkdtempSync(join(this.program.root, ".svn", "tmp", "ropewalk-")), "reverted"));
    }
    renameSync(aside(absolute), absolute);
  }

  private states(paths: readonly string[], depth: string): Map<string, string | undefined> {
    const words = ["status", "--non-interactive", "--xml", "--verbose", "--ignore-externals", `--depth=${depth}`];
    const xml = this.program.runOn(words, paths.map(target));
    const entries = xml.matchAll(/<entry\s+path="([^"]*)">\s*<wc-status[^>]*?\sitem="(\w+)"/g);
    return new Map([...entries].map(([, path = "", state]) => [unescaped(path), state]));
  }
}

/** The last `@` starts a revision, so an empty one protects any in the name. The destination of a move has none. */
function target(path: string): string {
  return `./${path}@`;
}

function aside(path: string): string {
  return `${path}.ropewalk~`;
}

function unescaped(text: string): string {
  return text.replace(/&(#?\w+);/g, (_, name: string) => ENTITIES[name] ?? String.fromCodePoint(Number(name.slice(1))));
}

export const subversion: System = {
  program: "svn",
  folders: [".svn", "_svn"],
  marks: ["wc.db"],
  open: (program) => new Subversion(program),
};
