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
