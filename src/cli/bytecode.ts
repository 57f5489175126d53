/** How the build and the launcher both compile the bundle. */
import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/** Bytecode fits only the Node that made it. Any other compiles the source. */
export function bytecodePath(bundle: string): string {
  return `${bundle}.${process.version}-${process.platform}-${process.arch}.bytecode`;
}

/** The bundle is ASCII. Running the script gives a function of `require` and `__dirname`. */
export function compileBundle(bundle: string, cachedData?: Buffer): Script {
  return new Script(readFileSync(bundle, "latin1"), { filename: bundle, cachedData });
}
