import { readFileSync } from "node:fs";
import { TREE_FORMAT } from "../syntax/codec.ts";
import { bytesOf } from "./disk.ts";
import { installedPath } from "./installation.ts";

let folder: string | undefined;

/** typeshed's stubs of the standard library. */
export function stubsFolder(): string {
  folder ??= installedPath("dist", "typeshed", "stdlib");
  return folder;
}

/** The encoded tree that the build made for the stub with this hash. */
export function stubTree(hash: string): Buffer | undefined {
  return bytesOf(installedPath("dist", "typeshed", "trees", TREE_FORMAT, hash));
}

let attributes: string | undefined;

/** The top-level modules of the stubs in which some class has the attribute, from the table that the build made. */
export function stubModulesWithAttribute(name: string): string[] {
  attributes ??= `\n${readFileSync(installedPath("dist", "typeshed", "attributes.tsv"), "latin1")}`;
  const row = attributes.indexOf(`\n${name}\t`);
  const [, ...modules] = row < 0 ? [] : attributes.slice(row + 1, attributes.indexOf("\n", row + 1)).split("\t");
  return modules;
}
