import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

let base: string | undefined;
let count = 0;

export function writeFiles(root: string, files: Record<string, string | Uint8Array>) {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
}

/** A new folder with these files. It is removed when the process ends. */
export function temporaryFolder(files: Record<string, string | Uint8Array> = {}) {
  if (base === undefined) {
    const made = realpathSync(mkdtempSync(join(tmpdir(), "ropewalk-test-")));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    base = made;
  }
  const root = join(base, `project${++count}`);
  mkdirSync(root);
  writeFiles(root, files);
  return root;
}

/** Every file but those of the project folder and of git. Read as `latin1`, equal texts are equal bytes. */
export function readFiles(root: string, encoding: BufferEncoding = "utf8"): Record<string, string> {
  const names = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .filter((name) => !/(^|\/)\.(ropeproject|git)\//.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, readFileSync(join(root, name), encoding)]));
}
