/** The work of filling the index, which a worker thread does when there is much of it. */
import type { ModuleEntry, ModuleSummary } from "../../store/autoimport.ts";
import { bytesOf } from "../../workspace/disk.ts";
import { SourceFile } from "../../workspace/source-file.ts";
import { libraryFiles, type SizedEntry } from "./library-files.ts";
import { summarize } from "./summary.ts";

/** A larger file is data. Only its module's name is indexed. */
const MAX_BYTES = 1024 * 1024;

export const JOBS = {
  list: (folders: readonly string[]): SizedEntry[] => libraryFiles(folders),
  read: (entries: readonly SizedEntry[]): ModuleSummary[] =>
    entries.map(({ size, ...entry }) => summarize(entry, fileOfEntry(entry, size))),
};

export type JobName = keyof typeof JOBS;

function fileOfEntry({ path }: ModuleEntry, size: number): SourceFile {
  return SourceFile.fromBytes(path, (size <= MAX_BYTES && bytesOf(path)) || Buffer.alloc(0));
}
