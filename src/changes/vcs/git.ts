/** Git. Entries of the index are carried as they are, so a move stages no edit, and an undo restores what was staged. */
import { dirname } from "node:path";
import { afterMove } from "../paths.ts";
import type { Tracked } from "../steps.ts";
import type { Adapter, System } from "./adapter.ts";
import { type Program, records } from "./program.ts";

/** These would lead git to another repository, or change how it reads a path. */
const UNWANTED = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|CONFIG|OBJECT_DIRECTORY|\w+_PATHSPECS)$/;
const SUBMODULE = "160000 ";
const LOCK_TRIES = 8;

class Git implements Adapter {
  constructor(private readonly program: Program) {
    const { variables, root } = program;
    for (const name of Object.keys(variables)) if (UNWANTED.test(name)) delete variables[name];
    // With no protocol allowed, a partial clone can't start a fetch, and with it a command from its settings.
    Object.assign(variables, {
      GIT_CEILING_DIRECTORIES: dirname(root),
      GIT_LITERAL_PATHSPECS: "1",
      GIT_ALLOW_PROTOCOL: "",
    });
    variables.GIT_WORK_TREE = root;
    // Any write of the index may run the monitor, a hook, and the filters of files whose times are too fresh to trust.
    const filters = records(
      program.run(["config", "-z", "--name-only", "--get-regexp", "^filter\\."], { allowed: [1] }),
    );
    const settings = [["core.fsmonitor", ""], ["core.hooksPath", "/dev/null"], ...filters.map((name) => [name, ""])];
    const given = Number(variables.GIT_CONFIG_COUNT) || 0;
    for (const [index, [name, value]] of settings.entries()) {
      variables[`GIT_CONFIG_KEY_${given + index}`] = name;
      variables[`GIT_CONFIG_VALUE_${given + index}`] = value;
    }
    variables.GIT_CONFIG_COUNT = `${given + settings.length}`;
    program.run(["rev-parse", "--git-dir"]);
  }

  tracked(paths: readonly string[]): Tracked[] {
    return records(this.program.runOn(["ls-files", "-z", "--stage", "--"], paths)).map((line) => {
      const tab = line.indexOf("\t");
      return { path: line.slice(tab + 1), detail: line.slice(0, tab) };
    });
  }

  add(entries: readonly Tracked[]): void {
    const files = entries.filter(({ path, detail }) => detail === undefined && !this.program.isFolder(path));
    const paths = files.map(({ path }) => path);
    const wanted = records(this.program.runOn(["ls-files", "-z", "--others", "--exclude-standard", "--"], paths));
    this.update(["--add", "--stdin"], wanted);
    this.update(["--index-info"], entries.filter(({ detail }) => detail !== undefined).map(line));
  }

  forget(entries: readonly Tracked[]): void {
    this.update(["--index-info"], entries.map(removal));
  }

  move(from: string, to: string, entries: readonly Tracked[]): void {
    const submodule = entries.find(({ detail }) => detail?.startsWith(SUBMODULE));
    if (submodule) throw this.program.failure(`${submodule.path} is a submodule. Move it with \`git mv\`.`);
    const moved = entries.map(({ path, detail }) => line({ path: afterMove(path, from, to), detail }));
    this.update(["--index-info"], [...entries.map(removal), ...moved]);
  }

  /** An editor or a prompt that runs `git status` holds the index for a moment. */
  private update(words: readonly string[], lines: readonly string[]): void {
    for (let tries = 1; lines.length > 0; tries++) {
      try {
        this.program.run(["update-index", "-z", ...words], { input: `${lines.join("\0")}\0` });
        return;
      } catch (error) {
        if (tries === LOCK_TRIES || !`${error}`.includes("index.lock")) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20 * tries);
      }
    }
  }
}

function line({ path, detail }: Tracked): string {
  return `${detail}\t${path}`;
}

/** Mode 0 removes an entry. */
function removal({ path, detail }: Tracked): string {
  return line({ path, detail: detail?.replace(/^\d+/, "0") });
}

export const git: System = { program: "git", folders: [".git"], marks: ["HEAD"], open: (program) => new Git(program) };
