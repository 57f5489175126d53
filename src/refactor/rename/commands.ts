import type { Command } from "../command.ts";
import { findImplementations, findOccurrences } from "./find.ts";
import { rename, renameCurrentModule, renameInFile } from "./rename.ts";

export const renameCommands: readonly Command[] = [
  rename,
  renameInFile,
  renameCurrentModule,
  findOccurrences,
  findImplementations,
];
