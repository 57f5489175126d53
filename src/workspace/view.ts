import type { PathKind } from "./evidence.ts";
import type { SourceFile } from "./source-file.ts";

/** A tree of files: the disk as one snapshot saw it, or that with changes laid over it. `Snapshot` explains each method. */
export interface View {
  canonical(path: string): string;
  kind(path: string): PathKind | undefined;
  children(folder: string): readonly string[];
  file(path: string): SourceFile | undefined;
  isProject(path: string): boolean;
  files(): readonly string[];
  pythonFiles(): readonly string[];
  filesMentioning(word: string): readonly string[];
  hasOnlyBare(path: string, word: string): boolean;
}
