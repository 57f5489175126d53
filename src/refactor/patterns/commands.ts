import type { Command } from "../command.ts";

export const patternsCommands: readonly Command[] = [];
