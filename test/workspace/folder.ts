import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { Workspace } from "../../src/workspace/workspace.ts";

/** A project in a new folder, which goes when the test ends. `../name` is outside the project. */
export function folder(t, files = {}) {
  const outside = realpathSync(mkdtempSync(join(tmpdir(), "ropewalk-workspace-")));
  const root = join(outside, "a project é");
  const opened = [];
  const path = (name) => join(root, name);
  const made = (name) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    return path(name);
  };
  const project = {
    root,
    path,
    write: (name, contents) => writeFileSync(made(name), contents),
    link: (name, target) => symlinkSync(target, made(name)),
    names: (paths) => paths.map((each) => relative(root, each) || "."),
    open(options = {}) {
      opened.push(Workspace.open(root, { watch: false, ...options }));
      return opened.at(-1);
    },
  };
  mkdirSync(root);
  for (const [name, contents] of Object.entries(files)) project.write(name, contents);
  setVariables(t, { XDG_CONFIG_HOME: join(outside, "config") });
  t.after(async () => {
    for (const workspace of opened) await workspace.close();
    rmSync(outside, { recursive: true, force: true });
  });
  return project;
}

const originalVariables = { ...process.env };

/** Until the test ends. An undefined value unsets the variable. */
export function setVariables(t, variables) {
  const set = (name, value) => {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  };
  for (const [name, value] of Object.entries(variables)) {
    set(name, value);
    t.after(() => set(name, originalVariables[name]));
  }
}
