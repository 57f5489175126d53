import { installedPath } from "./installation.ts";

let folder: string | undefined;

/** typeshed's stubs of the standard library. */
export function stubsFolder(): string {
  folder ??= installedPath("dist", "typeshed", "stdlib");
  return folder;
}
