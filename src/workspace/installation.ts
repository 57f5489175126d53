import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

let root: string | undefined;

/** The path of a file that ships in ropewalk's own package. */
export function installedPath(...parts: string[]): string {
  if (root === undefined) {
    root = __dirname;
    while (!existsSync(join(root, "dist")) && dirname(root) !== root) root = dirname(root);
  }
  return join(root, ...parts);
}
