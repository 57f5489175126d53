import { execFileSync } from "node:child_process";
import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { History } from "../../src/changes/history.ts";
import { folder } from "../workspace/folder.ts";

const NOT_THE_USERS = new Set([".ropeproject", ".git", ".hg", ".svn", "_darcs"]);

/** Every path below the root, with its mode and its bytes or target. */
export function picture(root, below = "") {
  const found = {};
  for (const name of readdirSync(join(root, below)).sort()) {
    if (NOT_THE_USERS.has(name)) continue;
    const [path, absolute] = [join(below, name), join(root, below, name)];
    const stats = lstatSync(absolute);
    const mode = (stats.mode & 0o7777).toString(8);
    if (stats.isDirectory()) Object.assign(found, { [path]: `folder ${mode}` }, picture(root, path));
    else if (stats.isSymbolicLink()) found[path] = `link ${readlinkSync(absolute)}`;
    else found[path] = `${mode} ${stats.isFile() ? readFileSync(absolute, "latin1") : "special"}`;
  }
  return found;
}

/** Changes from their short forms: `["edit", path, old, new]`, `["createFile", path, text]`, `["move", path, to]`. */
export function changesOf(snapshot, forms) {
  const changes = [];
  for (const [kind, name, first, second] of forms) {
    const path = join(snapshot.root, name);
    if (kind === "edit") {
      const start = snapshot.with(changes).file(path).text.indexOf(first);
      if (start < 0) throw new Error(`${name} lacks ${first}`);
      changes.push({ kind, path, edits: [{ start, end: start + first.length, text: second }] });
    } else if (kind === "createFile") changes.push({ kind, path, text: first ?? "" });
    else changes.push(kind === "move" ? { kind, path, to: join(snapshot.root, first) } : { kind, path });
  }
  return changes;
}

export function performer(workspace, history) {
  return (forms, description = "A change") => {
    const snapshot = workspace.snapshot();
    return history.perform(snapshot, { description, changes: changesOf(snapshot, forms), warnings: [] });
  };
}

/** A project in a new folder. Each `start` stands for one more process that opens it. */
export function project(t, files = {}) {
  const histories = [];
  t.after(() => {
    for (const history of histories) history.close();
  });
  const made = folder(t, files);
  return {
    ...made,
    picture: () => picture(made.root),
    read: (name) => readFileSync(made.path(name), "utf8"),
    run: (program, ...words) => execFileSync(program, words, { cwd: made.root, encoding: "utf8", stdio: "pipe" }),
    start(options) {
      const workspace = made.open(options);
      const history = History.open(workspace);
      histories.push(history);
      return { workspace, history, perform: performer(workspace, history) };
    },
  };
}
