import type { Command } from "../command.ts";

export const renameCommands: readonly Command[] = [];
